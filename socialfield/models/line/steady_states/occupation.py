"""Which groups move, and which points they can come to hold. Masks are of [group, point]."""

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats
from socialfield.models.line.scenario import Equation
from socialfield.theory.rates import UtilityRates
from socialfield.theory.social_field import diffusion

Mask = NDArray[np.bool_]

_TRACE = 1e-12


def moving_groups(rates: UtilityRates) -> Mask:
    """Whether anything can make the members of each group change their opinion."""
    moving: Mask = rates.spontaneous + (rates.imitation + rates.avoidance).sum(axis=1) > 0
    return moving


def reachable(rates: UtilityRates, occupied: Mask) -> Mask:
    """The points that each group comes to hold, as [group, point]. Imitation fills no others."""
    for _ in occupied:
        avoids = (occupied & (rates.avoidance @ occupied > 0)).any(axis=1)
        spreads = avoids | (rates.spontaneous > 0)
        occupied = occupied | spreads[:, None] | (rates.imitation @ occupied > 0)
        if occupied.all():
            break
    return occupied


def filled(rates: UtilityRates, equation: Equation, p: Floats) -> Mask:
    """The points that are held in the state `p`, or that the equation fills from there."""
    if equation == "boltzmann":
        return reachable(rates, p > 0)
    held: Mask = (p > 0) | (diffusion(rates, p)[0, 0] * p).any(axis=1, keepdims=True)
    return held


def without_traces(rates: UtilityRates, equation: Equation, p: Floats) -> Floats:
    """`p` without the tails that nothing refills. They only ever come close to 0."""
    traces = moving_groups(rates)[:, None] & (p < _TRACE)
    return p * filled(rates, equation, np.where(traces, 0.0, p))
