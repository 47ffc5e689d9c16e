"""The same moves, laid out as people and programs write them."""

import numpy as np
import pytest

from tests.tables.tables import (
    MOVES,
    NAMES,
    PAIRS,
    SEXES,
    YEARS,
    assert_moves,
    grid,
    long,
    matrix,
    problem,
    read,
    reading,
    text,
    with_totals,
)

SUMS = with_totals(MOVES)
BOTH = list(YEARS.values())


def ruled(rows):
    cells = ([f"{c}" if isinstance(c, str) else f"{c:,}" for c in row] for row in rows)
    return "".join("{:>11} |{:>8}{:>8}{:>8}{:>8} |{:>8}\n".format(*row) for row in cells)


STATA = grid(SUMS, (*NAMES, "Total"), "origin", 0)
RULE = "------------+---------------------------------+--------\n"
SPSS = grid(SUMS, (*NAMES, "Total"), diagonal=0)

ONE_PERIOD = {
    "long": long(),
    "columns in any order": long("Flow,DESTINATION,Source", "{n},{b},{a}"),
    "German": long("Zielland;Herkunftsland;Anzahl", "{b};{a};{n}"),
    "French": long("Région d'arrivée;Région de départ;Effectif", "{b};{a};{n}"),
    "Spanish": long("Hasta,Desde,Personas", "{b},{a},{n}"),
    "Polish": long("Do,Z,Liczba", "{b},{a},{n}"),
    "camel case": long("toRegion\tfromRegion\tn", "{b}\t{a}\t{n}"),
    "counterparts": long("end,start,trips", "{b},{a},{n}"),
    "a step back in time": long("state_t,state_t-1,n", "{b},{a},{n}"),
    "two votes": long("vote2021,vote2017,n", "{b},{a},{n}"),
    "a bound is no total": "from,to,estimate,moe,upper\n"
    + text((NAMES[i], NAMES[j], MOVES[i, j], 9, MOVES[i, j] + 9) for i, j in PAIRS),
    "counts, then shares": f"Moves 2019\n{matrix()}\nPercent 2019\n{matrix(MOVES / 80)}",
    "no header": long(""),
    "index of pandas": long(",from,to,count", "{k},{a},{b},{n}"),
    "index twice": long(",Unnamed: 0,from,to,count", "{k},{k},{a},{b},{n}.0"),
    "codes beside names": long("to_id,to,from_id,from,n", "{j},{b},{i},{a},{n}"),
    "other numbers": long("from,to,distance_km,migrants,rate", "{a},{b},{k}2.5,{n},0.{k}"),
    "titles and notes": "Moves, by area\n\nTable 3,persons\n" + long() + "\nSource: ours, 2021\n",
    "comments": "# made by us\n# version,2\n" + long(),
    "blank rows": long(row="{a},{b},{n}\n,,\n"),
    "trailing separators": long("from,to,count,,", "{a},{b},{n},,"),
    "padded": long(" from , to , count ", " {a} , {b} , {n} "),
    "repeated header": long().replace("Corfe,Aston", "from,to,count\nCorfe,Aston"),
    "total row": long() + f"Total,,{MOVES.sum()}\n",
    "sum without label": long() + f",,{MOVES.sum()}\n",
    "declared separator": "sep=;\n" + long("from;to;count", "{a};{b};{n}"),
    "lines quoted whole": long('"from;""to"";""n"""', '"{a};""{b}"";{n}"'),
    "origin written once": "from,to,count\n"
    + "".join(
        f"{NAMES[i] * (k % 3 == 0)},{NAMES[j]},{MOVES[i, j]}\n" for k, (i, j) in enumerate(PAIRS)
    ),
    "Markdown": long("| from | to | count |\n|---|---|--:|", "| {a} | {b} | {n} |"),
    "R write.table": long('"from" "to" "n"', '"{k}" "{a}" "{b}" {n}'),
    "R write.csv2": long('"";"Var1";"Var2";"Freq"', '"{k}";"{a}";"{b}";{n}'),
    "matrix": matrix(),
    "matrix with dashes": matrix(diagonal="-", corner="from \\ to"),
    "matrix with a word on the diagonal": matrix(diagonal="same"),
    "rows are destinations": matrix(MOVES.T, corner="to / from"),
    "header says origins": ",Origin,,,\n" + matrix(MOVES.T),
    "title says destinations": "Rows: destination; columns: origin\n" + matrix(MOVES.T),
    "prefixes": text(
        [["", *(f"from {n}" for n in NAMES)], *([f"to {r[0]}", *r[1:]] for r in grid(MOVES.T)[1:])]
    ),
    "columns in another order": text([row[0], *row[:0:-1]] for row in grid()),
    "matrix with an index": text([k or "", *row] for k, row in enumerate(grid(corner="origin"))),
    "total called by a name": matrix(SUMS, (*NAMES, "Kingdom")),
    "names in the last column": text([*row[1:], row[0]] for row in grid(corner="origin")),
    "no names of rows": text([NAMES, *MOVES]),
    "abbreviated header": text([["", "As", "Br", "Co", "Do"], *grid()[1:]]),
    "totals without labels": matrix(SUMS, (*NAMES, "")),
    "arrows": matrix(MOVES.T, corner="From → To ↓"),
    "corner names the columns": matrix(MOVES.T, corner="Origin (columns) / destination (rows)"),
    "footnote says destinations": matrix(MOVES.T) + "Note: rows are destinations.\n",
    "heading beside the rows": text(["To" * (k == 2), *r] for k, r in enumerate(grid(MOVES.T))),
    "SPSS with percentages": text([["", "", *NAMES]])
    + "".join(
        text([[r[0], "Count", *r[1:]], ["", "% within", *["25.0%"] * 4]]) for r in grid()[1:]
    ),
    "Stata list": long("  +------+\n  | from  to  n |\n  |------|", "{k}. | {a}  {b}  {n} |"),
    "in and out": text(
        [
            [*grid()[0], "Out"],
            *([*r, s] for r, s in zip(grid()[1:], SUMS[:4, 4], strict=True)),
            ["In", *SUMS[4, :4], ""],
        ]
    ),
    "R matrix": text([NAMES, *grid(diagonal="NA")[1:]], " "),
    "R printed table": "       destination\n" + text(grid(corner="origin", diagonal=0), "   "),
    "pandas crosstab": matrix(SUMS, (*NAMES, "All"), "origin", 0),
    "pandas printed crosstab": text(
        [["origin", *NAMES], ["destination"], *grid(MOVES.T, diagonal=0)[1:]], "  "
    ),
    "pandas pivot": ",n,n,n,n\n"
    + text([["origin", *NAMES], ["destination", *[""] * 4], *grid(MOVES.T)[1:]]),
    "Excel pivot": "Sum of n,Column Labels,,,,\n"
    + matrix(SUMS, (*NAMES, "Grand Total"), "Row Labels"),
    "Stata tabulate": "            |           destination\n"
    + ruled(STATA[:1])
    + RULE
    + ruled(STATA[1:5])
    + RULE
    + ruled(STATA[5:]),
    "SPSS crosstab": "origin * destination Crosstabulation\nCount\n,,destination,,,,Total\n"
    + text(
        [
            ["", "", *NAMES, ""],
            ["origin", *SPSS[1]],
            *(["", *r] for r in SPSS[2:5]),
            ["Total", "", *SUMS[4]],
        ]
    ),
    "codes and names on both sides": ",,ORIGIN,,,\n,,E01,E02,E03,E04\n"
    + text(
        ["DESTINATION" if k == 0 else f"E0{k}", *r]
        for k, r in enumerate(grid(MOVES.T, diagonal="-"))
    ),
}

