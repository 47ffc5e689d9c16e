"""Our own numbers, in the forms in which statistical offices publish theirs."""

import numpy as np

from tests.tables.tables import (
    MOVES,
    NAMES,
    PAIRS,
    PEOPLE,
    SEXES,
    YEARS,
    assert_moves,
    long,
    people,
    problem,
    read,
    text,
    with_totals,
)

BOTH = list(YEARS.values())
CODES = ("AT", "BE", "NO", "IN")
SUMS = with_totals(MOVES)


def test_eurostat_tsv():
    rows = [
        f"A,{(*CODES, 'TOTAL')[i]},NR,{sex},{CODES[j]}\t{n} \t{n + 7} p\t: \n"
        for sex, moves in {"F": SEXES["female"], "M": SEXES["male"], "T": MOVES}.items()
        for (i, j), n in np.ndenumerate(with_totals(moves)[:, :4])
        if i != j
    ]
    flows = "freq,partner,unit,sex,geo\\TIME_PERIOD\t2019 \t2020 \t2021 \n" + "".join(rows)
    assert "--origin partner or --origin geo" in problem(flows)
    counts = read(flows, origin="partner", select="sex=T")
    assert counts.periods == ("2019", "2020")
    assert_moves(counts, BOTH, CODES)


def test_eurostat_sdmx():
    head = "DATAFLOW,LAST UPDATE,freq,partner,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    row = "ESTAT:MIGR(1.0),12/03/2024 23:00:00,A,{a},NR,{b},{year},{n},"
    flows = head + "".join(long("", row, m, CODES, year=y) for y, m in YEARS.items())
    population = "freq,unit,age,sex,geo\\TIME_PERIOD\t2019 \t2020 \n" + "".join(
        people("", "A,NR,{age},T,{a}\t{n} b\t{n} ", PEOPLE // part, CODES, age=age)
        for age, part in (("Y_LT15", 5), ("TOTAL", 1))
    )
    counts = read(flows.replace("1203,", "1203,e"), population, destination="geo")
    assert_moves(counts, BOTH, CODES)
    assert (counts.population == PEOPLE).all()


def test_ons_by_age_and_sex():
    codes = [f"E0600000{k}" for k in range(4)]
    parts = [(age, sex) for age in (0, 1, 2) for sex in "FM"]
    flows = "OutLA,InLA,Age,Sex,Moves\n" + "".join(
        long("", "{a},{b},{age},{sex},{n}", MOVES / 8 + 0.0625 * k, codes, age=age, sex=sex)
        for k, (age, sex) in enumerate(parts)
    )
    total = (MOVES * 0.75 + 15 * 0.0625) * (MOVES > 0)
    assert_moves(read(flows).pooled(), total, codes)
    assert_moves(read(flows, group="none"), total, codes)


def test_ons_with_ages_as_columns():
    rows = ((NAMES[i], NAMES[j], "F", 2022, *[MOVES[i, j]] * 3) for i, j in PAIRS)
    flows = "outla,inla,sex,year,Age_0,Age_1,Age_2\n" + text(rows)
    assert_moves(read(flows).pooled(), 3 * MOVES)


def test_insee_with_communes_of_one_name():
    names = ("Saint-Denis", "Somme", "Saint-Denis", "Évry")
    head = "CODGEO;LIBGEO;DCRAN;L_DCRAN;NBFLUX_C20_POP01P"
    flows = long(head, "0100{j};{b};0100{i};{a};{n}.25", names=names)
    expected = ("Saint-Denis (01001)", "Somme", "Saint-Denis (01003)", "Évry")
    counts = read(flows, people("CODGEO;P20_POP", "100{i};{n}"))
    assert_moves(counts, MOVES + 0.25 * (MOVES > 0), expected)
    assert counts.population[0, 0, counts.regions.index(expected[2])] == PEOPLE[2]


def test_istat_with_the_country_among_its_regions():
    names = (*NAMES, "Italia")
    head = (
        "ITTER107_A,Territorio di origine,ITTER107_B,Territorio di destinazione,"
        "SEXISTAT1,Sesso,TIME,Seleziona periodo,Value,Flag Codes,Flags\n"
    )
    flows = head + "".join(
        f'"IT{i}","{names[i]}","IT{j}","{names[j]}","9","totale","{year}","{year}",{n},,\n'
        for year, moves in YEARS.items()
        for (i, j), n in np.ndenumerate(with_totals(moves))
    )
    assert_moves(read(flows), BOTH)


def test_ine_with_points_between_thousands():
    names = ("02 Albacete", "01 Araba/Álava", "15 Coruña, A", "07 Balears, Illes", "Total Nacional")
    flows = "Sexo;Provincia de destino;Provincia de origen;Periodo;Total\n" + "".join(
        f"Ambos sexos;{names[j]};{names[i]};{year};"
        + (f"{n:,}".replace(",", ".") if n else '""')
        + "\n"
        for year in (2020, 2019)
        for (i, j), n in np.ndenumerate(with_totals(YEARS[year]))
    )
    assert_moves(read(flows.encode("latin-1")), BOTH, names[:4])


def test_scb_with_sides_in_the_labels():
    names = [f"0{k + 1} {name} län" for k, name in enumerate(NAMES)]
    flows = (
        '"Inrikes omflyttning efter län, kön och år"\n\n"region","region ","kön","2019","2020"\n'
        + "".join(
            f'"{names[j]} (Inflyttningslän)","{names[i]} (Utflyttningslän)",'
            f'"{sex}",{m[i, j]},{m[i, j] * 2}\n'
            for sex, m in zip(("män", "kvinnor"), SEXES.values(), strict=True)
            for i, j in np.ndindex(4, 4)
        )
    )
    counts = read(flows.encode("cp1252"))
    assert counts.groups == ("män", "kvinnor")
    assert_moves(counts.pooled(), [MOVES, 2 * MOVES], names)


def test_irs_with_totals_under_codes():
    lines = ["y1_statefips,y2_statefips,y2_state,y2_state_name,n1,n2,AGI"]
    for i, own in enumerate(CODES):
        totals = {
            96: "Total Migration-US and Foreign",
            97: "Total Migration-US",
            98: "Total Migration-Foreign",
        }
        rows = [(code, own, f"{own} {name}", SUMS[i, 4]) for code, name in totals.items()]
        rows += [(97, own, f"{own} Total Migration-Same State", 5000), (57, "FR", "Foreign", 30)]
        rows += [(i + 1, own, f"{own} Non-migrants", PEOPLE[i] - SUMS[i, 4])]
        rows += [(j + 1, CODES[j], NAMES[j], MOVES[i, j]) for j in range(4) if j != i]
        lines += [f"{i + 1},{c},{s},{name},{n // 2},{n},{n * 41}" for c, s, name, n in rows]
    flows = "\n".join(lines).replace(",9,19,779", ",-1,-1,-1")
    assert "--count n1 or --count n2" in problem(flows)
    assert "--missing -1" in problem(flows, count="n2")
    assert_moves(
        read(flows, count="n2", missing="-1"), np.where(MOVES == 19, np.nan, MOVES), "1234"
    )


def test_census_bureau_with_margins_of_error():
    def row(j):
        cells = [(MOVES[i, j], "+/- 15") if i != j else ("N/A", "N/A") for i in range(4)]
        return [NAMES[j], SUMS[4, j], "+/- 40", *(cell for pair in cells for cell in pair)]

    head = [
        ["Current residence in", "Different state of residence 1 year ago", *[""] * 9],
        ["", "Total", "", *(cell for name in NAMES for cell in (name, ""))],
        ["", *["Estimate", "MOE"] * 5],
    ]
    rows = [
        ["Table 1. Flows: 2021"],
        *head,
        row(0),
        row(1),
        [],
        *head,
        row(2),
        row(3),
        ["N/A: none"],
    ]
    counts = read(text(rows))
    assert counts.periods == ("2021",)
    assert_moves(counts)


def test_destatis_flat_file():
    parts = ("code", "attribute_code", "attribute_label")
    variables = ";".join(f"{k}_variable_{part}" for k in (1, 2) for part in parts)
    head = f"statistics_code;time_code;time;{variables};value;value_unit;value_q\n"
    row = "12711;JAHR;{year};DLANDZ;0{j};{b};DLANDH;0{i};{a};{n};Anzahl;e"
    flows = head + "".join(long("", row, moves, year=year) for year, moves in YEARS.items())
    assert "--origin 1_variable_attribute_label or" in problem(flows)
    assert_moves(read(flows, origin="2_variable_attribute_label"), BOTH)
