"""Choose a duration in which the dynamics can be seen.

A run of length T shows what happens between about T / 100 and T. A rough run on geometric times
measures how far opinions travel in each such window, and the earliest good one wins.
"""

import math

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.frames import attempt, budget_of
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.quantities import DURATION
from socialfield.theory.spaces import spacing

STILL_DURATION = 100.0  # for a run in which nothing moves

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
_SHARE_OF_BUDGET = 0.1


def duration_of(scenario: LineScenario) -> float:
    """The scenario's duration, found from its dynamics if it is "auto".

    Both equations get the same one, so that their animations can be laid over each other.
    """
    if scenario.duration != "auto":
        return scenario.duration
    rough = scenario.model_copy(update={"equation": "boltzmann", "memory": 0.0})
    last_change = max((change.at for change in scenario.changes), default=0.0)
    delay = _time_to_play_out(rough, last_change)
    if last_change > 0:
        duration = last_change + max(delay or 0.0, last_change / 2)
    else:
        duration = delay or STILL_DURATION
    duration += _MEMORIES_TO_FADE * scenario.memory
    return min(max(float(f"{duration:.1e}"), DURATION.low), DURATION.high)


def _time_to_play_out(scenario: LineScenario, start: float) -> float | None:
    """How long to watch from `start` on, or None if nothing moves."""
    delays = _DELAYS[np.searchsorted(_DELAYS, 1e-3 * start) :]
    near = delays[delays <= max(_NEAR_HORIZON, 100 * start)]
    seen = _travel_in_windows(scenario, start + near)
    if len(seen) == len(near) and (seen.max() < _STRIKING or seen[-1] > 0.5 * seen.max()):
        seen = _travel_in_windows(scenario, start + delays)
    if seen.max(initial=0.0) < _NOTICEABLE:
        return None
    wanted = _GOOD_ENOUGH * seen.max()
    first = int(np.argmax(seen >= wanted))
    # Interpolated, so that the duration follows a slider smoothly.
    early = (seen[first] - wanted) / (seen[first] - seen[first - 1])
    return _LINGER * float(delays[first]) * math.pow(10, -early / _PER_DECADE)


def _travel_in_windows(scenario: LineScenario, times: Floats) -> Floats:
    """The Wasserstein length of the path of all groups, in the window that ends at each time."""
    frames = attempt(scenario, times, _TOLERANCE, _SHARE_OF_BUDGET * budget_of(scenario)).frames
    moved = np.abs(np.cumsum(np.diff(frames, axis=0), axis=2)).sum(axis=(1, 2))
    path = spacing(scenario.points) * np.cumsum(np.concatenate([np.zeros(_WINDOW + 1), moved]))
    return (path[_WINDOW:] - path[:-_WINDOW])[: len(frames)]
