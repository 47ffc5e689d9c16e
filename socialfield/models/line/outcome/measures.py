"""Numbers that describe distributions, as [..., group, point], and their peaks on any grid."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise
from operator import truediv
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats, as_probabilities
from socialfield.theory.spaces import LOWEST, positions, spacing

# What counts as a peak, for smooth runs and for individuals.
LEAST_SHARE = 0.01
DIP = 0.9  # two peaks are separate if the valley falls below this part of the lower one
BROAD = 0.17  # a peak as wide as this is no gathering
SAME_PLACE = 0.4  # two peaks are in one place within this part of their width
NEAR = 0.1  # people within this distance of a summit are at it

_CAMP_WIDTH = 1 / 75  # of the scale; stragglers spread far wider than this are no camp
_GATHERED = 0.9  # the part of a basin's people that must be near, for all to count as at its summit
_LOPSIDED = 0.03
_NOBODY = 1e-90


def positive_part(P: Floats) -> Floats:
    """P without the negative values that memory can cause, for what has no meaning with them."""
    return P if P.item(P.argmin()) >= 0 else as_probabilities(P)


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
    """The share of each group that is nearer to another group's preference than to its own.

    `preferred` may go on beyond the groups of `P`.
    """
    gaps = np.abs(positions(P.shape[-1]) - np.array(preferred)[:, None])
    share: Floats = (P * (gaps[: P.shape[-2]] > gaps.min(axis=0) + 1e-12)).sum(axis=-1)
    return share


class Peak(NamedTuple):
    """A peak, and the basin that reaches to the valleys on both sides."""

    position: float
    share: float  # the probability in the basin
    width: float  # the standard deviation within the basin
    basin: slice
    centre: float  # of its upper part; the position too, unless a shoulder drags it off the summit


def find_peaks(p: Floats, least_share: float = LEAST_SHARE) -> list[Peak]:
    """The peaks of one distribution from left to right. A flat distribution has none.

    A bump joins its neighbour if the valley between them is shallow, or if less than
    `least_share` of the people are near its summit.
    """
    if p[p.argmin()] > DIP * p[p.argmax()]:
        return []
    edges = _edges(p)
    if len(edges) > 1:
        _join_bumps(p, edges, least_share)
    return [_describe(p, slice(*ends)) for ends in pairwise([*edges, len(p)])]


def is_condensed(p: Floats) -> bool:
    """Whether most of the scale is empty, as imitation alone leaves it in the end."""
    return bool(2 * np.count_nonzero(p < _NOBODY) > len(p))


def points_near(peak: Peak, points: int, reach: float) -> slice:
    """The part of a peak's basin within `reach` of its summit, or within a step of the grid."""
    centre, steps = (peak.position - LOWEST) / spacing(points), max(reach / spacing(points), 1)
    first, last = math.ceil(centre - steps - 1e-9), math.floor(centre + steps + 1e-9)
    return slice(max(first, peak.basin.start), min(last + 1, peak.basin.stop))


def share_at(p: Floats, peak: Peak, reach: float = NEAR) -> float:
    """The share of `p` that is at a peak: its whole basin, unless much of that is far away."""
    whole, near = (float(p[part].sum()) for part in (peak.basin, points_near(peak, len(p), reach)))
    return whole if near >= _GATHERED * whole else near


def is_gathered(p: Floats, peak: Peak) -> bool:
    """Whether nearly all of `p` in the basin of a peak is near its summit."""
    return share_at(p, peak) == float(p[peak.basin].sum())


def _edges(p: Floats) -> list[int]:
    """The first point of each basin."""
    slopes = p[1:] - p[:-1]
    (sloping,) = slopes.nonzero()
    rising = slopes[sloping] > 0
    return [0, *(point + 1 for point in sloping[1:][rising[1:] > rising[:-1]].tolist())]


def _join_bumps(p: Floats, edges: list[int], least_share: float) -> None:
    """Remove, weakest first, the edges that do not part two real peaks."""
    # Lists, since on so few numbers a call to NumPy costs more than its work.
    heights: list[float] = np.maximum.reduceat(p, edges).tolist()
    shares: list[float] = np.add.reduceat(p, edges).tolist()
    valleys = [p.item(edge - 1) for edge in edges[1:]]  # valley i lies right of basin i
    while valleys:
        shallowness = list(map(truediv, valleys, map(min, heights, heights[1:])))
        if (shallowest := max(shallowness)) > DIP:
            i = shallowness.index(shallowest)
        else:
            weights = list(map(min, shares, (height * len(p) * _CAMP_WIDTH for height in heights)))
            if (least := min(weights)) >= least_share:
                return
            lightest = weights.index(least)
            left, right = [-1, *valleys, -1][lightest : lightest + 2]
            i = lightest - 1 if left > right else lightest
        heights[i : i + 2] = [max(heights[i : i + 2])]
        shares[i : i + 2] = [shares[i] + shares[i + 1]]
        del valleys[i], edges[i + 1]


def _describe(p: Floats, basin: slice) -> Peak:
    x, weights = positions(len(p))[basin], p[basin]
    share = float(weights.sum())
    # The centre of the summit, not its highest point: a peak may straddle two grid points.
    # It is cut at one level on both sides, even where the basin ends high up.
    highest = weights.argmax()
    top = weights.item(highest)
    level = min(max(0.25 * top, weights.item(0), weights.item(-1)), 0.999 * top)
    position = centre = _centre_above(level, x, weights)
    if abs(centre - x.item(highest)) > _LOPSIDED and np.interp(centre, x, weights) < 0.75 * top:
        position = _centre_above(max(level, DIP * top), x, weights)
    offsets = x - np.vecdot(weights, x) / share
    variance = float(np.vecdot(weights, offsets * offsets)) / share
    return Peak(position, share, variance**0.5, basin, centre)


def _centre_above(level: float, x: Floats, weights: Floats) -> float:
    summit = np.maximum(weights - level, 0.0)
    return float(np.vecdot(summit, x) / summit.sum())
