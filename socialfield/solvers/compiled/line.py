"""The compiled steppers for both equations on the line."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.rates import UtilityRates

from ..problem import Progress, Task
from .bdf import bdf, new_stepper
from .boltzmann_rhs import new_flows
from .boltzmann_step import new_boltzmann_workspace
from .dopri5 import SCRATCH_ROWS, dopri5
from .fokker_planck_step import new_fokker_planck_workspace
from .rates import line_rates

# Dormand-Prince goes on with a higher order than the one whose error it estimates.
_DOPRI5_SLACK = 10.0
# Below this log p, inflow / p overflows, and an explicit step would not see a point fill.
_LOWEST_FOR_DOPRI5 = -700.0


class LineState(NamedTuple):
    """What the steppers carry from one segment to the next."""

    y: Floats  # log p for the Boltzmann-like equation, and p for the Fokker-Planck equation
    sharpness: float = 0.0  # the largest t |dp/dt| at a frame: L1 error over timing error


def step_boltzmann(
    tolerance: float, given: UtilityRates, state: LineState, task: Task
) -> Progress[LineState]:
    """Explicit steps for as long as they pay, and then implicit ones."""
    rates, y, (_, times, frames, budget) = line_rates(given), state.y.copy(), task
    t = work = early = late = more = 0.0
    if y.min() > _LOWEST_FOR_DOPRI5:
        workspace = new_flows(*y.shape), np.empty((SCRATCH_ROWS, *y.shape))
        t, work, early = dopri5(
            rates, y, times, frames, _DOPRI5_SLACK * tolerance, budget, *workspace
        )
    if t < times[-1]:
        newton, stepper = new_boltzmann_workspace(rates), new_stepper(*y.shape)
        t, more, late = bdf(
            rates, newton, None, y, t, times, frames, tolerance, budget - work, *stepper
        )
    return Progress(LineState(y, max(state.sharpness, early, late)), t, work + more)


def step_fokker_planck(
    tolerance: float, given: UtilityRates, state: LineState, task: Task
) -> Progress[LineState]:
    """Implicit steps throughout, since diffusion on a grid is always stiff."""
    rates, p, (_, times, frames, budget) = line_rates(given), state.y.copy(), task
    newton, stepper = new_fokker_planck_workspace(*p.shape), new_stepper(*p.shape)
    t, work, sharpness = bdf(
        rates, None, newton, p, 0.0, times, frames, tolerance, budget, *stepper
    )
    return Progress(LineState(p, max(state.sharpness, sharpness)), t, work)
