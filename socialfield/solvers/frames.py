"""Integrate a scenario through its timed changes."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.model.rates import rates_of
from socialfield.model.starts import log_start
from socialfield.scenario.schema import Scenario
from socialfield.scenario.timeline import stages
from socialfield.solvers.integrate import integrate
from socialfield.solvers.workspace import new_workspace

TOLERANCE = 1e-5
BUDGET = 30_000.0


class Attempt(NamedTuple):
    """The frames up to the time that a run reached within its budget."""

    frames: Floats
    reached: float


def frames_at(scenario: Scenario, times: Floats, tolerance: float = TOLERANCE) -> Floats:
    """P as [frame, group, point] at the given times, which ascend from 0 or later."""
    frames, reached = attempt(scenario, times, tolerance, BUDGET)
    if len(frames) < len(times):
        raise SimulationError(f"The run could not go past t = {reached:.3g}.")
    return frames


def attempt(scenario: Scenario, times: Floats, tolerance: float, budget: float) -> Attempt:
    """Integrate until the last of `times`, or until the budget runs out."""
    y = log_start(scenario)
    frames = np.empty((len(times), *y.shape))
    work = new_workspace(*y.shape)
    diffusive = scenario.equation == "fokker-planck"
    timeline = [stage for stage in stages(scenario) if stage.start <= times[-1]]
    for stage, following in zip(timeline, [*timeline[1:], None], strict=True):
        end = following.start if following else times[-1]
        first = int(np.searchsorted(times, stage.start))
        last = int(np.searchsorted(times, end)) if following else len(times)
        stops = (np.append(times[first:last], end) if following else times[first:]) - stage.start
        rates = rates_of(stage.scenario)
        reached, spent = integrate(
            rates, diffusive, y, stops, frames[first:last], tolerance, budget, work
        )
        if reached < stops[-1]:
            return Attempt(frames[: first + np.searchsorted(stops, reached)], stage.start + reached)
        budget -= spent
    return Attempt(frames, times[-1])
