"""Newton's method for a steady state of either equation, under any mix of processes."""

import numpy as np
from scipy.linalg import lapack, lstsq

from socialfield.arrays import Booleans, Floats
from socialfield.models.line.scenario import Equation
from socialfield.models.line.steady_states.balance import (
    filled,
    imbalance,
    linearise,
    moving_groups,
    without_traces,
)
from socialfield.theory.rates import UtilityRates

_MOST_STEPS = 60
_LONGEST_STEP = 0.5  # in probability moved
_CONVERGED = 1e-9  # the relative change of every probability
_BALANCED = 1e-8
_FIRST_TRACE = 1e-30
_SINGULAR = 1e-13


def refine(rates: UtilityRates, equation: Equation, guess: Floats) -> Floats | None:
    """The stationary state that the method reaches from `guess`, if it reaches one."""
    moving = moving_groups(rates)[:, None]
    p = np.where(filled(rates, equation, guess) & moving & (guess == 0), _FIRST_TRACE, guess)
    for _ in range(_MOST_STEPS if moving.any() else 0):
        change = _relative_step(rates, equation, p, moving & (p > 0))
        if not np.isfinite(change).all():
            return None
        factor = 1 + change * _LONGEST_STEP / max(abs(change * p).sum(axis=1).max(), _LONGEST_STEP)
        # A step through 0 is reflected, so that a tail can fall by many orders at once.
        p = p * np.where(factor > 0, factor, np.minimum(-factor, 0.5))
        p = without_traces(rates, equation, p)
        p /= p.sum(axis=1, keepdims=True)
        if abs(change).max() < _CONVERGED:
            break
    return p if imbalance(rates, equation, p) < _BALANCED else None


def _relative_step(rates: UtilityRates, equation: Equation, p: Floats, unknown: Booleans) -> Floats:
    """Newton's step as a part of each probability, so that tails count as much as peaks."""
    rhs, _, jacobian = linearise(rates, equation, p)
    # The equations of a group add up to 0, so one of them makes way for its sum.
    fullest = p.argmax(axis=1) + p.shape[1] * np.arange(len(p))
    jacobian[fullest], rhs[fullest] = np.repeat(np.eye(len(p)), p.shape[1], axis=1), 0.0
    chosen = unknown.ravel()
    matrix = jacobian[np.ix_(chosen, chosen)] * p[unknown]
    scale = np.maximum(abs(matrix).max(axis=1), np.finfo(float).tiny)
    change = np.zeros_like(p)
    change[unknown] = _solve(matrix / scale[:, None], -rhs[chosen] / scale)
    return change


def _solve(matrix: Floats, values: Floats) -> Floats:
    """The shortest solution, since stationary states can form a continuum."""
    factors, pivots, singular = lapack.dgetrf(matrix)
    solution: Floats
    if singular or lapack.dgecon(factors, abs(matrix).sum(axis=0).max())[0] < _SINGULAR:
        solution = lstsq(matrix, values, _SINGULAR, check_finite=False, lapack_driver="gelsy")[0]
    else:
        solution = lapack.dgetrs(factors, pivots, values)[0]
    return solution
