"""From the bytes of a spreadsheet to rows of cells. Its size is checked before it is opened."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from datetime import date

from socialfield.errors import DataError
from socialfield.tables.notes import Notes

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_XLSX_END = re.compile(rb"</(?:\w+:)?c\s*>")
_UNCALCULATED = re.compile(rb"<c(?![^<>]*\"str\")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["'](\d+)""")
_XLS_EXTENT = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)


def sheets(content: bytes, notes: Notes) -> list[tuple[str, list[list[str]]]]:
    """The visible sheets, with their names."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        extents = _zip_extents(content, notes) if content.startswith(ZIP) else _xls(content)
        if (cells := sum(extents)) > notes.limits.cells:
            raise DataError(
                f"Its sheets span {cells:,} cells, and the limit is {notes.limits.cells:,}. "
                "Is there a stray cell far from the table?"
            )
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            every = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
            asked, visible = notes.given("sheet"), SheetVisibleEnum.Visible
            names = [s.name for s in every if s.visible == visible or s.name == asked]
            found = ((name, book.get_sheet_by_name(name).to_python(False)) for name in names)
            return [(name, [list(map(_text, row)) for row in rows]) for name, rows in found]
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is no Exception
        raise DataError(
            "It cannot be opened as xls, xlsx or ods. Is it damaged, or locked with a password?"
        ) from None


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        return text + "0" if text[-4:-3] == "." else text  # 1.234 could be taken for thousands
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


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
