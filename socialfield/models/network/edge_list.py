"""Read an edge list. What can be read in two ways is refused, with its line."""

import re
import unicodedata
from typing import NamedTuple

from socialfield.models.network.edge_cells import SPACES, Row, Table, read_table
from socialfield.scenario.fields import check_name
from socialfield.scenario.quantities import Quantity
from socialfield.scenario.settings import NUMBER
from socialfield.scenario.wording import quoted

WEIGHT = Quantity("Weight", 0, 1e6, "How often two people meet, relative to the other ties.")
Edge = tuple[str, str, float]

_MOST_FAULTS = 5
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


class _Columns(NamedTuple):
    first: int = 0
    second: int = 1
    weight: int | None = 2
    width: int = 3
    are_named: bool = False


def read_edge_list(content: bytes) -> EdgeList:
    """Raises a ValueError that names the bad lines."""
    table = read_table(content)
    columns, rows, remarks = _below_header(table.rows)
    if not rows:
        raise ValueError("The edge list has no ties. Write one a line, as in Ann,Bob.")
    edges, faults = [], []
    for row in rows:
        try:
            edges.append(_edge(row.cells, columns, table))
        except ValueError as error:
            faults.append(f"Line {row.line} {error}.")
    if faults:
        more = [f"{len(faults)} lines are bad in all."] * (len(faults) > _MOST_FAULTS)
        raise ValueError(" ".join(faults[:_MOST_FAULTS] + more))
    _check_spellings(edges, rows)
    if len(rows) == len(table.rows):
        _check_is_list(edges, rows)
        is_weighted = any(len(row.cells) == 3 for row in rows)
        remarks.append(f"There is no header{'; the third column is the weight' * is_weighted}.")
    if (unweighted := sum(not _cell(row.cells, columns.weight) for row in rows)) < len(rows):
        remarks.append(
            f"Lines without a weight, which count as 1: {unweighted}." * (unweighted > 0)
        )
    told = [f"Columns are separated by {table.separator}.", *table.remarks, *remarks]
    return EdgeList(edges, " ".join(filter(None, told)))


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _below_header(rows: list[Row]) -> tuple[_Columns, list[Row], list[str]]:
    """Titles may stand above a header, and files that were joined repeat it."""
    start = next((k for k, row in enumerate(rows) if len(row.cells) > 1), None)
    if start is None:
        return _Columns(), rows, []
    top = rows[start]
    body = [row for row in rows[start + 1 :] if row.cells != top.cells]
    if not (columns := _header(top, body)):
        return _Columns(), rows, []
    remarks = [f"Line {top.line} is the header{', below a title' * (start > 0)}."]
    unused = [cell for k, cell in enumerate(top.cells) if cell and k not in columns[:3]]
    if unused:
        hint = " A column of weights must be called weight." * (columns.weight is None)
        remarks.append(f"Columns not used: {quoted(unused)[1:-1]}.{hint}")
    return columns, body, remarks


def _header(top: Row, body: list[Row]) -> _Columns | None:
    words = [re.sub(r"[\W_]", "", cell).casefold() for cell in top.cells]

    def called(pattern: re.Pattern[str]) -> list[int]:
        return [k for k, word in enumerate(words) if pattern.fullmatch(word)]

    weight = next(iter(called(_WEIGHT)), None)
    ends = called(_FIRST)[:1] + called(_SECOND)[:1]
    if len(ends) < 2:
        ends = called(_EITHER)[-2:]
    below = [cell for row in body for cell in row.cells[:2]]
    if any(map(NUMBER.fullmatch, top.cells)) or set(filter(None, top.cells[:2])) & set(below):
        return None
    # "Person 1, Person 2" is no sure header where "Person 3" follows.
    stems = [{cell.rstrip("0123456789") for cell in cells} - {""} for cells in (top.cells, below)]
    if len(ends) == 2 and not stems[0] & stems[1]:
        return _Columns(ends[0], ends[1], weight, len(words), are_named=True)
    if weight == 2 or (below and len(words) < 4 and all(map(NUMBER.fullmatch, below))):
        return _Columns(0, 1, weight if weight == 2 else None, len(words))
    if len(set(below)) < len(below):
        raise ValueError(
            f"Line {top.line} may be a header or a tie: {quoted(top.cells)[1:-1]} appear nowhere "
            "else. Call the columns source and target (and weight), in its place or above it."
        )
    return None


def _edge(cells: list[str], columns: _Columns, table: Table) -> Edge:
    shown = quoted(cells)[1:-1]
    hint = ". Put names with spaces in double quotes" * (table.separator == SPACES)
    if not hint and not columns.are_named:
        hint = ". Other columns need a header with source and target"
    if len(cells) > columns.width:
        raise ValueError(
            f"has {len(cells)} cells, but the list has room for {columns.width}: {shown}{hint}"
        )
    names = _cell(cells, columns.first), _cell(cells, columns.second)
    if not all(names) or set(names) & set(_MISSING):
        raise ValueError(
            f"needs two names, separated by {table.separator}, but has {shown}"
            + ". Put # before a note, and write someone without ties twice" * (len(cells) == 1)
        )
    for name in names:
        if re.fullmatch(r"[\d.]+( [\d.]+)+", name) or re.search(r'[;|]|^[^"]*"[^"]*$', name):
            raise ValueError(f"has a second separator or a stray quote in {quoted(name)}")
        if table.separator == SPACES and "," in name:
            raise ValueError(f"has a comma in {quoted(name)}, though spaces separate the others")
        if table.separator == "arrows" and re.search(r": ?[\d.]+$| \d*\.\d+$", name):
            raise ValueError(f"may have a weight in {quoted(name)}. Separate all cells by commas")
        try:
            check_name(name)
        except ValueError as error:
            raise ValueError(f"has a name that {error}") from None
    weight = _cell(cells, columns.weight) or "1"
    thousands = "[.,]" if table.separator == "semicolons" else ","
    if re.fullmatch(rf"[1-9]\d{{0,2}}{thousands}\d{{3}}", weight):
        raise ValueError(
            f"has the weight {weight}, which can be read in two ways. Write "
            f"{re.sub('[.,]', '', weight)}, or {weight}0 for decimals"
        )
    try:
        number = float(weight.replace(",", ".")) if NUMBER.fullmatch(weight) else None
        return *names, WEIGHT.check(number)
    except ValueError:
        raise ValueError(
            f"has the weight {quoted(weight)}, which must be {WEIGHT.allowed}{hint}"
        ) from None


def _check_spellings(edges: list[Edge], rows: list[Row]) -> None:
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


def _check_is_list(edges: list[Edge], rows: list[Row]) -> None:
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
