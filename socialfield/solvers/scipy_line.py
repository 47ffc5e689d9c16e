"""Both equations on the line without Numba: LSODA on the rates of `theory`."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import LSODA

from socialfield.arrays import Floats
from socialfield.theory import boltzmann, fokker_planck
from socialfield.theory.linearisation import (
    Linearisation,
    linearise_boltzmann,
    linearise_fokker_planck,
)
from socialfield.theory.rates import UtilityRates

from .problem import Progress, Task
from .schedule import Schedule, rates_at
from .scipy_ode import Method, integrate

MOST_UNKNOWNS = 1000  # groups x points; the Jacobian is dense
SMALLEST_SHARE = 1e-100  # imitation regrows tiny shares, so errors are relative down to here
_EVALUATION_COST = 4.0  # in the units of a budget, which count compiled evaluations


def step_boltzmann(
    tolerance: float,
    given: UtilityRates | Schedule,
    p: Floats,
    task: Task,
    inflow: Floats | float = 0.0,
) -> Progress[Floats]:
    """`inflow` is added to dp/dt."""
    return _step(
        Method(LSODA, tolerance, SMALLEST_SHARE, task.budget),
        lambda rates, p, met: boltzmann.rhs(rates, p, met) + inflow,
        linearise_boltzmann,
        given,
        p,
        task,
    )


def step_fokker_planck(
    tolerance: float, given: UtilityRates | Schedule, p: Floats, task: Task
) -> Progress[Floats]:
    """Nobody jumps to a far tail here, so the tails need no relative accuracy."""
    return _step(
        Method(LSODA, tolerance, 1e-4 * tolerance, task.budget),
        fokker_planck.rhs,
        linearise_fokker_planck,
        given,
        p,
        task,
    )


def _step(
    method: Method,
    rhs: Callable[[UtilityRates, Floats, Floats], Floats],
    linearise: Callable[[UtilityRates, Floats], Linearisation],
    given: UtilityRates | Schedule,
    p: Floats,
    task: Task,
) -> Progress[Floats]:
    def met(rates: UtilityRates, p: Floats) -> Floats:
        return rates.with_broadcasts(np.maximum(p, 0.0))

    def change(t: float, p: Floats) -> Floats:
        return rhs(rates := rates_at(given, t), p, met(rates, p))

    def jacobian(t: float, p: Floats) -> Floats:
        return linearise(rates := rates_at(given, t), met(rates, p)).jacobian

    task = task._replace(budget=task.budget / _EVALUATION_COST)
    cost = 3 + p.size**2 / 1000  # of a Jacobian and its factors, in evaluations
    p, reached, work = integrate(method, change, p, task, jacobian, cost)
    # The next segment's rates could magnify an error below zero.
    return Progress(np.maximum(p, 0.0), reached, _EVALUATION_COST * work)
