import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from odf import opendocument, table

from socialfield.tables.notes import Limits
from tests.tables.tables import MOVES, NAMES, PEOPLE, YEARS, assert_moves, grid, problem, read


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsx(sheets, far=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        if far:
            sheet.cell(*far, "stray")
    return saved(book)


def xls(sheets, far=None):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
        if far:
            sheet.write(far[0] - 1, far[1] - 1, "stray")
    return saved(book)


def ods(sheets, far=None):
    def cell(value, **more):
        if isinstance(value, str):
            return table.TableCell(valuetype="string", stringvalue=value, **more)
        return table.TableCell(valuetype="float", value=value, **more)

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for values in rows:
            sheet.addElement(row := table.TableRow())
            for value in values:
                row.addElement(cell(value))
        # LibreOffice pads a sheet to its edge like this, with empty cells.
        height, width = far or (1_000_000, 16_000)
        sheet.addElement(row := table.TableRow(numberrowsrepeated=height))
        row.addElement(
            cell(1, numbercolumnsrepeated=width)
            if far
            else table.TableCell(numbercolumnsrepeated=width)
        )
    return saved(book)


KINDS = pytest.mark.parametrize("kind", [xlsx, xls, ods])


@KINDS
def test_the_table_is_found_behind_a_cover_and_fractions_stay_fractions(kind):
    moves = (MOVES + 1000 * (MOVES > 0)) / 1000
    rows = [["Table 2"], [""], *(["", *row] for row in grid(moves))]
    assert_moves(read(kind({"Cover": [["Moves"], ["Edition", 3]], "Data": rows})), moves)


@KINDS
def test_sheets_may_be_periods(kind):
    book = kind({f"Year {year}": grid(moves) for year, moves in YEARS.items()})
    assert read(book).periods == ("2019", "2020")
    assert_moves(read(book), list(YEARS.values()))
    assert_moves(read(book, sheet="2"), YEARS[2020])


def test_sheets_that_are_neither_periods_nor_groups_are_a_doubt():
    book = xlsx({"Draft": grid(YEARS[2020]), "Final": grid()})
    assert "--sheet Draft or --sheet Final" in problem(book)
    assert_moves(read(book, sheet="final"))


def test_one_workbook_can_hold_moves_and_dated_populations():
    people = [["Area", date(2018, 12, 31)], *zip(NAMES, PEOPLE.tolist(), strict=True)]
    book = xlsx({"People": people, "Moves": [["Moves in 2019"], *grid()]})
    assert (read(book, book).population == PEOPLE).all()


def test_a_bad_cell_is_named_with_its_sheet():
    rows = grid()
    rows[2][3] = "many"
    assert "sheet 'Data', row 3, column 4" in problem(xlsx({"Cover": [["Hello"]], "Data": rows}))


@pytest.mark.parametrize(
    ("kind", "far"), [(xlsx, (1_048_576, 16_384)), (xls, (65_536, 256)), (ods, (10**6, 16_000))]
)
def test_a_far_cell_is_refused_before_the_sheet_is_built(kind, far):
    assert "stray cell" in problem(kind({"Data": grid()}, far), limits=Limits(cells=10**6))


def test_a_far_cell_need_not_state_its_place():
    far = b'<row r="900000">' + b"<c><v>1</v></c>" * 9 + b"</row></sheetData>"
    with (
        zipfile.ZipFile(io.BytesIO(xlsx({"Data": grid()}))) as book,
        zipfile.ZipFile(file := io.BytesIO(), "w") as changed,
    ):
        for name in book.namelist():
            changed.writestr(name, book.read(name).replace(b"</sheetData>", far))
    assert "stray cell" in problem(file.getvalue(), limits=Limits(cells=6_000_000))


def test_an_archive_that_unpacks_to_too_much_is_refused():
    file = io.BytesIO(xlsx({"Data": grid()}))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2_000_000))
    assert "unpacks to" in problem(file.getvalue(), limits=Limits(unpacked_bytes=1_000_000))
