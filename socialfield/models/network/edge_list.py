"""Read an edge list, or a graph file as one. What can be read in two ways is refused."""

import re
import unicodedata
from collections import Counter
from typing import Any, NamedTuple

from socialfield.models.network.graph_files import Graph, format_of, read_graph
from socialfield.scenario.fields import check_name
from socialfield.scenario.quantities import Quantity
from socialfield.scenario.settings import NUMBER
from socialfield.tables.files.cells import cleaned, number
from socialfield.tables.files.text import decoded, encoding_of, rows_of, separator_of
from socialfield.tables.labels.words import TOTAL
from socialfield.wording import quoted

WEIGHT = Quantity("Weight", 0, 1e6, "How often two people meet, relative to the other ties.")
Edge = tuple[str, str, float]

MOST_BYTES, _MOST_LIST_BYTES = 500_000, 200_000  # graph files spend more on a tie
_TOO_LARGE = (
    f"An edge list must be at most {_MOST_LIST_BYTES:,} bytes, and a GraphML, GML or Pajek file "
    f"{MOST_BYTES:,}; this is larger."
)
_XML_CODE_PAGE = re.compile(
    rb"<\?xml[^>]*encoding=.(iso-8859-(?:[1-9]|15)|windows-125[0-8])\b", re.I
)
_LONGEST_LINE, _LONGEST_WEIGHT, _MOST_FAULTS = 1000, 100, 5
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_ARROW = re.compile(r"\s*(?:<?-+>|[→↔])\s*|\s+(?:--?|[\u2013\u2014])\s+")
_SPACED_NAME = re.compile(r"\S [^\W\d]|[^\W\d] \d+  ")
_COMMENT_LINE = re.compile(r'"?#(?!N/A)|%|//|```')
_BEFORE_COMMENT = re.compile(r'((?:"[^"]*"|[^"])*?)(?<=[\s,;|])(?:#(?!\d|N/A|[A-Z/0]+!)|// )')
_NETWORKX_DATA = re.compile(r"\{(?:'weight': ([^,{}]+))?\}\s*$")
_OTHER_FORMAT = re.compile(
    r"\s*(<[?!\w]|[\[{]|%%matrixmarket|(strict )?(di)?graph\b[^,;\n]*\s*[\[{])", re.I
)
_MISSING = ("NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "#REF!", "#VALUE!")
_NOUN = "(node|vertex|person|name|user|actor|member|id)"
_FIRST = re.compile(f"(source|src|from|ego|sender|origin|von|quelle){_NOUN}*")
_SECOND = re.compile(f"(target|tgt|dst|dest|destination|to|alter|receiver|nach|ziel){_NOUN}*")
_EITHER = re.compile(f"{_NOUN}+[12ab]?|v[12]|friend[12]?")
_WEIGHT = re.compile("(edge)?(weights?|w|strength|value|count|frequency|freq|gewicht|poids|peso)")


class EdgeList(NamedTuple):
    """The lines as they were listed, and in words how the file was understood."""

    edges: list[Edge]
    reading: str


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Columns(NamedTuple):
    first: int = 0
    second: int = 1
    weight: int | None = 2
    width: int = 3
    are_named: bool = False


def read_edge_list(content: bytes) -> EdgeList:
    """Raises a ValueError that names the bad lines."""
    remarks: list[str] = []
    text = _text(content, remarks)
    if format := format_of(text):
        edges = _edges_of(read_graph(text, format), remarks)
        return EdgeList(edges, " ".join([f"It is a {format} file.", *remarks]))
    if len(content) > _MOST_LIST_BYTES:
        raise ValueError(_TOO_LARGE)
    if _OTHER_FORMAT.match(text):
        raise ValueError(
            "This is another format than an edge list. Export it as GraphML, GML or Pajek, or as "
            "CSV with one tie a line."
        )
    listed, separator = _rows(_lines(text, remarks))
    columns, rows = _below_header(listed, remarks)
    if not rows:
        raise ValueError("The edge list has no ties. Write one a line, as in Ann,Bob.")
    edges, faults = [], []
    for row in rows:
        try:
            edges.append(_edge(row.cells, columns, separator))
        except ValueError as error:
            faults.append(f"Line {row.line} {error}.")
    if faults:
        more = [f"{len(faults)} lines are bad in all."] * (len(faults) > _MOST_FAULTS)
        raise ValueError(" ".join(faults[:_MOST_FAULTS] + more))
    _check_spellings(edges, rows)
    if len(rows) == len(listed):
        _check_is_list(edges, rows)
        is_weighted = any(len(row.cells) == 3 for row in rows)
        remarks.append(f"There is no header{'; the third column is the weight' * is_weighted}.")
    if 0 < (unweighted := sum(not _cell(row.cells, columns.weight) for row in rows)) < len(rows):
        remarks.append(f"Lines without a weight, which count as 1: {unweighted}.")
    return EdgeList(edges, " ".join([f"Columns are separated by {separator}.", *remarks]))


def _text(content: bytes, remarks: list[str]) -> str:
    if len(content) > MOST_BYTES:
        raise ValueError(_TOO_LARGE)
    if declared := _XML_CODE_PAGE.match(content):
        encoding = declared[1].decode()
    elif not (encoding := encoding_of(content)).startswith("utf"):
        name = encoding.replace("cp125", "Windows-125")
        remarks.append(f"It is not UTF-8, and was read as {name}: check the names.")
    text = decoded(content, encoding, errors="replace")
    if stray := re.search("[\0\ufffd]", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise ValueError(f"Line {line} is not plain text. Save the list as CSV in UTF-8.")
    return re.sub(r"[^\S\t\n]", " ", text)


def _edges_of(graph: Graph, remarks: list[str]) -> list[Edge]:
    """Someone without ties gets one of weight 0 to themselves, which adds the person."""
    if not graph.edges:
        raise ValueError(f"This {graph.format} file has no edges.")
    names = _names_of(graph, remarks)
    keys = sorted({key for *_, attributes in graph.edges for key in attributes})
    weights = [key for key in keys if _WEIGHT.fullmatch(_word(key))]
    key = min(weights, key=lambda key: "weight" not in _word(key), default=None)
    edges, unweighted = [], 0
    for a, b, attributes in graph.edges:
        weight = str(attributes.get(key, "") if key else "").strip()
        unweighted += not weight
        try:
            value = _weight(weight)
        except ValueError as error:
            tie = f"The tie from {quoted(names[a])} to {quoted(names[b])}"
            raise ValueError(f"{tie} {error}.") from None
        edges.append((names[a], names[b], value))
    if key:
        remarks += [f"The weights are its attribute {quoted(key)}."] * (key != "weight")
        remarks += [f"Ties without one, which count as 1: {unweighted}."] * bool(unweighted)
    else:
        remarks.append("Nothing in it is called a weight, so each tie counts as 1.")
    if graph.is_directed:
        remarks.append("Its edges have a direction, but here every tie goes both ways.")
    tied = {end for edge in graph.edges for end in edge[:2]}
    if alone := [name for id, name in names.items() if id not in tied]:
        remarks.append(f"People without ties: {len(alone)}.")
    return edges + [(name, name, 0.0) for name in alone]


def _names_of(graph: Graph, remarks: list[str]) -> dict[Any, str]:
    """Each node's label or name, or else its id."""
    names = {}
    for id, attributes in graph.nodes.items():
        given = {_word(key): value for key, value in attributes.items()}
        texts = (" ".join(cleaned(str(given.get(key) or "")).split()) for key in ("label", "name"))
        names[id] = next(filter(None, texts), str(id).strip())
    uses = Counter(names.values())
    if shared := [id for id, name in names.items() if uses[name] > 1]:
        names |= {id: f"{names[id]} ({id})" for id in shared}
        remarks.append(f"People who share a label, and so also bear their id: {len(shared)}.")
    if len(set(names.values()) - {""}) < len(names):
        raise ValueError("Some nodes cannot be told apart. Give each a label of its own.")
    for id, name in names.items():
        try:
            check_name(name)
        except ValueError as error:
            raise ValueError(f"The name of node {quoted(id)} {error}.") from None
    return names


def _word(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def _lines(text: str, remarks: list[str]) -> dict[int, str]:
    """The lines that hold cells, by their numbers, without comments and NetworkX's braces."""
    lines, comments = {}, 0
    for k, line in enumerate(re.sub(" {3,}", "  ", text).split("\n"), start=1):
        if _COMMENT_LINE.match(bare := cleaned(line)):
            comments += 1
        elif bare.strip(' ,;|"') and not re.fullmatch(r'"?sep=."?\s*', line):
            if len(line) > _LONGEST_LINE:
                raise ValueError(f"Line {k} is longer than {_LONGEST_LINE:,} characters.")
            if uncommented := _BEFORE_COMMENT.match(line):
                line, comments = uncommented[1], comments + 1
            lines[k] = _NETWORKX_DATA.sub(r"\1", line)
    if comments:
        remarks.append(f"Comments skipped: {comments}.")
    return lines


def _rows(lines: dict[int, str]) -> tuple[list[_Row], str]:
    """The cells, without empty columns, and their separator in words."""
    bare = [re.sub(r'"[^"]*"', "name", line).strip() for line in lines.values()]
    mark = separator_of(bare)
    separator, gap = _SEPARATORS[mark], None
    if mark == " " and 2 * sum(bool(_ARROW.search(line)) for line in bare) >= len(bare):
        mark, separator, gap = "\t", "arrows", _ARROW
    elif mark == " " and all("  " in line for line in bare) and any(map(_SPACED_NAME.search, bare)):
        mark, separator, gap = "\t", "two or more spaces", re.compile(r"\s{2,}")
    rows = []
    for k, line in lines.items():
        if line.count('"') % 2 or re.search(r'\w"\w', line):
            raise ValueError(
                f"Line {k} has a stray quote, or a line break in a name: {quoted(line)}."
            )
        if gap:
            line = gap.sub(mark, line.replace("\t", " ").strip())
        elif mark == " ":
            line = re.sub(r"(?<!\S)'([^']*)'(?!\S)", r'"\1"', line)
        elif mark != "\t":
            line = line.replace("\t", " ")
        cells = [_unquoted(cleaned(cell)) for cell in next(rows_of([line], mark), [])]
        while cells and not cells[-1]:
            cells.pop()
        rows += [_Row(k, cells)] if cells else []
    used = {c for row in rows for c, cell in enumerate(row.cells) if cell}
    return [_Row(k, [x for c, x in enumerate(cells) if c in used]) for k, cells in rows], separator


def _unquoted(cell: str) -> str:
    is_quoted = len(cell) > 1 and cell[0] + cell[-1] in ('""', "''", "“”", "„“")
    return cell[1:-1].strip() if is_quoted else cell


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _below_header(rows: list[_Row], remarks: list[str]) -> tuple[_Columns, list[_Row]]:
    """Titles may stand above a header, and files that were joined repeat it."""
    start = next((k for k, row in enumerate(rows) if len(row.cells) > 1), None)
    if start is None:
        return _Columns(), rows
    if "" in rows[start].cells and rows[start + 1 :] and len(_named(rows[start + 1])[0]) == 2:
        start += not _named(rows[start])[0]  # merged cells that group the columns
    top = rows[start]
    body = [row for row in rows[start + 1 :] if row.cells != top.cells]
    if not (columns := _header(top, body)):
        return _Columns(), rows
    remarks.append(f"Line {top.line} is the header{', below a title' * (start > 0)}.")
    if unused := [cell for k, cell in enumerate(top.cells) if cell and k not in columns[:3]]:
        hint = " A column of weights must be called weight." * (columns.weight is None)
        remarks.append(f"Columns not used: {quoted(unused)[1:-1]}.{hint}")
    names = [[_cell(row.cells, column) for column in columns[:2]] for row in body]
    if body and not all(names[-1]) and TOTAL.whole("".join(names[-1])):
        remarks.append(f"Line {body.pop().line} is a total, and was left out.")
    if body and not any(names[0]) and not any(map(NUMBER.fullmatch, body[0].cells)):
        remarks.append(f"Line {body.pop(0).line} was taken for the units of the columns.")
    return columns, body


def _named(top: _Row) -> tuple[list[int], int | None]:
    """The columns that a header gives to the ends of a tie, and to its weight."""
    words = [_word(cell) for cell in top.cells]
    first, second, either, weight = (
        [k for k, word in enumerate(words) if pattern.fullmatch(word)]
        for pattern in (_FIRST, _SECOND, _EITHER, _WEIGHT)
    )
    return [first[0], second[0]] if first and second else either[-2:], next(iter(weight), None)


def _header(top: _Row, body: list[_Row]) -> _Columns | None:
    (ends, weight), width = _named(top), len(top.cells)
    below = [cell for row in body for cell in row.cells[:2]]
    if any(map(NUMBER.fullmatch, top.cells)) or set(filter(None, top.cells[:2])) & set(below):
        return None
    # "Person 1, Person 2" is no sure header where "Person 3" follows.
    stems = [{cell.rstrip("0123456789") for cell in cells} - {""} for cells in (top.cells, below)]
    if len(ends) == 2 and not stems[0] & stems[1]:
        return _Columns(ends[0], ends[1], weight, width, are_named=True)
    if weight == 2 or (below and width < 4 and all(map(NUMBER.fullmatch, below))):
        return _Columns(0, 1, weight if weight == 2 else None, width)
    if len(set(below)) < len(below):
        raise ValueError(
            f"Line {top.line} may be a header or a tie: {quoted(top.cells)[1:-1]} appear nowhere "
            "else. Call the columns source and target (and weight), in its place or above it."
        )
    return None


def _edge(cells: list[str], columns: _Columns, separator: str) -> Edge:
    shown = quoted(cells)[1:-1]
    hint = ". Put names with spaces in double quotes" * (separator == "spaces")
    if not hint and not columns.are_named:
        hint = ". Other columns need a header with source and target"
    if len(cells) > columns.width:
        raise ValueError(
            f"has {len(cells)} cells, but the list has room for {columns.width}: {shown}{hint}"
        )
    names = _cell(cells, columns.first), _cell(cells, columns.second)
    if not all(names) or set(names) & set(_MISSING):
        raise ValueError(
            f"needs two names, separated by {separator}, but has {shown}"
            + ". Put # before a note, and write someone without ties twice" * (len(cells) == 1)
        )
    for name in names:
        if re.fullmatch(r"[\d.]+( [\d.]+)+", name) or re.search(r'[;|]|^[^"]*"[^"]*$', name):
            raise ValueError(f"has a second separator or a stray quote in {quoted(name)}")
        if separator == "spaces" and "," in name:
            raise ValueError(f"has a comma in {quoted(name)}, though spaces separate the others")
        if separator == "arrows" and re.search(r": ?[\d.]+$| \d*\.\d+$", name):
            raise ValueError(f"may have a weight in {quoted(name)}. Separate all cells by commas")
        try:
            check_name(name)
        except ValueError as error:
            raise ValueError(f"has a name that {error}") from None
    thousands = "[.,]" if separator == "semicolons" else ","
    return *names, _weight(_cell(cells, columns.weight), thousands, hint)


def _weight(weight: str, thousands: str = ",", hint: str = "") -> float:
    """`thousands` matches the marks that might group digits. No weight counts as 1."""
    weight = weight or "1"
    if len(weight) > _LONGEST_WEIGHT:
        raise ValueError(f"has the weight {quoted(weight)}, which is too long for a number{hint}")
    if re.fullmatch(rf"[1-9]\d{{0,2}}{thousands}\d{{3}}", weight):
        raise ValueError(
            f"has the weight {weight}, which can be read in two ways. Write "
            f"{re.sub('[.,]', '', weight)}, or {weight}0 for decimals"
        )
    value = number(weight, "comma" if number(weight, "point") is None else "point")
    try:  # unlike a count in a table, a weight has no flag behind it
        return WEIGHT.check(value if weight[-1] in "0123456789.," else None)
    except ValueError:
        raise ValueError(
            f"has the weight {quoted(weight)}, which must be {WEIGHT.allowed}{hint}"
        ) from None


def _check_spellings(edges: list[Edge], rows: list[_Row]) -> None:
    seen: dict[str, tuple[str, int]] = {}
    for edge, row in zip(edges, rows, strict=True):
        for name in edge[:2]:
            folded = unicodedata.normalize("NFKC", name).casefold().replace("\u2019", "'")
            key = re.sub(r"^0*(\d+)(\.0+)?$", r"\1", folded.rstrip(".,"))
            known, line = seen.setdefault(key, (name, row.line))
            if known != name:
                raise ValueError(
                    f"Line {row.line} has {quoted(name)}, and line {line} has {quoted(known)}. "
                    "Spell them alike if they are one person, and further apart if they are two."
                )


def _check_is_list(edges: list[Edge], rows: list[_Row]) -> None:
    """Without a header, other tables can pass for an edge list."""
    cells = [row.cells for row in rows]
    firsts, seconds, _ = zip(*edges, strict=True)
    is_symmetric = cells == [list(column) for column in zip(*cells, strict=False)]
    if is_symmetric and all(row[k] == "0" for k, row in enumerate(cells)):
        looks = "a matrix"
    elif all(map(NUMBER.fullmatch, seconds)) and (
        not any(map(NUMBER.fullmatch, firsts))
        or (all(map(str.isdigit, firsts)) and not all(map(str.isdigit, seconds)))
    ):
        looks = "a name and a number"
    else:
        return
    raise ValueError(
        f"From line {rows[0].line} on, this looks like {looks}, not like two people a line. "
        "If it is a list of ties, put the header source and target above it."
    )
