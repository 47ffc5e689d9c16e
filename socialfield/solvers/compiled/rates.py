"""`theory.rates.UtilityRates` on the line, as compiled code reads them.

The exponential kernel is decay^|j - i|, so a sum over the line is one recursion each way. Any
other kernel, or a second utility, makes the rates "general", and a sum then costs O(points^2).
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.rates import UtilityRates

from .jit import inlined

WEIGHTS, ARRIVING_ALONE, LEAVING_ALONE = range(3)
_NOT_GENERAL = np.empty((0, 0, 0))


class LineRates(NamedTuple):
    """The fields are those of `UtilityRates`."""

    exp_u: Floats  # at least e^-181 within a scenario's limits, so its inverse is finite
    exp_minus_u: Floats
    decay: Floats  # [group]; for another kernel, that of an exponential with jumps as long
    dx: float
    spontaneous: Floats
    imitation: Floats
    avoidance: Floats
    # [kind, group, distance or point]: the kernel, and for the spontaneous changes with a utility
    # of their own, their rate times e^U, and e^-U. It is empty unless the rates are general.
    general: Floats


def line_rates(rates: UtilityRates) -> LineRates:
    decay, general = rates.kernel.decays(len(rates.exp_u)), _NOT_GENERAL
    if decay is None or rates.alone:
        general = np.zeros((3, *rates.exp_u.shape))
        general[WEIGHTS] = weights = rates.kernel.weights
        if alone := rates.alone:
            general[1:] = alone.spontaneous[:, None] * alone.exp_u, alone.exp_minus_u
        squares = general[WEIGHTS] @ np.arange(weights.shape[-1]) ** 2
        decay = np.exp(-np.sqrt(2 * (weights.sum(axis=-1) + 1e-300) / (squares + 1e-300)))
    processes = rates.spontaneous, rates.imitation, rates.avoidance
    return LineRates(rates.exp_u, 1 / rates.exp_u, decay, rates.dx, *processes, general)


@inlined
def is_general(rates: LineRates) -> bool:
    """Whether sums over the line take the kernel's weights, and not a recursion."""
    return len(rates.general) > 0


@inlined
def has_second_utility(rates: LineRates, a: int) -> bool:
    """Whether group `a` changes spontaneously with a utility other than that of its meetings."""
    return is_general(rates) and bool(rates.general[ARRIVING_ALONE, a, 0] > 0)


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
