"""Which points the groups can hold, and whether the flows between those balance.

These tests compare flows with each other, never with a clock. So they tell a steady state from one
that is only frozen because its peaks are far apart. Masks are of [group, point].
"""

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.models.line.scenario import Equation
from socialfield.theory import boltzmann, fokker_planck
from socialfield.theory.linearisation import (
    Linearisation,
    linearise_boltzmann,
    linearise_fokker_planck,
)
from socialfield.theory.rates import UtilityRates
from socialfield.theory.social_field import diffusion

_VANISHING = 1e-12
_SCARCE = 1e-4
_TINY = 1e-290


def linearise(rates: UtilityRates, equation: Equation, p: Floats) -> Linearisation:
    """The named equation and its Jacobian at the state `p`."""
    return (linearise_boltzmann if equation == "boltzmann" else linearise_fokker_planck)(rates, p)


def imbalance(rates: UtilityRates, equation: Equation, p: Floats) -> float:
    """The largest share of a group that must cross a cut of the scale to balance its flows."""
    theory = boltzmann if equation == "boltzmann" else fokker_planck
    rightwards, leftwards = theory.flows_across_cuts(rates, p)
    left, right = p[:, :-1].cumsum(axis=1), p[:, :0:-1].cumsum(axis=1)[:, ::-1]
    exchange = rightwards * right + leftwards * left
    return float((left * right * abs(rightwards - leftwards) / (exchange + _TINY)).max())


def tail_growth(rates: UtilityRates, p: Floats, held: Booleans) -> float:
    """The largest ratio of gains by imitation to losses in a tail. Above 1, the tail grows."""
    pull, loss = rates.readiness_into(p), boltzmann.exit_rates(rates, p)
    ratios = np.divide(pull, loss, out=np.zeros_like(p), where=held & (p < _SCARCE) & (loss > 0))
    gains = ratios.T[:, :, None] * rates.imitation
    # No eigenvalue exceeds the sum of a row, which spares most points the work.
    suspects = gains[gains.sum(axis=2).max(axis=1) > 1]
    return float(abs(np.linalg.eigvals(suspects)).max(initial=1.0))


def moving_groups(rates: UtilityRates) -> Booleans:
    """Whether anything can make the members of each group change their opinion."""
    moving: Booleans = rates.all_spontaneous + (rates.imitation + rates.avoidance).sum(axis=1) > 0
    return moving


def can_change(rates: UtilityRates, occupied: Booleans) -> bool:
    """Whether anyone at these points can change their opinion, however rarely."""
    leaves = occupied & (rates.avoidance @ occupied + rates.all_spontaneous[:, None] > 0)
    imitates = rates.kernel.sum(occupied.astype(float)) * (rates.imitation @ occupied > 0)
    return bool(imitates.any() or rates.kernel.sum(leaves.astype(float)).any())


def reachable(rates: UtilityRates, occupied: Booleans) -> Booleans:
    """The points that each group comes to hold, as [group, point]. Imitation fills no others.

    A bounded kernel may keep a group from some of them.
    """
    for _ in occupied:
        avoids = (occupied & (rates.avoidance @ occupied > 0)).any(axis=1)
        spreads = avoids | (rates.all_spontaneous > 0)
        occupied = occupied | spreads[:, None] | (rates.imitation @ occupied > 0)
        if occupied.all():
            break
    return occupied


def filled(rates: UtilityRates, equation: Equation, p: Floats) -> Booleans:
    """The points that are held in the state `p`, or that the equation fills from there."""
    if equation == "boltzmann":
        return reachable(rates, p > 0)
    held: Booleans = (p > 0) | (diffusion(rates, p)[0, 0] * p).any(axis=1, keepdims=True)
    return held


def without_traces(rates: UtilityRates, equation: Equation, p: Floats) -> Floats:
    """`p` without the tails that nothing refills. They only ever come close to 0."""
    traces = moving_groups(rates)[:, None] & (p < _VANISHING)
    return p * filled(rates, equation, np.where(traces, 0.0, p))
