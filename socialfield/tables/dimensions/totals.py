"""Totals among regions and groups, found by their names or by their numbers."""

from itertools import combinations

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.tables.labels import words
from socialfield.tables.labels.names import Aliases, Naming, folded
from socialfield.tables.notes import Notes

_MOST_PARTS = 10
_MOST_CELLS = 20_000_000
_PROBES = 12


def drop_totals(sides: list[Naming], aliases: list[Aliases], notes: Notes) -> None:
    """A name such as 'Total agreement' on both sides stays, to be judged by its numbers."""
    on_both = set(map(folded, sides[0].values())) & set(map(folded, sides[1].values()))
    totals = [
        (found, label)
        for found, other in zip(sides, aliases, strict=True)
        for label, name in found.items()
        if any(map(words.is_summary, (name, *other[label])))
        and (folded(name) not in on_both or any(map(words.is_only_summary, (name, *other[label]))))
    ]
    if totals and notes.leaves_out([label for _, label in totals], "as totals"):
        for found, label in totals:
            del found[label]


def _adds_up(total: Floats, parts: Floats, terms: int | Integers) -> Booleans:
    """Allows for rounding, but by at most 0.5 %, or small counts would add up by chance."""
    slack = np.minimum(0.005 * total, 5 * np.sqrt(terms) + 1e-4 * total)
    close: Booleans = np.abs(total - parts) <= slack
    return close


def total_among(key: Integers, label: Integers, values: Floats) -> tuple[int | None, bool]:
    """The label whose values are a sum of other labels' values, and whether exactly of all."""
    shape = (int(key.max()) + 1, int(label.max()) + 1)
    if shape[1] < 3 or shape[0] * shape[1] > _MOST_CELLS:
        return None, False
    grid = np.zeros(shape)
    grid[key, label] = values
    known = ~np.isnan(grid).any(axis=1)
    grid = grid[known]
    top = int(grid.sum(axis=0).argmax())
    grid = grid[grid[:, top] > 0]
    if len(grid) < 2:
        return None, False
    others = tuple(k for k in range(shape[1]) if k != top and grid[:, k].any())
    subsets = [others]
    if len(others) <= _MOST_PARTS:
        subsets += [s for size in range(2, len(others)) for s in combinations(others, size)]
    for subset in subsets if len(others) > 1 else []:
        sample = grid[:: max(len(grid) // 500, 1)]
        if _adds_up(sample[:, top], sample[:, subset].sum(axis=1), len(subset)).mean() > 0.9:
            return top, bool(known.all() and np.allclose(grid[:, top], grid[:, others].sum(axis=1)))
    return None, False


def summed_regions(moves: Floats) -> list[int]:
    """The regions that are the sum of all others, or of their neighbours."""
    found = set()
    for matrix in (moves, moves.T):
        found |= _grand_total(matrix) | _subtotals(matrix)
    return sorted(found)


def _grand_total(matrix: Floats) -> set[int]:
    top = int(matrix.sum(axis=1).argmax())
    rest = np.delete(np.delete(matrix, top, axis=0), top, axis=1)
    total = np.delete(matrix[top], top)
    if (total > 0).sum() < 3 and not (len(rest) == 2 and matrix[top, top] == rest.sum() > 40):
        return set()
    return {top} if _agrees(total, rest)[total > 0].mean() > 0.7 else set()


def _agrees(total: Floats, square: Floats) -> Booleans:
    """Whether it is the sum of each column, with the diagonal or without."""
    sums, terms = square.sum(axis=0), len(square)
    return _adds_up(total, sums, terms) | _adds_up(total, sums - square.diagonal(), terms)


def _subtotals(matrix: Floats) -> set[int]:
    """Rows that are the sum of a run of rows just above or below, in the columns outside it."""
    size, found = len(matrix), set()
    running = np.vstack([np.zeros(size), matrix.cumsum(axis=0)])
    ends = np.arange(size)
    for row in range(size if size > 5 else 0):
        filled = np.flatnonzero(matrix[row])
        probes = filled[:: max(len(filled) // _PROBES, 1)]
        low, high = np.where(ends < row, ends, row + 1), np.where(ends < row, row, ends + 1)
        sums = running[:, probes][high] - running[:, probes][low]
        outside = ((probes < low[:, None]) | (probes >= high[:, None])) & (probes != row)
        agrees = (_adds_up(matrix[row, probes], sums, 1) | ~outside).all(axis=1)
        for k in np.flatnonzero(agrees & (outside.sum(axis=1) >= 3) & (high - low > 1)):
            columns = ((ends < low[k]) | (ends >= high[k])) & (ends != row)
            total, parts = matrix[row, columns], (running[high[k]] - running[low[k]])[columns]
            # Check the run's own columns too: flows in proportion to sizes 1, 2 and 3 also add up.
            run = slice(low[k], high[k])
            inner, own = matrix[row, run], matrix[run, run]
            fits = (inner == 0) | _agrees(inner, own)
            if fits.all() and total.sum() >= 100 and _adds_up(total, parts, high[k] - low[k]).all():
                found.add(row)
    return found