TWO_PERIODS = {
    "long": long("year,from,to,n", "2020,{a},{b},{n}", BOTH[1]) + long("", "2019,{a},{b},{n}"),
    "unnamed years": long("from,to,x,n", "{a},{b},2019,{n}")
    + long("", "{a},{b},2020,{n}", BOTH[1]),
    "columns": "from,to,2020,2019\n"
    + text((NAMES[i], NAMES[j], BOTH[1][i, j], MOVES[i, j]) for i, j in PAIRS),
    "columns of R": "from,to,X2019,X2020,Total\n"
    + text((NAMES[i], NAMES[j], MOVES[i, j], BOTH[1][i, j], sum(BOTH)[i, j]) for i, j in PAIRS),
    "columns of Stata": "from,to,flow2019,flow2020\n"
    + text((NAMES[i], NAMES[j], MOVES[i, j], BOTH[1][i, j]) for i, j in PAIRS),
    "columns with rates between": "from,to,rate_2019,flow_2019,rate_2020,flow_2020\n"
    + text((NAMES[i], NAMES[j], 0.5, MOVES[i, j], 0.7, BOTH[1][i, j]) for i, j in PAIRS),
    "columns and their span": "from,to,2019,2020,2019-2020\n"
    + text((NAMES[i], NAMES[j], MOVES[i, j], BOTH[1][i, j], sum(BOTH)[i, j]) for i, j in PAIRS),
    "blocks": "".join(f"Moves in {year}\n{matrix(moves)}\n" for year, moves in YEARS.items()),
    "years in the corner": "".join(matrix(moves, corner=year) for year, moves in YEARS.items()),
    "stacked matrices": text(
        [["year", "origin", *NAMES], *([y, *r] for y, m in YEARS.items() for r in grid(m)[1:])]
    ),
    "matrices side by side": ",2019,,,,2020,,,\n"
    + text(a + b[1:] for a, b in zip(grid(), grid(BOTH[1]), strict=True)),
}


