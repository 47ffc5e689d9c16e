"""A file as sheets of cells. Each distinct text is kept once, and a cell holds its index."""

import io
import re
import struct
import zipfile
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Integers
from socialfield.errors import DataError
from socialfield.tables.files import cells
from socialfield.tables.files.frames import Frame
from socialfield.tables.files.text import ENCODINGS, decoded, encoding_of, split
from socialfield.tables.notes import Notes, quoted

MOST_COLUMNS = 16_384
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_XLSX_END = re.compile(rb"</(?:\w+:)?c\s*>")
_UNCALCULATED = re.compile(rb"<c(?![^<>]*\"str\")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["'](\d+)""")
_XLS_EXTENT = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)


class Sheet(NamedTuple):
    name: str
    ids: Integers  # [row, column], into `Book.texts`; 0 is an empty cell
    kinds: NDArray[np.int8]
    widths: Integers  # how many cells each row has in the file


class Book:
    def __init__(self, content: bytes | Frame, notes: Notes) -> None:
        self.texts, self.kinds, self._ids = [""], [cells.EMPTY], {"": 0}
        self.separator = ""
        self.categories = content.categories if isinstance(content, Frame) else []
        if isinstance(content, Frame):
            self.sheets = [self._sheet("", content.rows, notes)]
        elif len(content) > (most := notes.limits.file_bytes):
            raise DataError(f"It is larger than the limit of {most:,} bytes.")
        elif content.startswith((_ZIP, _OLE)):
            found = _workbook_sheets(content, notes)
            self.sheets = [self._sheet(name, rows, notes) for name, rows in found]
        else:
            rows, self.separator = split(_text(content, notes), notes.limits.cells)
            self.sheets = [self._sheet("", rows, notes)]
        if len(self.texts) == 1:
            raise DataError("It is empty.")

    def id(self, cell: str) -> int:
        if cell not in self._ids:
            self._ids[cell] = len(self.texts)
            self.texts.append(cell)
            self.kinds.append(cells.kind(cell))
        return self._ids[cell]

    def labels(self, ids: Integers) -> list[str]:
        """The distinct texts but the empty one, in the order in which they first come."""
        return [self.texts[i] for i in distinct(ids) if i]

    def as_categories(self, labels: Sequence[str], ordered: bool = False) -> list[str] | None:
        """The labels in the order of a categorical that has them all, perhaps an `ordered` one."""
        for known, is_ordered in sorted(self.categories, key=lambda it: not it.is_ordered):
            if is_ordered >= ordered and set(labels) <= set(known):
                return sorted(labels, key=known.index)
        return None

    def _sheet(self, name: str, rows: Iterable[list[str]], notes: Notes) -> Sheet:
        raw: dict[str, int] = defaultdict(count().__next__)
        flat, widths, look_up = array("q"), array("q"), raw.__getitem__
        for row in rows:
            flat.extend(map(look_up, row))
            widths.append(len(row))
        width = max(widths, default=0)
        if width > MOST_COLUMNS:
            raise DataError(f"It has {width:,} columns, and the limit is {MOST_COLUMNS:,}.")
        if len(widths) * width > (most := notes.limits.cells):
            raise DataError(
                f"It has {len(widths):,} rows of {width:,} cells; the limit is {most:,} cells."
            )
        clean = np.array([self.id(cells.cleaned(cell)) for cell in raw], dtype=np.int64)
        ids = np.zeros((len(widths), width), dtype=np.int64)
        ids[np.arange(width) < np.array(widths)[:, None]] = clean[np.asarray(flat)]
        return Sheet(name, ids, np.array(self.kinds, dtype=np.int8)[ids], np.array(widths))


def distinct(ids: Integers) -> list[int]:
    """In the order in which they first come."""
    ids = ids.ravel()
    first = np.full(ids.max(initial=0) + 1, ids.size)
    np.minimum.at(first, ids, np.arange(ids.size))
    found: list[int] = ids[np.sort(first[first < ids.size])].tolist()
    return found


