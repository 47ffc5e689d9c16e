"""Whether a run has got anywhere: it may still move, or have nobody who can."""

from enum import Enum, auto

import numpy as np

from socialfield.arrays import EMPTY, Floats
from socialfield.models.line.equations import log_start, rates_of
from socialfield.models.line.outcome.measures import travel
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.steady_states import balance
from socialfield.models.line.time_course import rates_on_the_way
from socialfield.scenario.timeline import at_the_end, in_force

LATE = 0.8  # the end of a run begins at this part of it
_UNMOVED = 1e-8  # a travel too small to compare its parts
_FAR = 0.02
_BALANCED = 1e-3  # a share of a group


class Motion(Enum):
    """How a run ends."""

    FROZEN = auto()
    TOO_SLOW = auto()  # it is on its way, but has not visibly left its start
    MOVING = auto()
    CALM = auto()


def judged_times(start: float, end: float, scenario: LineScenario) -> Floats:
    """The times of the states that `motion_of` compares.

    After a late change at `start`, its first effects are not counted against the end.
    """
    late = max(LATE * end, (start + end) / 2)
    # A swing could be at the same place at two times.
    may_swing = scenario.memory or scenario.depends_on_time
    return np.array([0.0, *(np.linspace(late, end, 6) if may_swing else (late, end))])


def motion_of(scenario: LineScenario, end: float, states: Floats) -> Motion:
    """A run moves if its end still carries people far, or has hardly slowed down.

    Imitation never comes to rest, so this cannot ask for a change of zero.
    """
    moved = travel(states[:-1], states[-1])
    for a in scenario.broadcasters:
        moved[:, a] = 0.0
    in_all, *ways = map(max, moved.tolist())
    if max(in_all, *ways) > _UNMOVED:
        return Motion.MOVING if max(ways) > min(_FAR, 0.5 * (1 - LATE) * in_all) else Motion.CALM
    if is_frozen(scenario, end):
        return Motion.FROZEN
    rates = rates_of(at_the_end(scenario, end).scenario, end)
    P = balance.without_traces(rates, scenario.equation, np.maximum(states[-1], 0.0))
    is_balanced = balance.imbalance(rates, scenario.equation, P) < _BALANCED
    return Motion.CALM if is_balanced else Motion.TOO_SLOW


def is_frozen(scenario: LineScenario, end: float) -> bool:
    """Whether no process can change anyone's opinion before the time `end`."""
    # The usual case needs no arrays: a group that is everywhere, and copies its own kind.
    first = in_force(scenario, 0.0)
    if first.kernel == "exponential" and not first.contacts:
        for a, group in enumerate(first.groups):
            is_everywhere = group.start.shape in ("uniform", "gaussian")
            if is_everywhere and group.imitation * first.sympathy[a][a] and not group.broadcaster:
                return False
    occupied = log_start(scenario) > EMPTY / 2
    return not any(balance.can_change(it, occupied) for it in rates_on_the_way(scenario, end))
