"""The compiled steppers for both equations on the line."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.rates import UtilityRates

from ..problem import Progress, Task
from ..schedule import Schedule, rates_at
from .bdf import bdf, new_stepper
from .boltzmann_rhs import new_flows
from .boltzmann_step import new_boltzmann_workspace
from .dopri5 import SCRATCH_ROWS, dopri5
from .fokker_planck_step import new_fokker_planck_workspace
from .rates import WEIGHTS, LineRates, line_rates
from .schedule import CONSTANT, Pieces, pieces_of

# Dormand-Prince goes on with a higher order than the one whose error it estimates.
_DOPRI5_SLACK = 10.0
# Below this log p, inflow / p overflows, and an explicit step would not see a point fill.
_LOWEST_FOR_DOPRI5 = -700.0
# So many explicit steps cost as much as an implicit run, whose band widens with the kernel.
_AFFORDABLE, _AFFORDABLE_A_POINT = 70.0, 15.0
# A kernel that reaches so many points costs as much as all the rest of an evaluation.
_REACH_IN_BOLTZMANN, _REACH_IN_FOKKER_PLANCK = 35.0, 150.0


class LineState(NamedTuple):
    """What the steppers carry from one segment to the next."""

    y: Floats  # log p for the Boltzmann-like equation, and p for the Fokker-Planck equation
    sharpness: float = 0.0  # the largest t |dp/dt| at a frame: L1 error over timing error


def step_boltzmann(
    tolerance: float, given: UtilityRates | Schedule, state: LineState, task: Task
) -> Progress[LineState]:
    """Explicit steps for as long as they pay, and then implicit ones."""
    (rates, pieces, farthest), y = _compiled(given), _start(given, state.y, task, np.log)
    times, frames, cost = task.times, task.frames, 1 + farthest / _REACH_IN_BOLTZMANN
    budget, t = task.budget / cost, 0.0
    work = early = late = more = 0.0
    # Taken first, since a rate that varies may be 0 wherever the explicit steps end.
    newton = new_boltzmann_workspace(rates, farthest) if pieces is not CONSTANT else None
    if y.min() > _LOWEST_FOR_DOPRI5:
        workspace = new_flows(*y.shape), np.empty((SCRATCH_ROWS, *y.shape))
        limits = _DOPRI5_SLACK * tolerance, budget, _AFFORDABLE + _AFFORDABLE_A_POINT * farthest
        t, work, early = dopri5(rates, pieces, y, times, frames, *limits, *workspace)
    if t < times[-1]:
        newton, stepper = newton or new_boltzmann_workspace(rates, farthest), new_stepper(*y.shape)
        t, more, late = bdf(
            rates, pieces, newton, None, y, t, times, frames, tolerance, budget - work, *stepper
        )
    return Progress(LineState(y, max(state.sharpness, early, late)), t, cost * (work + more))


def step_fokker_planck(
    tolerance: float, given: UtilityRates | Schedule, state: LineState, task: Task
) -> Progress[LineState]:
    """Implicit steps throughout, since diffusion on a grid is always stiff."""
    (rates, pieces, farthest), p = _compiled(given), _start(given, state.y, task, np.asarray)
    times, frames, cost = task.times, task.frames, 1 + farthest / _REACH_IN_FOKKER_PLANCK
    newton, stepper = new_fokker_planck_workspace(*p.shape), new_stepper(*p.shape)
    t, work, sharpness = bdf(
        rates, pieces, None, newton, p, 0.0, times, frames, tolerance, task.budget / cost, *stepper
    )
    return Progress(LineState(p, max(state.sharpness, sharpness)), t, cost * work)


def _start(
    given: UtilityRates | Schedule, y: Floats, task: Task, as_state: Callable[[Floats], Floats]
) -> Floats:
    """A copy of the state, with the broadcasters where this segment has them."""
    rates, y = rates_at(given, task.begin), y.copy()
    if rows := list(rates.broadcasters):
        y[rows] = as_state(rates.with_broadcasts(y)[rows])
    return y


def _compiled(given: UtilityRates | Schedule) -> tuple[LineRates, Pieces, int]:
    """With the longest jump in points, or 0 if the kernel's sums are recursions."""
    if isinstance(given, UtilityRates):
        rates = line_rates(given)
        return rates, CONSTANT, _farthest(rates)
    # Midway, a rate is above 0 if it ever is. A range is widest at one end of its ramp.
    first, last = given.knots[[0, -1]]
    rates, *ends = (line_rates(given.rates_at(t)) for t in ((first + last) / 2, first, last))
    return rates, pieces_of(given), max(map(_farthest, ends))


def _farthest(rates: LineRates) -> int:
    if not len(rates.general):
        return 0
    return int(np.flatnonzero(rates.general[WEIGHTS].any(axis=0)).max(initial=1))
