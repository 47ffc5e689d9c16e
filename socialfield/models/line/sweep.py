"""The outcome of one scenario, in a few numbers."""

import math

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.models.cell import Cell
from socialfield.models.line.budget import budget_of
from socialfield.models.line.duration import duration_of
from socialfield.models.line.frames import attempt, frames_at
from socialfield.models.line.outcome.measures import means, share_away, travel
from socialfield.models.line.outcome.regimes import (
    Outcome,
    Regime,
    classify,
    is_still_moving,
    judged_times,
)
from socialfield.models.line.scenario import DrawnStart, LineScenario
from socialfield.models.line.steady_states.limit import long_time_limit
from socialfield.scenario.timeline import last_segment
from socialfield.solvers.memory.exponential import frames_with_memory
from socialfield.solvers.memory.negative import went_negative

SETTLED_WITHIN = 0.01  # the travel that is left, on the scale of opinions
_LEAST_SHARE_AT_REST = 1e-3  # at rest there are no stragglers to take for a camp
_SAMPLES = np.geomspace(1e-3, 1, 16)  # parts of a run at which to look for its settling
_NUDGE = 1e-9  # imitation never refills an empty point, which would fake a hysteresis
_LONG_TIMES = np.geomspace(1e-3, 1e9, 61)


def examine(scenario: LineScenario, long_time: bool, timed: bool = False) -> Cell:
    """The end of the run, or the long-time limit, whose time to settle is found only if `timed`."""
    negative_from = None
    try:
        if long_time:
            outcome = long_time_outcome(scenario)
            if outcome.regime in (Regime.NOT_SETTLED, Regime.OSCILLATING):
                return Cell(outcome.regime.value)
            settling = _time_to_reach(scenario, outcome.P) if timed else math.nan
        else:
            outcome, settling, negative_from = _judge_run(scenario)
    except SimulationError as error:
        return Cell(Regime.FAILED.value, note=str(error))
    centres = means(outcome.P).tolist()
    return Cell(
        outcome.regime.value,
        outcome.overlap,
        len(outcome.camps),
        max(centres) - min(centres),
        float(share_away(outcome.P, [group.preferred for group in outcome.scenario.groups]).max()),
        settling,
        "" if negative_from is None else f"{went_negative(negative_from)}.",
    )


def long_time_outcome(scenario: LineScenario) -> Outcome:
    """The long-time limit, classified."""
    P, status = long_time_limit(scenario)
    verdict = None if status == "settled" else Regime(status)
    return classify(last_segment(scenario, math.inf).scenario, P, verdict, _LEAST_SHARE_AT_REST)


def come_to_rest(scenario: LineScenario, state: Floats | None) -> Outcome | None:
    """The limit from a state, or else from the start. None if it does not settle."""
    if state is not None:
        groups = tuple(
            group.model_copy(update={"start": DrawnStart(values=tuple((p + _NUDGE).tolist()))})
            for group, p in zip(scenario.groups, state, strict=True)
        )
        scenario = scenario.model_copy(update={"groups": groups})
    try:
        outcome = long_time_outcome(scenario)
    except SimulationError:
        return None
    return None if outcome.regime in (Regime.NOT_SETTLED, Regime.OSCILLATING) else outcome


def end_of_run(scenario: LineScenario) -> tuple[Outcome, float]:
    """The outcome that the Lab would name, and the time to settle, from a few frames."""
    return _judge_run(scenario)[:2]


def _judge_run(scenario: LineScenario) -> tuple[Outcome, float, float | None]:
    """The same, and when a probability first went below zero."""
    stage = last_segment(scenario, end := duration_of(scenario))
    judged = judged_times(stage.start, end, scenario.memory)
    times = np.array(sorted({*(end * _SAMPLES).tolist(), *judged.tolist()}))
    frames, negative_from = (
        frames_with_memory(scenario, times)
        if scenario.memory
        else (frames_at(scenario, times), None)
    )
    if is_still_moving(*frames[times.searchsorted(judged)]):
        return classify(stage.scenario, frames[-1], Regime.STILL_MOVING), math.nan, negative_from
    settling = _settling_time(times, frames, frames[-1])
    return classify(stage.scenario, frames[-1]), settling, negative_from


def _time_to_reach(scenario: LineScenario, limit: Floats) -> float:
    times = np.append(0, last_segment(scenario, math.inf).start + _LONG_TIMES)
    # A short look first: most runs arrive early, and the late times cost most.
    for count in (2 * len(times) // 3, len(times)):
        frames = attempt(scenario, times[:count], 1e-4, budget_of(scenario)).frames
        if not math.isnan(time := _settling_time(times, frames, limit)):
            break
    return time


def _settling_time(times: Floats, frames: Floats, final: Floats) -> float:
    """When the last group comes within SETTLED_WITHIN of `final` for good."""
    left = travel(frames, final).max(axis=1).tolist()
    if left[-1] > SETTLED_WITHIN:
        return math.nan
    if max(left) <= SETTLED_WITHIN:
        return float(times[0])
    last = max(frame for frame, distance in enumerate(left) if distance > SETTLED_WITHIN)
    part = (left[last] - SETTLED_WITHIN) / (left[last] - left[last + 1])
    return float(times[last] + part * (times[last + 1] - times[last]))