def _text(content: bytes, notes: Notes) -> str:
    given = notes.given("encoding")
    encoding = given or encoding_of(content)
    try:
        text = decoded(content, encoding).rstrip("\0\x1a")
    except (LookupError, ValueError) as error:
        if isinstance(error, UnicodeDecodeError) and encoding == "utf-8" and not given:
            line = error.object.count(b"\n", 0, error.start) + 1
            reason = f"It is UTF-8, but for a stray byte in line {line}. Mend that line."
            raise DataError(reason) from None
        raise notes.ask("encoding", f"It is not text in {quoted(encoding)}.", ENCODINGS) from None
    if given:
        notes.offer("encoding", encoding, f"Read as {encoding}.", ENCODINGS)
    elif not encoding.startswith("utf"):
        notes.decide("encoding", encoding, f"The text is not UTF-8; read as {encoding}.", ENCODINGS)
    return text


def _workbook_sheets(content: bytes, notes: Notes) -> list[tuple[str, list[list[str]]]]:
    """The visible sheets, with their names. Their size is checked before they are opened."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        extents = _zip_extents(content, notes) if content.startswith(_ZIP) else _xls(content)
        if (span := sum(extents)) > notes.limits.cells:
            raise DataError(
                f"Its sheets span {span:,} cells, and the limit is {notes.limits.cells:,}. "
                "Is there a stray cell far from the table?"
            )
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            every = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
            asked, visible = notes.given("sheet"), SheetVisibleEnum.Visible
            names = [s.name for s in every if s.visible == visible or s.name == asked]
            found = ((name, book.get_sheet_by_name(name).to_python(False)) for name in names)
            return [
                (name, [list(map(cells.cell_text, row)) for row in rows]) for name, rows in found
            ]
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is no Exception
        raise DataError(
            "It cannot be opened as xls, xlsx or ods. Is it damaged, or locked with a password?"
        ) from None


def _zip_extents(content: bytes, notes: Notes) -> Iterator[int]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts, most = archive.infolist(), notes.limits.unpacked_bytes
        if (size := sum(part.file_size for part in parts)) > most:
            raise DataError(f"It unpacks to {size:,} bytes, and the limit is {most:,}.")
        if not {"content.xml", "xl/workbook.xml"} & set(archive.namelist()):
            raise DataError("It is an archive, but not xlsx or ods. Unpack it, or save it so.")
        for part in parts:
            with archive.open(part) as file:  # stops at the stated size, and checks the sum
                xml = file.read(part.file_size + 1)
            if part.filename == "content.xml":
                yield from _ods(xml)
            elif b"sheetData" in xml:
                yield _xlsx(xml)
                if _UNCALCULATED.search(xml):
                    notes.add(
                        "Some formulas have no stored result, and were read as empty cells. "
                        "To calculate them, open the file in a spreadsheet and save it."
                    )


def _xlsx(xml: bytes) -> int:
    """A sheet is held as a full rectangle, up to its last cell with a value."""
    rows, placed, letters = 0, 0, set()
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
        placed += 1
    width = max(map(_column, letters), default=0)
    if placed == len(_XLSX_END.findall(xml)):
        return rows * width
    # Cells need not state their place, and then follow the last one that did.
    places = _XLSX_PLACE.findall(xml)
    lines = xml.split(b"row>")
    rows = max((int(row) for _, row in places), default=len(lines))
    width = max((_column(letters) for letters, _ in places), default=0)
    return rows * (width + max(len(_XLSX_END.findall(line)) for line in lines))


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1][:8]))


def _ods(xml: bytes) -> Iterator[int]:
    """The cells of each sheet, but for the empty ones that are repeated up to its edge."""
    row = column = height = width = 0
    for part in _ODS_PART.finditer(xml):
        attributes = part[2] or b""
        times = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
        if part[1] == b"table":
            yield height * width
            row = column = height = width = 0
        elif part[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in attributes or b"formula" in attributes:
                height, width = row, max(width, column)
    yield height * width


def _xls(content: bytes) -> Iterator[int]:
    """From the record in which each sheet states its extent."""
    for record in _XLS_EXTENT.findall(content):
        top, bottom, left, right = struct.unpack("<IIHH", record)
        if top <= bottom <= 65_536 and left <= right <= 256:
            yield bottom * right
