"""Random counts, written in random styles, come back the same. Damage never raises."""

import csv
import io
import random

import numpy as np
import pytest

from socialfield.tables.read import UNFORESEEN
from tests.tables.tables import assert_moves, read, reading, with_totals

PLACES = ("Zürich", "NA", "Coruña, A", "St. Gallen", "L'Aquila", "Zone 7", "Île-de-France", "Ely")
HEADERS = (
    ("from", "to", "n", "year"),
    ("Herkunft", "Ziel", "Anzahl", "Jahr"),
    ("ORIGINE", "DESTINATION", "VALEUR", "ANNEE"),
)


def written(seed):
    """A file, its options, and the moves and names that it holds."""
    pick, generator = random.Random(seed), np.random.default_rng(seed)
    names = pick.sample(PLACES, size := pick.randint(3, len(PLACES)))
    years = range(2001, 2001 + pick.randint(1, 3))
    moves = np.round(np.exp(generator.uniform(0, 10, (len(years), size, size)))) * (
        1 - np.eye(size)
    )
    moves += pick.choice([0, 0.5]) * (moves > 0)
    marks = pick.choice([("", "."), ("", ","), (",", "."), (".", ","), (" ", ",")])

    def number(value):
        digits = f"{value:,.1f}".removesuffix(".0")
        return digits.translate({ord(","): marks[0], ord("."): marks[1]})

    has_totals = pick.random() < 0.4
    labels = [*names, pick.choice(["Total", "Insgesamt", "All"])] if has_totals else names
    cube = np.array([with_totals(each) for each in moves]) if has_totals else moves
    origin, destination, count, year = pick.choice(HEADERS)
    cells = [(i, j) for i, j in np.ndindex(cube.shape[1:]) if i != j]
    pick.shuffle(cells)
    layout = pick.choice(["long", "wide", "matrices"])
    if layout == "long":
        rows = [[origin, destination, count, year]]
        for t, when in enumerate(years):
            rows += [[labels[i], labels[j], number(cube[t, i, j]), when] for i, j in cells]
        order = pick.sample(range(4), 4)
        rows = [[row[k] for k in order] for row in rows]
    elif layout == "wide":
        rows = [[destination, origin, *years]]
        rows += [[labels[j], labels[i], *map(number, cube[:, i, j])] for i, j in cells]
    else:
        rows, nothing = [], pick.choice(["", "-", "0", "x"])
        corner, cube = pick.choice([(origin, cube), (destination, cube.swapaxes(1, 2))])
        for when, each in zip(years, cube, strict=True):
            rows += [[when], [corner, *labels]]
            for label, row in zip(labels, each, strict=True):
                rows.append([label, *(number(n) if n else nothing for n in row)])
    above = pick.choice([[], [["Table 4: moves, by area"], []]])
    below = pick.choice([[], [[], ["Source: the register"], ["1) Provisional."]]])
    csv.writer(file := io.StringIO(), delimiter=pick.choice(",;\t|")).writerows(
        above + rows + below
    )
    content = file.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return content, {"decimal": marks[1]}, moves, names


@pytest.mark.parametrize("seed", range(50))
def test_what_is_written_is_read(seed):
    content, options, moves, names = written(seed)
    found = reading(content)
    if found.counts is None:
        assert [d.option for d in found.decisions if d.taken is None] == ["decimal"], found.problem
    assert_moves(found.counts or read(content, **options), moves, names)


def damaged(seed):
    pick = random.Random(seed)
    content = bytearray(written(seed)[0][: pick.choice([40, 150, 600, 5000])])
    for _ in range(pick.randint(0, 6)):
        at = pick.randrange(len(content) + 1)
        content[at : at + pick.choice([0, 1, 20])] = pick.choice(
            [b"", b"\n", b",", b";;", b'"', b"7", b"\xff"]
        )
    return bytes(content)


def test_damage_gives_counts_or_a_reason():
    for seed in range(80):
        found = reading(damaged(seed))
        assert (found.counts is None) == bool(found.problem)
        assert UNFORESEEN not in found.problem, seed
