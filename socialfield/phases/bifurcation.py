"""Follow a steady state while a parameter is turned slowly up, and then down again."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.sweeping import Span, Step
from socialfield.phases.maps import maps_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.timeline import last_segment

STEPS = 41
_HALVINGS = 12
_MOST_TRANSITIONS = 4  # in each direction
_JUMP = 0.1  # the part of a step's change of state that no halving gets rid of


class Transition(NamedTuple):
    """A change of regime, in the order in which the sweep meets the two.

    It is `gradual` if the state changes smoothly, and only a measure passes the bound of a name.
    """

    value: float
    rising: bool
    before: str
    after: str
    gradual: bool


def sweep_both_ways(scenario: Scenario, span: Span) -> Iterator[Step | Transition]:
    """Yield the steps of each direction, and then its transitions. Each starts from the last."""
    scenario = last_segment(scenario, math.inf).scenario
    steady_state = maps_of(scenario).steady_state
    state: Floats | None = None
    for rising in (True, False):
        steps = []
        for value in span.values(STEPS)[:: 1 if rising else -1].tolist():
            outcome = steady_state(scenario.with_values(**{span.name: value}), state)
            state = outcome.P if outcome else state
            steps.append(Step(value, rising, outcome))
            yield steps[-1]
        changes = [
            (before, after)
            for before, after in pairwise(steps)
            if before.state and after.state and before.state.regime != after.state.regime
        ]
        for before, after in changes[:_MOST_TRANSITIONS]:
            yield _bisect(scenario, span.name, before, after)


def describe(found: Sequence[Step | Transition], span: Span) -> str:
    """The transitions of a sweep both ways, in a sentence."""
    transitions = [item for item in found if isinstance(item, Transition)]
    up = [t for t in transitions if t.rising]
    down = [t for t in transitions if not t.rising]
    if not transitions:
        return "The outcome stays the same wherever the groups come to rest."
    decimals = max(3 - math.floor(math.log10(span.high - span.low) + 0.5), 0)

    def phrase(t: Transition) -> str:
        place = f"{round(t.value, decimals) + 0.0:.{decimals}f}"
        how = f"gradually (the name changes at {place})" if t.gradual else f"at {place}"
        return f"{t.before} to {t.after} {how}"

    def listed(some: list[Transition]) -> str:
        return ", ".join(map(phrase, some)) or "no change"

    alike = len(up) == len(down) and all(
        abs(a.value - b.value) < 2e-3 * (span.high - span.low)
        for a, b in zip(up, reversed(down), strict=True)
    )
    smooth = "No sharp change. " * all(t.gradual for t in transitions)
    if alike:
        return f"{smooth}From {listed(up)}, and the same coming down."
    return f"{smooth}Going up: {listed(up)}. Coming down: {listed(down)}."


def _bisect(scenario: Scenario, name: str, before: Step, after: Step) -> Transition:
    """Always step on from the near side, so that the state stays on its branch."""
    assert before.state
    assert after.state
    maps, near, far = maps_of(scenario), before.value, after.value
    state, beyond = before.state, after.state
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        outcome = maps.steady_state(scenario.with_values(**{name: middle}), state.P)
        if not outcome:
            break  # a state settles ever more slowly as it nears a transition
        if outcome.regime == state.regime:
            near, state = middle, outcome
        else:
            far, beyond = middle, outcome
    jumps = np.abs(beyond.P - state.P).sum() > _JUMP * np.abs(after.state.P - before.state.P).sum()
    gradual = not (jumps or maps.bifurcates(before.state, after.state))
    return Transition((near + far) / 2, before.rising, state.regime, after.state.regime, gradual)
