"""Integrate a scenario through its timed changes."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.model.rates import rates_of
from socialfield.models.line.budget import budget_of, explain_failure
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.starts import log_start
from socialfield.scenario.timeline import segments
from socialfield.solvers.memory.exponential import frames_with_memory
from socialfield.solvers.stage import advance_boltzmann, advance_fokker_planck

TOLERANCE = 3e-6  # for the error of one step
_BEARABLE_SHARPNESS = 3.0
_MOST_TIGHTENING = 200.0
_INSTANT = 1e-200  # too short for any rate to act, and for a step to be a fraction of
_RETRY_WORK = 4.0  # as a multiple of the first attempt's


class Attempt(NamedTuple):
    """The frames that a run reached, and its `stage.Progress`."""

    frames: Floats
    reached: float
    spent: float
    sharpness: float


def frames_at(scenario: LineScenario, times: Floats, tolerance: float = TOLERANCE) -> Floats:
    """P as [frame, group, point] at the given times, which ascend from 0 or later."""
    if scenario.memory:
        return frames_with_memory(scenario, times).P
    budget = budget_of(scenario)
    frames, reached, spent, sharpness = attempt(scenario, times, tolerance, budget)
    if len(frames) < len(times):
        raise SimulationError(explain_failure(scenario, reached, times[-1]))
    # A tail that has grown unseen for a long time takes over in a moment. A frame within that
    # moment magnifies a slight error of timing, so such a run is done again with more care.
    if sharpness > _BEARABLE_SHARPNESS:
        tolerance /= min(4 * sharpness, _MOST_TIGHTENING)
        closer = attempt(scenario, times, tolerance, min(budget - spent, _RETRY_WORK * spent))
        frames[: len(closer.frames)] = closer.frames
    return frames


def attempt(scenario: LineScenario, times: Floats, tolerance: float, budget: float) -> Attempt:
    """Integrate until the last of `times`, or until the budget runs out. It knows no memory."""
    y = log_start(scenario)
    p = np.exp(y)
    frames = np.empty((len(times), *y.shape))
    first = int(times.searchsorted(_INSTANT, "right"))
    frames[:first] = p
    advance, state = (
        (advance_fokker_planck, p)
        if scenario.equation == "fokker-planck"
        else (advance_boltzmann, y)
    )
    timeline = [stage for stage in segments(scenario) if stage.start < times[-1]]
    ends = [*(stage.start for stage in timeline[1:]), times[-1]]
    spent = sharpness = 0.0
    for (start, current), end in zip(timeline, ends, strict=False):
        if end <= _INSTANT:
            continue
        last = int(times.searchsorted(end, "right"))
        # Each stage counts time from its own start, since a change may set off very fast motion.
        stops = np.concatenate((times[first:last], (end,))) - start
        reached, work, sharpest = advance(
            rates_of(current), state, stops, frames[first:last], tolerance, budget - spent
        )
        spent, sharpness = spent + work, max(sharpness, sharpest)
        if reached < stops[-1]:
            done = first + stops.searchsorted(reached, "right")
            return Attempt(frames[:done], start + reached, spent, sharpness)
        first = last
    return Attempt(frames, times[-1], spent, sharpness)
