"""Numbers that describe distributions. Each takes probabilities as [..., group, point]."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from socialfield.arrays import Floats, as_probabilities
from socialfield.theory.spaces import positions, spacing


def positive_part(P: Floats) -> Floats:
    """P without the negative values that memory can cause, for what has no meaning with them."""
    return P if P.min() >= 0 else as_probabilities(P)


def means(P: Floats) -> Floats:
    """Each group's mean opinion."""
    return P @ positions(P.shape[-1])


def spreads(P: Floats) -> Floats:
    """Each group's standard deviation."""
    P = positive_part(P)
    offsets = positions(P.shape[-1]) - means(P)[..., None]
    variances: Floats = (P * offsets**2).sum(axis=-1)
    return np.sqrt(variances)


def pair_overlaps(P: Floats) -> Floats:
    """The probability that two groups have in common, as [..., group, group]."""
    shared: Floats = np.minimum(P[..., :, None, :], P[..., None, :, :]).sum(axis=-1)
    return shared


def overlap(P: Floats) -> Floats:
    """The mean overlap of all pairs of groups. A lone group overlaps itself wholly."""
    P, groups = positive_part(P), P.shape[-2]
    pairs = list(combinations(range(groups), 2)) or [(0, 0)]
    shared = [np.minimum(P[..., a, :], P[..., b, :]).sum(axis=-1) for a, b in pairs]
    mean: Floats = sum(shared[1:], shared[0]) / len(pairs)
    return mean


def misplaced_share(P: Floats, other: Floats) -> Floats:
    """The share of each group that must move to turn `P` into `other`: half their L1 distance."""
    share: Floats = 0.5 * np.abs(P - other).sum(axis=-1)
    return share


def on_fewer_points(P: Floats, points: int) -> Floats:
    """Each point's probability, spread evenly over its cell, and gathered in a coarser grid's."""
    if points == (count := P.shape[-1]):
        return P
    borders = positions(points)[1:] - spacing(points) / 2
    cell, part = np.divmod((borders - positions(count)[0]) / spacing(count) + 0.5, 1)
    cells = cell.astype(int)
    below = P.cumsum(axis=-1)[..., cells] - (1 - part) * P[..., cells]
    coarse: Floats = np.diff(below, axis=-1, prepend=0, append=P.sum(axis=-1, keepdims=True))
    return coarse


def travel(P: Floats, other: Floats) -> Floats:
    """How far each group's members must move on average to turn `P` into `other`.

    This Wasserstein distance is nearly blind to a peak that only sharpens.
    """
    distance: Floats = np.abs((P - other).cumsum(axis=-1)).sum(axis=-1) * spacing(P.shape[-1])
    return distance


def share_away(P: Floats, preferred: Sequence[float]) -> Floats:
    """The share of each group that is nearer to another group's preference than to its own."""
    gaps = np.abs(positions(P.shape[-1]) - np.array(preferred)[:, None])
    share: Floats = (P * (gaps > gaps.min(axis=0) + 1e-12)).sum(axis=-1)
    return share
