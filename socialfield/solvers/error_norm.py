"""How much the estimated error of a step matters."""

import math

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp
from socialfield.compiled.jit import kernel, summing_kernel
from socialfield.solvers.workspace import total

TAIL_WEIGHT = 0.3
TAIL_DEPTH = 20.0


@kernel
def step_error(y: Floats, deviation: Floats, remembered: Floats, scratch: Floats) -> float:
    """The worst group's error, or infinity if the step broke down.

    It has three parts: the error in log p weighted by p, which bounds the L1 error; the mass
    gained or lost; and the error of the tails relative to their depth, since they may regrow.
    `remembered` is the share of a tail's error that its inflow does not wash out.
    """
    groups, points = y.shape
    weight, tails = scratch[0], scratch[1]
    worst = 0.0
    for a in range(groups):
        for j in range(points):
            tails[j] = exp(y[a, j])
        leak = total(tails) - 1
        for j in range(points):
            # The larger of the two estimates of p, in case this one fell through the floor.
            weight[j] = exp(y[a, j] - min(deviation[a, j], 0.0))
        for j in range(points):
            tails[j] = remembered[a, j] * deviation[a, j] / (1 - min(y[a, j], 0.0) / TAIL_DEPTH)
        squared = leak * leak + _sum_of_squares(weight, deviation[a], tails)
        if not squared < math.inf:
            return math.inf
        worst = max(worst, squared)
    return math.sqrt(worst)


@summing_kernel
def _sum_of_squares(weight: Floats, deviation: Floats, tails: Floats) -> float:
    bulk = tail = 0.0
    for j in range(len(weight)):
        bulk += weight[j] * min(deviation[j] * deviation[j], 1.0)
        tail += tails[j] * tails[j]
    return bulk + tail * TAIL_WEIGHT**2 / len(weight)
