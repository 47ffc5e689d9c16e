"""One small class that was asked three times, and ways to write it down."""

import csv
import io

import numpy as np

SCALE = ("Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree")
FRUIT = ("Pear", "Fig", "Plum", "Apple", "Lime")
DIGITS = "12345"
SIZE = 28
_RNG = np.random.default_rng(7)
ANSWERS = np.clip(_RNG.integers(0, 5, (SIZE, 1)) + _RNG.integers(-1, 2, (SIZE, 3)), 0, 4)
OTHER = _RNG.integers(0, 5, (SIZE, 2))  # another question
PUPILS = [f"{a} {b}" for a in ("Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus") for b in "KLMN"]


def changes(wave=0, without=()):
    """As [earlier, later], with those who stayed on the diagonal."""
    table = np.zeros((5, 5))
    for k, answers in enumerate(ANSWERS):
        table[answers[wave], answers[wave + 1]] += k not in without
    return table


def cells(template, k, names, wave=0):
    """`a`, `b`, `c` are the answers and `w` that of this wave; `x`, `y` another question's."""
    a, b, c, x, y = (names[i] for i in (*ANSWERS[k], *OTHER[k]))
    first, last = PUPILS[k].split()
    own = {"k": k + 1, "id": 40_000 + k * 7919 % 1000, "first": first, "last": last}
    own |= {"name": PUPILS[k], "mail": f"{first}.{last}@school.example".lower()}
    own |= {"sex": "fm"[k % 3 % 2], "age": 15 + k % 3, "score": 40 + k * 13 % 55, "m": 10 + k}
    own |= {"pet": ("cat", "dog", "none")[k * 5 % 3], "w": (a, b, c)[wave], "v": (x, y, x)[wave]}
    return [cell.format(a=a, b=b, c=c, x=x, y=y, **own) for cell in template.split("|")]


def rows(header, template, names=SCALE):
    """A row a person. '|' parts the cells."""
    head = [line.split("|") for line in header.splitlines()]
    return head + [cells(template, k, names) for k in range(SIZE)]


def long_rows(header, template, waves, names=SCALE):
    """A row a person and wave, with the waves as `t`, one below the other."""
    return [header.split("|")] + [
        cells(template.replace("{t}", wave), k, names, t)
        for t, wave in enumerate(waves)
        for k in range(SIZE)
    ]


def saved(lines, separator=","):
    csv.writer(file := io.StringIO(), delimiter=separator).writerows(lines)
    return file.getvalue()


def wide(header, template, names=SCALE, separator=","):
    return saved(rows(header, template, names), separator)


def tall(header, template, waves, names=SCALE):
    return saved(long_rows(header, template, waves, names))


def assert_changes(counts, names=SCALE, expected=None):
    """The moves, and as the population everybody who answered twice."""
    expected = np.array([changes()] if expected is None else expected)
    assert sorted(counts.regions) == sorted(names), counts.notes
    order, pooled = [counts.regions.index(name) for name in names], counts.pooled()
    moves = pooled.moves[0][:, order][:, :, order]
    np.testing.assert_array_equal(moves, expected * (1 - np.eye(5)), str(counts.notes))
    np.testing.assert_array_equal(pooled.population[0][:, order], expected.sum(axis=2))
