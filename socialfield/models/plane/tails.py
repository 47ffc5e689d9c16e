"""Follow the far tails of the Boltzmann-like equation, which a stepper's error control cannot see.

Imitation can regrow a share of any smallness, so a tail must keep its sign and its order of
magnitude. Polynomials keep neither, and exponentials keep both.
"""

import numpy as np
from scipy.special import exprel

from socialfield.arrays import Floats
from socialfield.models.plane.equations import Balance, PlaneRates

_TAIL = 1e-3  # of an even share
_MOST_EXPONENT = 2.0
_PASSES = 3  # for groups that feed each other's tails


def mend_tails(
    rates: PlaneRates, before: Floats, after: Floats, step: float
) -> tuple[Floats, float]:
    """`after` with its tails stepped anew, and the highest rate at which one of them is growing."""
    if not rates.has_deep_tails:
        return after, 0.0
    tails = np.maximum(np.abs(before), np.abs(after)) < _TAIL / before.shape[-1]
    before = np.maximum(before, 0.0)
    old = rates.balance(before)
    for _ in range(_PASSES):
        new = rates.balance(np.maximum(after, 0.0))
        after = np.where(tails, _exponential_step(before, old, new, step), after)
        if not new.following.any():
            break
    alive = tails & (after > 0)
    feeding = np.divide(new.inflow, after, np.zeros(after.shape), where=alive)
    # What merely fills up from elsewhere does not grow in proportion to itself.
    growth = new.own + np.minimum(feeding, new.following)
    return after, float(growth.max(where=alive, initial=0))


def _exponential_step(p: Floats, old: Balance, new: Balance, step: float) -> Floats:
    """Exact for a steady own rate and an inflow that changes evenly."""
    exponent = np.minimum(0.5 * step * (old.own + new.own), _MOST_EXPONENT)
    whole = exprel(exponent)
    late = np.divide(whole - 1, exponent, whole / 2, where=np.abs(exponent) > 1e-4)
    arrived = np.maximum(whole - late, 0.0) * old.inflow + late * new.inflow
    after: Floats = p * np.exp(exponent) + step * arrived
    return after
