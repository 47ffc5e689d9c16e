"""Integrate one stretch of a run in which the parameters stay the same."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.master import new_flows
from socialfield.model.rates import Rates
from socialfield.solvers.diffusion_step import new_diffusion_room
from socialfield.solvers.explicit import SCRATCH_ROWS, integrate_explicitly
from socialfield.solvers.implicit import integrate_implicitly, new_stepper
from socialfield.solvers.master_step import new_master_room

# The explicit method goes on with a higher order than the one whose error it estimates.
_EXPLICIT_SLACK = 10.0
# Below this log p, inflow / p overflows, and a point could fill without the slope showing it.
_LOWEST_FOR_EXPLICIT = -700.0


class Progress(NamedTuple):
    """How a stretch went."""

    reached: float
    spent: float  # in evaluations of the equation
    sharpness: float  # the largest t |dp/dt| at a frame: the factor from timing error to L1 error


def advance_boltzmann(
    rates: Rates, y: Floats, times: Floats, frames: Floats, tolerance: float, budget: float
) -> Progress:
    """Advance `y` = log p to the last of `times`, and store p for each one after 0 in `frames`."""
    t = spent = sharpness = 0.0
    if y.min() > _LOWEST_FOR_EXPLICIT:
        flows, scratch = new_flows(*y.shape), np.empty((SCRATCH_ROWS, *y.shape))
        t, spent, sharpness = integrate_explicitly(
            rates, y, times, frames, _EXPLICIT_SLACK * tolerance, budget, flows, scratch
        )
    if t == times[-1]:
        return Progress(t, spent, sharpness)
    room, stepper = new_master_room(rates), new_stepper(*y.shape)
    t, more, later = integrate_implicitly(
        rates, room, None, y, t, times, frames, tolerance, budget - spent, *stepper
    )
    return Progress(t, spent + more, max(sharpness, later))


def advance_fokker_planck(
    rates: Rates, p: Floats, times: Floats, frames: Floats, tolerance: float, budget: float
) -> Progress:
    """Advance `p` to the last of `times`, and store it for each one after 0 in `frames`."""
    room, stepper = new_diffusion_room(*p.shape), new_stepper(*p.shape)
    return Progress(
        *integrate_implicitly(rates, None, room, p, 0.0, times, frames, tolerance, budget, *stepper)
    )
