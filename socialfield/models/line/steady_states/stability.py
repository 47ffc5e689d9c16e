"""Whether a stationary state withstands small disturbances."""

import math
from typing import Literal

import numpy as np
from scipy.sparse.csgraph import connected_components

from socialfield.arrays import Floats
from socialfield.models.line.scenario import Equation
from socialfield.models.line.steady_states.balance import moving_groups
from socialfield.theory.linearisation import Linearisation
from socialfield.theory.rates import UtilityRates

Stability = Literal["stable", "unstable", "neutral", "unknown"]

_ROUNDING = 1e-13  # of an eigenvalue, relative to the largest entry of its matrix
_INSTANT = 1e6  # a point that empties this much faster than the average one follows at once


def stability_of(
    rates: UtilityRates, equation: Equation, p: Floats, linear: Linearisation
) -> tuple[Stability, float]:
    """The verdict, and the largest real part of an eigenvalue."""
    moving = np.repeat(moving_groups(rates), p.shape[1])
    if not moving.any():
        return "neutral", 0.0
    if equation == "fokker-planck" and not linear.exit_rates[moving].all():
        return "unknown", math.nan  # K / Q has no derivative where Q is 0
    # A disturbance keeps each group's sum, so its fullest point makes up for all the others.
    fullest = np.repeat(p.argmax(axis=1) + p.shape[1] * np.arange(len(p)), p.shape[1])
    free = np.flatnonzero(moving & (fullest != np.arange(p.size)))
    matrix = linear.jacobian[np.ix_(free, free)] - linear.jacobian[np.ix_(free, fullest[free])]
    loss, turnover = linear.exit_rates[free], float(linear.exit_rates @ p.ravel())
    # Empty points split off as small blocks, which keeps their huge rates out of the others.
    count, labels = connected_components(matrix != 0, connection="strong")
    blocks = (np.flatnonzero(labels == label) for label in range(count))
    growth, doubt = np.transpose(
        [_leading_growth(matrix[np.ix_(block, block)], loss[block], turnover) for block in blocks]
    )
    undecided = growth >= -doubt
    verdict: Stability = "stable"
    if (growth > doubt).any():
        verdict = "unstable"
    elif undecided.any():
        verdict = "unknown" if doubt[undecided].any() else "neutral"
    return verdict, float(growth.max())


def _leading_growth(matrix: Floats, loss: Floats, turnover: float) -> tuple[float, float]:
    """The largest real part of an eigenvalue, and how far rounding may have moved it."""
    fast = (loss > _INSTANT * max(turnover, loss.min())) & (matrix.diagonal() < -loss / 2)
    if fast.any():
        destinations = matrix[:, fast] / loss[fast]
        passing = np.linalg.solve(destinations[fast], matrix[np.ix_(fast, ~fast)])
        matrix = matrix[np.ix_(~fast, ~fast)] - destinations[~fast] @ passing
        loss = loss[~fast]
    return np.linalg.eigvals(matrix).real.max(), _ROUNDING * max(abs(matrix).max(), loss.max())