@pytest.mark.parametrize("name", ONE_PERIOD)
def test_one_period(name):
    assert_moves(read(ONE_PERIOD[name]))


def test_what_the_pickers_show_is_accepted_as_options():
    for name, flows in (ONE_PERIOD | TWO_PERIODS).items():
        shown = {decision.option: decision.taken for decision in reading(flows).decisions}
        assert_moves(read(flows, **shown), MOVES if flows is ONE_PERIOD.get(name) else BOTH)


@pytest.mark.parametrize("name", TWO_PERIODS)
def test_two_periods(name):
    counts = read(TWO_PERIODS[name])
    assert counts.periods == ("2019", "2020")
    assert_moves(counts, BOTH)


@pytest.mark.parametrize(
    "flows",
    [
        long(row="{i},{j},{n}"),
        long("", "{i} {j} {n}"),
        long("n,dest,orig", "{n},{j},{i}"),
        matrix(names="1234", diagonal=0),
        text([["", "X1", "X2", "X3", "X4"], *grid(names="1234", diagonal=0)[1:]]),
        text(MOVES, " "),
    ],
)
def test_regions_may_be_numbers(flows):
    assert_moves(read(flows), names="1234")


def test_two_regions_suffice():
    for flows in ("from,to,n\nA,B,5\nB,A,7\n", ",A,B\nA,,5\nB,7,\n"):
        assert_moves(read(flows), [[0, 5], [7, 0]], "AB")


def test_sexes_become_groups_without_their_total():
    flows = "from,to,sex,n\n" + "".join(
        long("", "{a},{b},{sex},{n}", moves, sex=sex)
        for sex, moves in {"all": MOVES, **SEXES}.items()
    )
    assert read(flows).groups == ("male", "female")
    assert_moves(read(flows), list(SEXES.values()))
    assert_moves(read(flows, group="none"))
    assert_moves(read(flows, select="sex=female"), SEXES["female"])


def test_of_several_columns_the_sum_of_the_others_is_taken():
    rows = (
        (NAMES[i], NAMES[j], SEXES["male"][i, j], MOVES[i, j], SEXES["female"][i, j])
        for i, j in PAIRS
    )
    flows = "from,to,natives,everybody,others\n" + text(rows)
    assert_moves(read(flows))
    assert_moves(read(flows, count="natives"), SEXES["male"])
    assert_moves(read(flows, count="5"), SEXES["female"])


def test_each_row_can_be_one_person():
    few = MOVES // 100
    rows = [(NAMES[i], NAMES[j]) for i, j in PAIRS for _ in range(few[i, j])]
    numbered = "id,before,after,age\n" + text((k, *row, 20 + k % 7) for k, row in enumerate(rows))
    assert_moves(read(numbered), few)
    assert_moves(read("before,after\n" + text(rows), count="rows"), few)
    assert_moves(read(numbered, count="rows", group="none"), few)


def test_subtotals_are_found_by_their_numbers():
    moves = np.random.default_rng(1).integers(50, 900, (6, 6)) * (1 - np.eye(6, dtype=int))
    parts = np.vstack([np.repeat([1, 0], 3), np.eye(6)[:3], np.repeat([0, 1], 3), np.eye(6)[3:]])
    names = ["North", "Aston", "Brill", "Corfe", "South", "Dover", "Epsom", "Frome"]
    flows = matrix((parts @ moves @ parts.T).astype(int), names)
    assert_moves(read(flows), moves, names[1:4] + names[5:])
    assert len(read(flows, totals="keep").regions) == 8


def test_regular_counts_are_not_taken_for_totals():
    sizes = np.arange(1, 8) * 100
    for moves in (np.outer(sizes, sizes), np.full((3, 3), 100)):
        np.fill_diagonal(moves, 0)
        names = [f"Zone {k}" for k in range(len(moves))]
        assert_moves(read(matrix(moves, names)), moves, names)


def test_a_name_like_a_total_on_both_sides_is_a_doubt():
    names = ("Total agreement", *NAMES[1:])
    assert "--totals drop or --totals keep" in problem(long(names=names))
    assert_moves(read(long(names=names), totals="keep"), names=names)


def test_a_row_without_a_column_can_be_kept():
    flows = text(row[:-1] for row in grid(diagonal=0))
    assert_moves(read(flows), MOVES[:3, :3], NAMES[:3])
    assert_moves(read(flows, unpaired="keep"), MOVES * [1, 1, 1, 0])


def test_years_and_quarters_make_one_period():
    rows = (long("", "{y},{q},{a},{b},{n}", y=y, q=q) for y in (2020, 2019) for q in (1, 2))
    counts = read("year,quarter,from,to,n\n" + "".join(rows))
    assert counts.periods == ("2019Q1", "2019Q2", "2020Q1", "2020Q2")
