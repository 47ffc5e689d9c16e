"""Encodings, numbers, names, and what a cell without a number means."""

import numpy as np
import pytest

from tests.tables.tables import MOVES, NAMES, assert_moves, grid, long, matrix, problem, read, text

WESTERN = ("Zürich", "Genève", "Málaga", "Århus")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(
            (e, WESTERN)
            for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850")
        ),
        ("cp1250", ("Łódzkie", "Śląskie", "Małopolskie", "Dolnośląskie")),
        ("cp1251", ("Москва", "Казань", "Самара", "Пермь")),
    ],
)
def test_encodings(encoding, names):
    assert_moves(read(long(names=names).replace("\n", "\r\n").encode(encoding)), names=names)


def test_a_guessed_encoding_is_told_and_can_be_set():
    names = ("Plzeň", "Třebíč", "Brno", "Zlín")
    flows = long(names=names).encode("cp1250")
    assert any("--encoding" in note for note in read(flows).notes)
    assert_moves(read(flows, encoding="cp1250"), names=names)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1 203", 1203),
        ("1\u202f203", 1203),
        ("1'203", 1203),
        ("1,203.5", 1203.5),
        ("1.203,5", 1203.5),
        ("12,5", 12.5),
        ("1.203.000", 1_203_000),
        ("1,20,300", 120_300),
        ("1e+05", 100_000),
        ("1203*", 1203),
        ("1203 p", 1203),
        ('="1203"', 1203),
        *((mark, np.nan) for mark in ("", "NA", ".", "..", ":", "x", "#N/A", "[c]", "<5", "(D)")),
    ],
)
def test_numbers_and_marks(cell, value):
    flows = long("from;to;n", "{a};{b};{n}").replace("1203", cell)
    assert_moves(read(flows), np.where(MOVES == 1203, value, MOVES))


def test_a_number_that_reads_two_ways_is_a_doubt():
    flows = long().replace("1203", "1.203")
    assert "row 2, column 3 ('count'), '1.203' may be 1.203 or 1203" in problem(flows)
    assert read(flows, decimal="comma").moves[0, 0, 0, 1] == 1203
    assert read(flows, decimal=".").moves[0, 0, 0, 1] == 1.203


@pytest.mark.parametrize("cell", ["12O3", "-4", "many", "1e30", "inf", "12%", "1.2.3", "3 4"])
@pytest.mark.parametrize("count", [1203, 2450, 704])
def test_a_bad_cell_is_named_wherever_it_is(cell, count):
    i, j = np.argwhere(count == MOVES)[0]
    row = 2 + 3 * i + j - (j > i)
    assert f"row {row}, column 3 ('count'), '{cell}'" in problem(long().replace(str(count), cell))
    found = problem(matrix().replace(str(count), cell))
    assert f"row {i + 2}, column {j + 2} ('{NAMES[j]}'), '{cell}'" in found


def test_an_empty_cell_is_missing_and_an_absent_pair_is_none():
    flows = long().replace("Aston,Corfe,57\n", "").replace(",41", ",")
    assert_moves(read(flows), np.select([MOVES == 57, MOVES == 41], [0, np.nan], MOVES))
    switched = read(flows, absent="missing", blank="zero")
    assert_moves(switched, np.select([MOVES == 57, MOVES == 41], [np.nan, 0], MOVES))


def test_a_dash_is_zero_unless_the_table_writes_zeros():
    flows = long().replace(",57", ",-")
    assert read(flows).moves[0, 0, 0, 2] == 0
    assert np.isnan(read(flows, dash="missing").moves[0, 0, 0, 2])
    assert np.isnan(read(flows.replace(",41", ",0")).moves[0, 0, 0, 2])


def test_a_filled_diagonal_gives_the_population():
    flows = matrix(diagonal=9000)
    assert (read(flows).population == MOVES.sum(axis=1) + 9000).all()
    assert read(flows, diagonal="ignore").population is None
    assert "counts stand in for rates" in read(matrix()).notes[-1]


@pytest.mark.parametrize(
    "names",
    [
        ("NA", "None", "null", "nan"),
        ("IN", "OR", "ME", "DE"),
        ("Somme", "Aisne", "Oise", "Nord"),
        ("C", "D", "F", "S"),
        ("Zone 1", "Zone 2", "Zone 11", "Zone 12"),
        ("-2", "-1", "1", "2"),
        ("--", "-", "+", "++"),
        ("Virginia", "West Virginia", "Austria", "Australia"),
        ("Totally agree", "Agree", "Not at all", "No answer"),
        ("New York", "New Jersey", "New Mexico", "New Hampshire"),
        ("<b>A</b>", "=1+1", "@b", "'c"),
    ],
)
def test_names_stay_what_they_are(names):
    assert_moves(read(long(names=names)), names=names)
    assert_moves(read(matrix(names=names, diagonal=0)), names=names)


def test_case_spaces_accents_and_footnotes_do_not_part_a_region():
    names = ("Zürich", "New York", "Köln", "Dover")
    rows = grid(names=names)
    rows[0] = ["", "ZURICH ", "New.York", "Koeln", "Dover 1)"]
    assert_moves(read(text(rows)), names=names)
    assert_moves(read(long().replace("Brill,Corfe", "brill ,CORFE")))


def test_a_misspelling_is_mended_in_a_matrix_and_asked_about_in_a_list():
    names = ("Northumberland", *NAMES[1:])
    counts = read(matrix(names=names).replace("Northumberland", "Northumbeland", 1))
    assert (counts.moves == MOVES).all()
    assert any("Northumbeland = Northumberland" in note for note in counts.notes)
    flows = long(names=names).replace("Brill,Northumberland", "Brill,Northumbeland")
    assert "--rename" in problem(flows)
    assert_moves(read(flows, rename="Northumbeland=Northumberland"), names=names)


def test_accents_as_macos_stores_them_are_the_same_name():
    names = ("Zürich", "Köln", "Ely", "Rye")
    assert_moves(read(long(names=names).replace("ü", "u\u0308", 1)), names=names)


def test_a_tab_behind_each_comma_only_lines_the_columns_up():
    assert_moves(read(long().replace(",", ",\t")))


def test_two_encodings_in_one_file_are_refused_by_the_line():
    content = long().replace("Aston", "Zoë", 1).encode() + "Zoë,Rye,5".encode("cp1252")
    assert "stray byte in line 14" in problem(content)
