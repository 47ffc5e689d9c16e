"""How much the estimated error of a step matters.

There are two parts. The bulk part bounds the L1 error of p. The tail part holds log p, relative to
its depth, at points that carry no weight now but may regrow.
"""

import math

from socialfield.arrays import Floats

from .jit import inlined, reassociated

TAIL_WEIGHT = 0.3
TAIL_DEPTH = 20.0


@inlined
def per_depth(y: float) -> float:
    """What turns an error of y = log p into one that is absolute near 0 and relative far below."""
    return TAIL_DEPTH / (TAIL_DEPTH + abs(y))


@reassociated
def weighted_error(y: Floats, deviation: Floats, bulk: Floats, tails: Floats) -> float:
    """The worst group's error under the given weights, or infinity if the step broke down."""
    groups, points = y.shape
    worst = 0.0
    for a in range(groups):
        in_bulk = in_tails = 0.0
        for j in range(points):
            # A point that has just filled rose from log 0, which no weight could make up for.
            size, limit = abs(deviation[a, j]), 100 + abs(y[a, j])
            size = limit if size > limit else size
            in_bulk += bulk[a, j] * size
            in_tails += (tails[a, j] * size) ** 2
        error = in_bulk + TAIL_WEIGHT * math.sqrt(in_tails / points)
        if not error < math.inf:
            return math.inf
        worst = max(worst, error)
    return worst
