"""One small truth, and ways to write it down and read it back."""

import numpy as np

from socialfield.tables.notes import Limits
from socialfield.tables.read import Source, read_tables

NAMES = ("Aston", "Brill", "Corfe", "Dover")
MOVES = np.array([[0, 1203, 57, 310], [988, 0, 2450, 41], [73, 1876, 0, 612], [265, 19, 704, 0]])
PEOPLE = np.array([51200, 83150, 64020, 29480])
PAIRS = [(i, j) for i in range(4) for j in range(4) if i != j]
# Years and sexes differ, so that a mix-up shows.
YEARS = {2019: MOVES, 2020: MOVES + 7 * (MOVES > 0)}
SEXES = {"male": MOVES // 3, "female": MOVES - MOVES // 3}


def long(header="from,to,count", row="{a},{b},{n}", moves=MOVES, names=NAMES, **more):
    """`a` and `b` are names, `i` and `j` codes from 1, `k` the row's number and `n` the count."""
    rows = (
        row.format(a=names[i], b=names[j], i=i + 1, j=j + 1, k=k + 1, n=moves[i, j], **more)
        for k, (i, j) in enumerate(PAIRS)
    )
    return "".join(f"{line}\n" for line in (header, *rows) if line)


def grid(moves=MOVES, names=NAMES, corner="", diagonal=""):
    rows = [[name, *row] for name, row in zip(names, moves.tolist(), strict=True)]
    for k, row in enumerate(rows):
        row[k + 1] = row[k + 1] or diagonal
    return [[corner, *names], *rows]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def matrix(*args, **more):
    return text(grid(*args, **more))


def with_totals(moves):
    """With a last row and a last column of sums."""
    moves = np.column_stack([moves, moves.sum(axis=1)])
    return np.vstack([moves, moves.sum(axis=0)])


def people(header="region,population", row="{a},{n}", counts=PEOPLE, names=NAMES, **more):
    rows = (row.format(a=a, i=i + 1, n=counts[i], **more) for i, a in enumerate(names))
    return "".join(f"{line}\n" for line in (header, *rows) if line)


def reading(flows, population=None, limits=None, **options):
    def source(name, content):
        return Source(name, content.encode() if isinstance(content, str) else content)

    second = None if population is None else source("people", population)
    return read_tables(source("flows", flows), second, options, limits or Limits())


def read(flows, population=None, **options):
    found = reading(flows, population, **options)
    assert found.counts, found.problem
    return found.counts


def problem(flows, population=None, **options):
    found = reading(flows, population, **options)
    assert found.counts is None, (found.counts, found.counts.moves, found.counts.notes)
    return found.problem


def assert_moves(counts, expected=MOVES, names=NAMES):
    """Regions may come in any order."""
    assert sorted(counts.regions) == sorted(names), counts.notes
    order = [counts.regions.index(name) for name in names]
    moves, expected = counts.moves[:, :, order][..., order], np.array(expected, dtype=float)
    assert moves.size == expected.size, (counts, counts.notes)
    np.testing.assert_array_equal(moves.reshape(expected.shape), expected, str(counts.notes))
