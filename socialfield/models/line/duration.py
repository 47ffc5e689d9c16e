"""Choose a duration in which the dynamics can be seen.

A run of length T shows what happens between about T / 100 and T. A rough run on geometric times
measures how far opinions travel in each such window, and the earliest good one wins.
"""

import math
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.frames import attempt, budget_of
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.quantities import DURATION
from socialfield.scenario.timeline import last_segment
from socialfield.theory.spaces import UNIT, spacing

STILL_DURATION = 100.0  # for a run in which nothing moves
SHARE_OF_BUDGET = 0.1  # for a search that only serves a run

_PER_DECADE = 4
_WINDOW = 2 * _PER_DECADE
_DELAYS = 10.0 ** (np.arange(-90 * _PER_DECADE, 9 * _PER_DECADE + 1) / _PER_DECADE)
_NEAR_HORIZON = 1e5  # most runs have played out by then, which spares the rest of the search
_GOOD_ENOUGH = 0.95
_LINGER = 2.0  # the outcome stays on screen for a while
_MEMORIES_TO_FADE = 6.0  # a swing fades as exp(-t / (2 memory)), so to 5 %
_NOTICEABLE = 1e-4  # distances on the scale of opinions
_STRIKING = 0.03
_TOLERANCE = 1e-3
_HARDLY_ANYONE = 1e-5


class Timing(NamedTuple):
    """How long a run lasts, and the much later state that a search for that has seen."""

    duration: float
    ahead: Floats | None = None


def duration_of(scenario: LineScenario) -> float:
    """The scenario's duration, found from its dynamics if it is "auto"."""
    return timing_of(scenario).duration


def timing_of(scenario: LineScenario) -> Timing:
    """Both equations get the same duration, so that their curves can be laid over each other."""
    if scenario.duration != "auto":
        return Timing(scenario.duration)
    rough = scenario.model_copy(update={"equation": "boltzmann", "memory": 0.0})
    last_change, final = last_segment(scenario, math.inf)  # a ramp counts by its end
    delay, frames = _time_to_play_out(rough, last_change, _quiet_time(final))
    if last_change > 0:
        duration = last_change + max(delay or 0.0, last_change / 2)
    else:
        duration = delay or STILL_DURATION
    duration += _MEMORIES_TO_FADE * scenario.memory
    is_own = len(frames) and scenario.equation == "boltzmann" and not scenario.memory
    return Timing(rounded(duration), frames[-1].copy() if is_own else None)


def rounded(duration: float) -> float:
    """To two digits, and within the limits of a scenario."""
    return min(max(float(f"{duration:.1e}"), DURATION.low), DURATION.high)


def _time_to_play_out(
    scenario: LineScenario, start: float, quiet: float
) -> tuple[float | None, Floats]:
    """How long to watch from `start` on, or None if nothing moves; and the frames that tell."""
    delays = _DELAYS[np.searchsorted(_DELAYS, max(1e-3 * start, quiet)) :]
    near = delays[delays <= max(_NEAR_HORIZON, 100 * start)]
    seen, frames = _travel_in_windows(scenario, start + near)
    if len(seen) == len(near) and (seen.max() < _STRIKING or seen[-1] > 0.5 * seen.max()):
        seen, frames = _travel_in_windows(scenario, start + delays)
    if seen.max(initial=0.0) < _NOTICEABLE:
        return None, frames
    wanted = _GOOD_ENOUGH * seen.max()
    first = int(np.argmax(seen >= wanted))
    # Interpolated, so that the duration follows a slider smoothly.
    early = (seen[first] - wanted) / (seen[first] - seen[first - 1])
    return _LINGER * float(delays[first]) * math.pow(10, -early / _PER_DECADE), frames


def _quiet_time(scenario: LineScenario) -> float:
    """A time by which hardly anyone has moved, from a bound on the rates that bells give."""
    if scenario.has_own_utilities or scenario.contacts or callable(scenario.kernel):
        return 0.0
    groups = scenario.groups
    rate = max(group.imitation + group.avoidance + group.spontaneous for group in groups)
    meetings = scenario.points * (1 + sum(group.size for group in groups))
    people = (group for group in groups if not group.broadcaster)
    ways = ((max(g.preferred, 1 - g.preferred), UNIT * g.indifference) for g in people)
    steepest = max((0.5 * (way / width) ** 2 for way, width in ways), default=0.0)
    return _HARDLY_ANYONE * math.exp(-steepest) / (1 + rate * meetings)


def _travel_in_windows(scenario: LineScenario, times: Floats) -> tuple[Floats, Floats]:
    """The Wasserstein length of the path of all groups, in the window that ends at each time."""
    frames = attempt(scenario, times, _TOLERANCE, SHARE_OF_BUDGET * budget_of(scenario)).frames
    moved = np.abs(np.cumsum(np.diff(frames, axis=0), axis=2)).sum(axis=(1, 2))
    path = spacing(scenario.points) * np.cumsum(np.concatenate([np.zeros(_WINDOW + 1), moved]))
    return (path[_WINDOW:] - path[:-_WINDOW])[: len(frames)], frames
