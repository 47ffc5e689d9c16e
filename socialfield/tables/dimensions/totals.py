"""Totals among regions and groups, found by their numbers."""

from itertools import combinations, compress

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.tables.dimensions.values import Values
from socialfield.tables.labels import words
from socialfield.tables.layouts.table import Dimension
from socialfield.tables.notes import Notes, listed

_MOST_PARTS = 10
_MOST_CELLS = 20_000_000
_PROBES = 12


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


def without_sums(
    values: Values, pair: tuple[Dimension, Dimension], regions: list[str], notes: Notes
) -> list[str]:
    """The regions that still have cells, without those that are sums of others."""
    table = values.table
    present = {label for side in pair for label in table.labels(side)}
    regions = [name for name in regions if name in present]
    notes.check_size(1, 1, size := len(regions))
    flat = table.indices(pair[0], regions) * size + table.indices(pair[1], regions)
    pooled = np.bincount(flat, np.nan_to_num(values.unchecked()).clip(0), size**2).astype(float)
    pooled, kept = pooled.reshape(size, size), np.ones(size, dtype=bool)
    for k in (k for k, name in enumerate(regions) if words.ALSO_AN_ANSWER.whole(name)):
        if _holds_the_others(pooled, k) and notes.leaves_out([regions[k]], "as totals"):
            kept[k] = False
    while kept.sum() > 2:
        moves = pooled[kept][:, kept]
        found = {k for each in (moves, moves.T) for k in _grand_total(each) | _subtotals(each)}
        totals = np.flatnonzero(kept)[sorted(found)]
        why = f"as sums of other {notes.noun}s"
        if not (found and notes.leaves_out([regions[k] for k in totals], why)):
            break
        kept[totals] = False
    regions = list(compress(regions, kept))
    if suspects := [
        x for x in regions if words.is_summary(x) and not words.ALSO_AN_ANSWER.whole(x)
    ]:
        if not notes.given("totals"):
            reason = (
                f"{listed(suspects)} may be a total, but is not the sum of other {notes.noun}s."
            )
            raise notes.ask("totals", reason)
        if notes.leaves_out(suspects, "as totals"):
            return [name for name in regions if name not in suspects]
    return regions


def _holds_the_others(matrix: Floats, k: int) -> bool:
    """Whether row `k` and column `k` are large enough to be totals, where they have counts."""
    rest = np.delete(np.delete(matrix, k, axis=0), k, axis=1)
    # A total may leave out the diagonal, but then it is the exact sum of the remaining cells.
    enough = [
        (_agrees(line, square) | (line >= square.sum(axis=0)))[square.any(axis=0)]
        for line, square in ((np.delete(matrix[k], k), rest), (np.delete(matrix[:, k], k), rest.T))
        if line.any()
    ]
    return not enough or bool(np.concatenate(enough).sum() > 0.7 * sum(map(len, enough)))


def _grand_total(matrix: Floats) -> set[int]:
    """The largest row, if it is the sum of all others."""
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
