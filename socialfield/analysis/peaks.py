"""Find the peaks of a distribution, in a way that does not depend on the grid."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.line import positions

LEAST_SHARE = 0.01
_CAMP_WIDTH = 1 / 75  # of the scale; stragglers spread far wider than this are no camp
_DIP = 0.9  # two peaks are separate if the valley falls below this part of the lower one


class Peak(NamedTuple):
    """A peak, and the basin that reaches to the valleys on both sides."""

    position: float
    share: float  # the probability in the basin
    width: float  # the standard deviation within the basin
    basin: slice


def find_peaks(p: Floats, least_share: float = LEAST_SHARE) -> list[Peak]:
    """The peaks of one distribution from left to right. A flat distribution has none.

    A bump joins its neighbour if the valley between them is shallow, or if less than
    `least_share` of the people are near its summit.
    """
    if p.min() > _DIP * p.max():
        return []
    edges = _edges(p)
    while len(edges) > 1 and (weakest := _weakest_edge(p, edges, least_share)):
        del edges[weakest]
    return [_describe(p, slice(*ends)) for ends in zip(edges, [*edges[1:], len(p)], strict=True)]


def _edges(p: Floats) -> list[int]:
    """The first point of each basin."""
    slopes = np.diff(p)
    sloping = np.flatnonzero(slopes)
    rising = slopes[sloping] > 0
    return [0, *(sloping[1:][rising[1:] & ~rising[:-1]] + 1).tolist()]


def _weakest_edge(p: Floats, edges: list[int], least_share: float) -> int | None:
    """The index of an edge that does not part two real peaks, if there is one."""
    heights, shares = np.maximum.reduceat(p, edges), np.add.reduceat(p, edges)
    valleys = p[np.array(edges[1:]) - 1]
    shallowness = valleys / np.minimum(heights[:-1], heights[1:])
    if shallowness.max() > _DIP:
        return int(shallowness.argmax()) + 1
    weights = np.minimum(shares, heights * len(p) * _CAMP_WIDTH)
    lightest = int(weights.argmin())
    if weights[lightest] >= least_share:
        return None
    left, right = np.concatenate([[-1], valleys, [-1]])[lightest : lightest + 2]
    return lightest if left > right else lightest + 1


def _describe(p: Floats, basin: slice) -> Peak:
    x, weights = positions(len(p))[basin], p[basin]
    share = weights.sum()
    # The centre of the summit, not its highest point: a peak may straddle two grid points.
    # It is cut at one level on both sides, even where the basin ends high up.
    level = min(max(0.25 * weights.max(), weights[0], weights[-1]), 0.999 * weights.max())
    summit = np.maximum(weights - level, 0.0)
    variance = weights @ (x - weights @ x / share) ** 2 / share
    return Peak(float(summit @ x / summit.sum()), float(share), float(variance**0.5), basin)
