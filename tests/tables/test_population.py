import numpy as np
import pytest

from tests.tables.tables import (
    MOVES,
    NAMES,
    PEOPLE,
    SEXES,
    YEARS,
    assert_moves,
    long,
    matrix,
    people,
    problem,
    read,
    text,
)

FLOWS = "year,from,to,n\n" + "".join(
    long("", "{year},{a},{b},{n}", moves, year=year) for year, moves in YEARS.items()
)
AT_START = {year: PEOPLE + 100 * (year - 2019) for year in range(2018, 2022)}


def wide(dates, title=""):
    rows = zip(NAMES, *AT_START.values(), strict=True)
    return title + text([["", *dates], *rows], ";")


def listed(row, header="year,region,population"):
    return f"{header}\n" + "".join(people("", row, n, year=year) for year, n in AT_START.items())


DATED = {
    "long": listed("{year},{a},{n}"),
    "dates": listed("{a},{n},{year}-01-01", "Gebiet,Einwohner,Stichtag"),
    "mid-year": listed("{a},30/06/{year},{n}", "area,date,persons"),
    "with areas": listed("{year},{a},{i}7.5,{n}", "year,name,area_km2,pop"),
    "days of a spreadsheet": "date,area,n\n"
    + people("", "43466,{a},{n}")
    + people("", "43831,{a},{n}", AT_START[2020]),
    "births before": "name,BIRTHS2019,BIRTHS2020,POPESTIMATE2019,POPESTIMATE2020\n"
    + text((name, 510, 520, n, n + 100) for name, n in zip(NAMES, PEOPLE, strict=True)),
    "years as columns": wide(AT_START),
    "named columns": wide(f"POPESTIMATE{year}" for year in AT_START),
    "ends of years": wide(f"31.12.{year - 1}" for year in AT_START),
    "dates in words": wide(f"1 de enero de {year}" for year in AT_START),
    "title says end": wide((year - 1 for year in AT_START), "Population on 31 December\n"),
    "regions as columns": text([["year", *NAMES], *([year, *n] for year, n in AT_START.items())]),
    "flags": text(
        [
            ["", *(cell for name in NAMES for cell in (name, ""))],
            *(
                [f"31.12.{y - 1}", *(c for n in row for c in (n, "e"))]
                for y, row in AT_START.items()
            ),
        ]
    ),
}


@pytest.mark.parametrize("name", DATED)
def test_each_period_gets_the_population_at_its_start(name):
    counts = read(FLOWS, DATED[name])
    assert counts.periods == ("2019", "2020")
    np.testing.assert_array_equal(counts.population[0], [AT_START[2019], AT_START[2020]])


@pytest.mark.parametrize(
    "population",
    [
        people(),
        people(""),
        people("code,name,size", "{i},{a},{n}"),
        people("Population;Area", "{n:,}.0;{a}") + "227,850.0;Total\n9;Elsewhere\n",
        people(names=("ASTON", "brill", "Corfé", "04 Dover")),
        text([NAMES, PEOPLE]),
        people("Code,Name,All ages,0,1,2,90+", "E0{i},{a},{n},1{i},2{i},3{i},4{i}"),
        people('"x"', '"{a}" {n}'),
    ],
)
def test_one_population_serves_all_periods(population):
    assert (read(FLOWS, population).population == PEOPLE).all()


def test_the_date_can_be_switched():
    assert (
        read(FLOWS, DATED["long"], population_date="end").population[0, 0] == AT_START[2018]
    ).all()


def test_periods_without_a_population_are_left_out_with_a_word():
    population = people("year,region,population", "2020,{a},{n}")
    counts = read(FLOWS, population)
    assert counts.periods == ("2020",)
    assert any("'2019'" in note and "--population-date nearest" in note for note in counts.notes)
    assert read(FLOWS, population, population_date="nearest").periods == ("2019", "2020")


def test_moves_without_a_date_must_be_given_one():
    assert "--population-select" in problem(matrix(), DATED["long"])
    assert (read(matrix(), DATED["long"], population_select="year=2019").population == PEOPLE).all()


def test_a_region_without_a_population_is_named():
    population = people().replace("Dover", "Dovers")
    assert '--rename "Dovers=Dover" or --exclude Dover' in problem(FLOWS, population)
    assert (read(FLOWS, population, rename="Dovers=Dover").population == PEOPLE).all()
    assert_moves(read(long(), population, exclude="Dover"), MOVES[:3, :3], NAMES[:3])


def test_groups_meet_across_languages_and_follow_a_selection():
    flows = "from,to,sex,n\n" + "".join(
        long("", "{a},{b},{s},{n}", m, s=s) for s, m in SEXES.items()
    )
    rows = zip(NAMES, PEOPLE - 9000, PEOPLE, [9000] * 4, strict=True)
    population = "Land,Frauen,Insgesamt,Männer\n" + text(rows)
    np.testing.assert_array_equal(
        read(flows, population).population[:, 0], [[9000] * 4, PEOPLE - 9000]
    )
    assert (read(flows, population, select="sex=male").population == 9000).all()
    assert (read(long(), population).population == PEOPLE).all()
    assert_moves(read(flows, people()))


@pytest.mark.parametrize(
    ("flows", "population", "words"),
    [
        (FLOWS, people().replace("83150", "lots"), "people: In row 3, column 2"),
        (FLOWS, people() + "Aston,5\n", "'Aston' is there twice"),
        (FLOWS, people(names="WXYZ"), "names none of the regions"),
        (FLOWS, people("year,region,n", "1990,{a},{n}"), "--population-date nearest"),
        (FLOWS, people(counts=PEOPLE // 1000), "--population-unit 1000"),
        (FLOWS, people(row="{a},{n:,}"), "unquoted ','"),
        (FLOWS, FLOWS, "table of moves"),
        (FLOWS, matrix(), "table of moves"),
        (people(), FLOWS, "population"),
    ],
)
def test_faults_are_named(flows, population, words):
    assert words in problem(flows, population)
