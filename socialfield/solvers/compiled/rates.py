"""`theory.rates.UtilityRates` on the line, as compiled code reads them.

The exponential kernel is decay^|j - i|, so a sum over the line is one recursion each way.
"""

import math
from typing import NamedTuple

from socialfield.arrays import Floats
from socialfield.theory.kernels import exponential
from socialfield.theory.rates import UtilityRates

from .jit import inlined


class LineRates(NamedTuple):
    """The fields are those of `UtilityRates`."""

    exp_u: Floats  # at least e^-181 within a scenario's limits, so its inverse is finite
    exp_minus_u: Floats
    decay: float
    dx: float
    spontaneous: Floats
    imitation: Floats
    avoidance: Floats


def line_rates(rates: UtilityRates) -> LineRates:
    assert rates.kernel.k is exponential  # any other would be taken for it
    dx = rates.dx
    processes = rates.spontaneous, rates.imitation, rates.avoidance
    return LineRates(
        rates.exp_u, 1 / rates.exp_u, math.exp(-dx / rates.kernel.reach), dx, *processes
    )


@inlined
def meet(alone: float, by_group: Floats, p: Floats, out: Floats) -> bool:
    """out = alone + by_group @ p: a group's attraction or repulsion. False if it is always 0."""
    groups, points = p.shape
    active = alone > 0
    for j in range(points):
        out[j] = alone
    for b in range(groups):
        rate = by_group[b]
        if rate > 0:
            active = True
            for j in range(points):
                out[j] += rate * p[b, j]
    return active
