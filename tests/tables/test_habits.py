"""Habits of researchers and their programs, which must not turn a table into another."""

import io

import numpy as np
import pytest
from openpyxl import Workbook

from socialfield.tables.options import picker
from socialfield.tables.read import Source, read_tables
from tests.tables.tables import (
    MOVES,
    NAMES,
    YEARS,
    assert_moves,
    grid,
    long,
    matrix,
    people,
    problem,
    read,
    text,
)


def dated(period, **more):
    return long("", "{t},{a},{b},{n}", t=period, **more)


@pytest.mark.parametrize(
    "periods",
    [
        ("Nov-18", "Dec-18", "Jan-19"),
        ("Q4 18", "Q1 19", "Q2 19"),
        ("98/99", "99/00", "00/01"),
        ("98", "99", "00"),
        ("10", "50", "90"),
        ("01nov2018", "01dec2018", "01jan2019"),
        ("2018-W9", "2018-W10", "2019-W1"),
    ],
)
def test_periods_come_in_the_order_of_time(periods):
    assert read("period,from,to,n\n" + "".join(map(dated, periods[::-1]))).periods == periods


def test_periods_that_dates_do_not_order_keep_the_tables_order_and_say_so():
    counts = read("period,from,to,n\n" + dated("Spring 2018") + dated("Autumn 2018"))
    assert counts.periods == ("Spring 2018", "Autumn 2018")
    assert "in this order: 'Spring 2018', 'Autumn 2018'" in str(counts.notes)


@pytest.mark.parametrize("flag", [" (p)", "¹", " 1)", " (provisional)"])
def test_a_year_in_the_header_may_have_a_flag(flag):
    rows = (
        [a, b, *(moves[i, j] for moves in YEARS.values())]
        for i, a in enumerate(NAMES)
        for j, b in enumerate(NAMES)
    )
    counts = read(text([["from", "to", 2019, f"2020{flag}"], *rows]))
    assert counts.periods == ("2019", "2020")
    assert_moves(counts, list(YEARS.values()))


def test_parts_that_run_in_opposite_directions_are_refused():
    pasted = f"year,from,to,n\n{dated(2019)}year,to,from,n\n{dated(2020)}"
    assert "Column 2 is headed 'from' in row 1, but 'to' in row 14" in problem(pasted)
    stacked = f"2019\n{matrix(corner='from/to')}2020\n{matrix(MOVES.T, corner='to/from')}"
    assert "the same direction" in problem(stacked)


@pytest.mark.parametrize(("rows", "columns", "moves"), [(2017, 2021, MOVES), (2021, 2017, MOVES.T)])
def test_voters_move_from_the_earlier_year_to_the_later(rows, columns, moves):
    assert_moves(read(f",Vote in {columns}\n" + matrix(moves, corner=f"Vote in {rows}")))
    _, *body = grid(moves, [f"{name} {rows}" for name in NAMES])
    assert_moves(read(text([["", *(f"{name} {columns}" for name in NAMES)], *body])))


def test_a_corner_may_name_the_later_time_first():
    assert_moves(read(matrix(MOVES.T, corner="t+1 / t")))


def test_a_title_that_names_destinations_first_is_a_doubt():
    table = "Current residence by previous residence\n" + matrix(MOVES.T)
    assert "--direction rows-are-destinations" in problem(table)
    assert_moves(read(table, direction="rows-are-destinations"))


@pytest.mark.parametrize("header", ["Moves in thousands\nfrom,to,n", "from,to,movers (1000s)"])
def test_moves_in_thousands(header):
    table = long(header, moves=MOVES / 4)
    assert "--unit 1000" in problem(table, people())
    assert_moves(read(table, unit="1000"), 250 * MOVES)


def test_a_header_may_say_that_the_population_counts_thousands():
    assert "--population-unit" in problem(long(), people("region,population (thousands)"))


def test_rates_are_not_taken_for_counts_unasked():
    title = "Migration rates by region\n"
    assert "a fit needs counts" in problem(title + matrix(MOVES / 4))
    assert_moves(read(title + matrix(MOVES / 4), unit="1"), MOVES / 4)
    assert_moves(read(title + matrix()))
    assert_moves(read(long("from,to,count,rate", "{a},{b},{n},0.5", MOVES / 4)), MOVES / 4)


def test_a_run_of_nines_is_pointed_out():
    counts = read(long().replace("1203", "99999"))
    assert "use --missing 99999" in str(counts.notes)


def test_codes_that_lost_their_zeros_in_one_period_are_the_same_regions():
    codes = ("01", "02", "03", "10")
    table = dated(2019, names=codes) + dated(2020, names=[int(code) for code in codes])
    assert_moves(read("year,from,to,n\n" + table), [MOVES, MOVES], codes)


def test_matrices_of_codes_may_be_stacked_under_their_years():
    codes = ("9", "11", "4", "2")
    table = "".join(f"{year}\n{matrix(moves, codes)}" for year, moves in YEARS.items())
    assert_moves(read(table), list(YEARS.values()), codes)


def test_codes_may_look_like_years_or_like_floats():
    codes = ("2011", "2012", "2013", "2014")
    assert_moves(read(long(names=codes)), names=codes)
    assert_moves(read(long(row="{i}.0,{j},{n}")), names=("1.0", "2.0", "3.0", "4.0"))


def test_two_letters_swapped_are_a_doubt():
    table = long(names=("Bayern", *NAMES[1:])).replace("Bayern", "Bayren", 1)
    assert '--rename "Bayren=Bayern"' in problem(table)


def test_a_name_that_changes_between_periods_is_pointed_out():
    table = "year,from,to,n\n" + dated(2019) + dated(2020).replace("Aston", "Easton Magna")
    assert "read as missing: 'Aston', 'Easton Magna'" in str(read(table).notes)


def test_formulas_that_were_never_calculated_are_pointed_out():
    book, file = Workbook(), io.BytesIO()
    for row in grid():
        book.active.append(row)
    book.active["C2"] = "=1200+3"
    book.save(file)
    counts = read(file.getvalue())
    assert np.isnan(counts.moves[0, 0, 0, 1])
    assert "formulas have no stored result" in str(counts.notes)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (long() + "Aston,Brill,5\n", {}, "“Repeated pairs: Added up”"),
        (long("geo,partner,n"), {}, "“Origins: geo” or “Origins: partner”"),
        (long(), {"rename": "Aston"}, "“Names” must look like"),
        (long(), {"exclude": "Paris"}, "“Regions left out” names 'Paris'"),
    ],
)
def test_on_the_page_messages_name_pickers(table, options, words):
    found = read_tables(Source("flows", table.encode()), None, options, spell=picker)
    assert words in found.problem
    assert "--" not in found.problem
