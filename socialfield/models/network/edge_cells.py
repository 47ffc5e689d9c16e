"""The file of an edge list as rows of cells, whatever its encoding and separator."""

import csv
import json
import re
import unicodedata
from typing import NamedTuple

from socialfield.scenario.wording import quoted

MOST_BYTES = 200_000
_LONGEST_LINE = 1000
SPACES, WIDE_SPACES = "spaces", "two or more spaces"
_MARKS = {"tabs": "\t", "semicolons": ";", "bars": "|", "commas": ","}
_ARROW = re.compile(r"\s*(?:<?-+>|[→↔])\s*|\s+(?:--?|[\u2013\u2014])\s+")
_WORD = re.compile(r""""[^"]*"(?!\S)|'[^']*'(?!\S)|\S+""")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_COMMENT_LINE = re.compile(r'\s*("?#(?!N/A)|%|//|```)')
_BEFORE_COMMENT = re.compile(r'((?:"[^"]*"|[^"])*?)(?<=[\s,;|])(?:#(?!\d|N/A|[A-Z/0]+!)|// )')
_NETWORKX_DATA = re.compile(r"\{(?:'weight': ([^,{}]+))?\}\s*$")
_OTHER_FORMAT = re.compile(
    r"\s*(<[?!\w]|[\[{]|\*vertices|%%matrixmarket|(strict )?(di)?graph\b[^,;\n]*\s*[\[{])", re.I
)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    """`remarks` tell of all that was assumed or skipped."""

    rows: list[Row]
    separator: str
    remarks: list[str]


def read_table(content: bytes) -> Table:
    """Raises a ValueError that names the line."""
    text, remarks = _decode(content)
    if _OTHER_FORMAT.match(text):
        raise ValueError("This is another format than an edge list. Export one tie a line, as CSV.")
    lines, comments = {}, 0
    for number, line in enumerate(re.split(r"\r\n?|\n", text), start=1):
        if _COMMENT_LINE.match(line):
            comments += 1
        elif line.strip(' \t,;|"') and not re.fullmatch(r'"?sep=."?\s*', line):
            line = re.sub(" {3,}", "  ", line)
            if len(line) > _LONGEST_LINE:
                raise ValueError(f"Line {number} is longer than {_LONGEST_LINE:,} characters.")
            uncommented = _BEFORE_COMMENT.match(line)
            comments += bool(uncommented)
            lines[number] = _NETWORKX_DATA.sub(r"\1", uncommented[1] if uncommented else line)
    if comments:
        remarks.append(f"Comments skipped: {comments}.")
    separator = _separator(list(lines.values()))
    rows = []
    for number, line in lines.items():
        try:
            rows.append(Row(number, _cells(line, separator)))
        except csv.Error:
            raise ValueError(
                f"Line {number} has a stray quote, or a line break in a name: {quoted(line)}."
            ) from None
    return Table(_without_empty_columns([row for row in rows if row.cells]), separator, remarks)


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    used = {k for row in rows for k, cell in enumerate(row.cells) if cell}
    return [Row(line, [cell for k, cell in enumerate(cells) if k in used]) for line, cells in rows]


def _decode(content: bytes) -> tuple[str, list[str]]:
    if len(content) > MOST_BYTES:
        raise ValueError(f"An edge list must be at most {MOST_BYTES:,} bytes; this is larger.")
    encoding, remarks = json.detect_encoding(content), []
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        lenient = content.decode(encoding, "replace")
        # Beside true UTF-8, a code page would spell one name in two ways.
        if encoding != "utf-8" or not lenient.replace("\ufffd", "").isascii():
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise ValueError(
                f"Line {line} is not text in the file's encoding. Save the list as CSV in UTF-8."
            ) from None
        text = content.decode("cp1252", "replace")
        remarks.append("It is not UTF-8, and was read as Windows-1252: check the names.")
    if stray := re.search("[\0\ufffd]", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise ValueError(f"Line {line} is not plain text. Save the list as CSV in UTF-8.")
    text = re.sub("[\u00a0\u2000-\u200a\u202f\u3000]", " ", _INVISIBLE.sub("", text))
    return unicodedata.normalize("NFC", text), remarks


def _separator(lines: list[str]) -> str:
    """The first that most lines have. Commas and spaces come late, since names hold them."""
    bare = [re.sub(r'"[^"]*"', "name", line).strip() for line in lines]

    def most_have(pattern: str | re.Pattern[str]) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) >= len(bare)

    if most_have(r"^[^\s,;|]+ +[^\s,;|]+ +\d+,\d+$"):
        return SPACES  # its commas are decimal ones
    for name, mark in _MARKS.items():
        # A tab beside another mark only lines the columns up.
        if most_have(r"[^,;|\s] *\t\s*[^,;|\s]" if mark == "\t" else re.escape(mark) + "."):
            return name
    if most_have(_ARROW):
        return "arrows"
    spaced_names = any(re.search(r"\S [^\W\d]|[^\W\d] \d+  ", line) for line in bare)
    all_wide = all("  " in line for line in bare)
    return WIDE_SPACES if spaced_names and all_wide else SPACES


def _cells(line: str, separator: str) -> list[str]:
    if separator in _MARKS:
        mark = _MARKS[separator]
        padding = " " if mark == "\t" else " \t"
        parts = "|".join([r'("[^"]*")', f"[{padding}]*([{mark}]|^|$)[{padding}]*"])
        tight = re.sub(parts, r"\1\2", re.sub(f"[{padding}]+", " ", line))
        cells = next(csv.reader([tight], delimiter=mark, strict=True), [])
    elif separator == SPACES:
        cells = _WORD.findall(line)
    else:
        cells = re.split(r"\s{2,}" if separator == WIDE_SPACES else _ARROW, line.strip())
    cells = [" ".join(_unquoted(cell).split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _unquoted(cell: str) -> str:
    is_quoted = len(cell) > 1 and cell[0] + cell[-1] in ('""', "''", "“”", "„“")
    return cell[1:-1] if is_quoted else cell
