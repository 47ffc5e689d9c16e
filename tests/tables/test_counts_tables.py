"""Tables of counts that are easily taken for something else."""

import numpy as np
import pytest

from tests.tables.tables import (
    MOVES,
    NAMES,
    PAIRS,
    PEOPLE,
    assert_moves,
    grid,
    long,
    matrix,
    people,
    problem,
    read,
    text,
    with_totals,
)

SMALL = np.array([[9, 2, 1, 3], [4, 7, 2, 1], [1, 3, 8, 2], [2, 1, 4, 6]])
OFF = 1 - np.eye(4, dtype=int)


def once(header, pairs=PAIRS):
    """Each pair in one row, with the counts out and back."""
    rows = ((NAMES[i], NAMES[j], MOVES[i, j], MOVES[j, i]) for i, j in pairs if i < j)
    return f"{header}\n{text(rows)}"


def marked(rows, columns, moves=MOVES):
    head, *body = grid(moves)
    return text(
        [["", *(columns.format(x) for x in head[1:])], *([rows.format(r[0]), *r[1:]] for r in body)]
    )


def with_shares(form):
    return text(
        grid([[form.format(n=n, p=n / 40) for n in row] for row in MOVES.tolist()] + np.array("")),
        ";",
    )


TABLES = {
    "sides behind the names": marked("{} before", "{} after"),
    "sides behind the names, turned": marked("{} nachher", "{} vorher", MOVES.T),
    "sides with footnotes": long(
        "a,b,n", '"{b}, place of destination [2]","{a}, place of origin*",{n}'
    ),
    "counts with percent": with_shares("{n} ({p:.1f} %)"),
    "counts with bare shares": with_shares("{n} ({p:.1f})"),
    "percent with counts": with_shares("{p:.0f}% (n={n})"),
    "ratios below": matrix() + text(grid(MOVES / 700)[1:]),
    "ratios above": matrix(MOVES / 700) + "\n" + matrix(),
    "ratios beside": text(a + b[1:] for a, b in zip(grid(), grid(MOVES / 700), strict=True)),
    "ratios below a long table": long() + "\n" + long("", moves=MOVES / 700),
    "both ways, by name": once("town1,town2,1 to 2,2 to 1"),
    "both ways, the way back first": once("A,B,to A from B,to B from A").replace(
        "to A from B,to B from A", "to B from A,to A from B"
    ),
    "both ways, as a counterflow": once("from,to,flow,counterflow"),
    "both ways, in German": once("Kreis,Partner,Fortzüge,Zuzüge"),
    "moving in and out": long("Moved into,Moved out of,People", "{b},{a},{n}"),
    "leaving and entering": long("Zone entered,Zone left,n", "{b},{a},{n}"),
    "a tally of students": long("before,after,Students"),
    "a tally, the numbers first": long("No. of pupils,before,after", "{n},{a},{b}"),
    "a tally in German": long("vorher;nachher;Schüler", "{a};{b};{n}"),
    "row numbers last": long("from,to,Stimmen,line", "{a},{b},{n},{k}"),
    "seasons": long("rownames,Freq,May,October", "{k},{n},{a},{b}"),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_moves_are_found(name):
    assert_moves(read(TABLES[name]))


@pytest.mark.parametrize(
    "flows",
    [
        matrix(SMALL, "1234"),
        matrix(SMALL, "1234", "before"),
        matrix(SMALL, "1234", "id"),
        long("id,before,after,x", "{k},{i},{j},{n}", SMALL),
        text(SMALL),
        long("", "{i},{j},{n}", SMALL),
        long("before,after,Stimmen", "{i},{j},{n}", SMALL),
        long(",Var1,Var2,Freq", "{k},{i},{j},{n}", SMALL),
        long("rownames,x,spring,autumn,sex", "{k},{n},{i},{j},f", SMALL).replace(",x,", ",Freq,"),
        long("id,from,to,x", "{k},{i},{j},{n}", SMALL),
    ],
    ids=range(10),
)
def test_small_counts_are_not_taken_for_answers(flows):
    assert_moves(read(flows), SMALL * OFF, "1234")


def test_small_counts_for_two_years_are_not_two_waves():
    rows = ((i + 1, j + 1, SMALL[i, j], SMALL[j, i]) for i, j in PAIRS)
    assert_moves(read("Var1,Var2,2019,2020\n" + text(rows)), [SMALL * OFF, SMALL.T * OFF], "1234")


def test_three_rows_suffice_for_both_directions():
    rows = ((NAMES[i], NAMES[j], SMALL[i, j], SMALL[j, i]) for i, j in PAIRS if i < j < 3)
    counts = read("x_town,y_town,y_to_x,x_to_y\n" + text(rows))
    assert_moves(counts, (SMALL.T * OFF)[:3, :3], NAMES[:3])


@pytest.mark.parametrize("header", ["from,to,x", "before,after,x", "from,to,2020", "from,to,n"])
def test_counts_may_happen_to_be_1_2_3(header):
    moves = np.zeros((4, 4))
    moves[OFF > 0] = range(1, 13)
    assert_moves(read(long(header, "{a},{b},{k}")), moves)


@pytest.mark.parametrize("word", ["Both", "All", "Alle", "Tous"])
def test_all_is_an_answer_unless_it_is_a_sum(word):
    names = (*NAMES[:3], word)
    for form in (matrix, long):
        assert_moves(read(form(moves=SMALL, names=names)), SMALL * OFF, names)
    assert_moves(read(matrix(with_totals(SMALL), (*NAMES, word))), SMALL * OFF)
    two = SMALL[:2, :2]
    assert_moves(read(matrix(with_totals(two), (*NAMES[:2], word))), two * OFF[:2, :2], NAMES[:2])


@pytest.mark.parametrize("cell", ["about 9000", "9OOO", "lots", "-9000"])
def test_a_slip_among_those_who_stayed_is_named(cell):
    flows = matrix(diagonal=9000).replace("988,9000", f"988,{cell}")
    assert f"row 3, column 3 ('Brill'), '{cell}'" in problem(flows)
    assert_moves(read(flows, diagonal="ignore"))
    assert (read(flows, people()).population == PEOPLE).all()
    assert "departures are not used, for 'Brill'" in str(read(flows, missing=cell).notes)


@pytest.mark.parametrize(
    "title", ["Moves between and within towns", "Umzüge 2020", "Residents who moved"]
)
def test_a_table_of_movers_has_nobody_who_stayed(title):
    flows = f"{title}\n" + matrix(diagonal=9000)
    assert read(flows).population is None
    assert "--diagonal stayers" in str(read(flows).notes)
    assert read(flows, diagonal="stayers").population is not None
    assert read(flows + "The diagonal has those who stayed.\n").population is not None


@pytest.mark.parametrize("arrow", [" -> ", "->", " → ", " => ", " > ", " to "])
@pytest.mark.parametrize("header", ["Move,People", "Before -> After,n", "Moves\n\nKind,n", ""])
def test_a_column_may_name_both_ends_of_a_move(arrow, header):
    assert_moves(read(long(header, "{a}" + arrow + "{b},{n}")))


def test_arrows_beside_columns_of_their_ends_are_left_alone():
    assert_moves(read(long("route,from,to,n", "{a} -> {b},{a},{b},{n}")))
