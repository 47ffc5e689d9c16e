"""Tell a steady state from one that only moves slowly.

These tests compare flows with each other, never with a clock. So they see through a state that
is frozen because its peaks are far apart, however long it would take to thaw.
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.scenario import Equation
from socialfield.models.line.steady_states.occupation import Mask
from socialfield.theory import boltzmann, fokker_planck
from socialfield.theory.linearisation import (
    Linearisation,
    linearise_boltzmann,
    linearise_fokker_planck,
)
from socialfield.theory.rates import UtilityRates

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


def tail_growth(rates: UtilityRates, p: Floats, held: Mask) -> float:
    """The largest ratio of gains by imitation to losses in a tail. Above 1, the tail grows."""
    pull, loss = rates.readiness_into(p), boltzmann.exit_rates(rates, p)
    ratios = np.divide(pull, loss, out=np.zeros_like(p), where=held & (p < _SCARCE) & (loss > 0))
    gains = ratios.T[:, :, None] * rates.imitation
    # No eigenvalue exceeds the sum of a row, which spares most points the work.
    suspects = gains[gains.sum(axis=2).max(axis=1) > 1]
    return float(abs(np.linalg.eigvals(suspects)).max(initial=1.0))
