"""Follow the state of rest while a parameter is turned slowly up, and then down again."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from socialfield.analysis.regimes import Outcome, Regime
from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.phases.cell import long_time_outcome
from socialfield.phases.window import Span
from socialfield.scenario.line import DrawnStart, LineScenario
from socialfield.scenario.timeline import last_stage

STEPS = 41
_HALVINGS = 12
_MOST_TRANSITIONS = 4  # in each direction
_NUDGE = 1e-9  # imitation never refills an empty point, which would fake a hysteresis


class Step(NamedTuple):
    """The state of rest at one value. There is no outcome if none was found."""

    value: float
    rising: bool
    outcome: Outcome | None


class Transition(NamedTuple):
    """A change of regime, in the order in which the sweep meets the two."""

    value: float
    rising: bool
    before: Regime
    after: Regime


def sweep_both_ways(scenario: LineScenario, span: Span) -> Iterator[Step | Transition]:
    """Yield the steps of each direction, and then its transitions. Each starts from the last."""
    scenario = last_stage(scenario, math.inf).scenario
    state: Floats | None = None
    for rising in (True, False):
        steps = []
        for value in span.values(STEPS)[:: 1 if rising else -1].tolist():
            outcome = _come_to_rest(scenario.with_values(**{span.name: value}), state)
            state = outcome.P if outcome else state
            steps.append(Step(value, rising, outcome))
            yield steps[-1]
        changes = [
            (before, after)
            for before, after in pairwise(steps)
            if before.outcome and after.outcome and before.outcome.regime != after.outcome.regime
        ]
        for before, after in changes[:_MOST_TRANSITIONS]:
            yield _bisect(scenario, span.name, before, after)


def _come_to_rest(scenario: LineScenario, state: Floats | None) -> Outcome | None:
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


def _bisect(scenario: LineScenario, name: str, before: Step, after: Step) -> Transition:
    """Always step on from the near side, so that the state stays on its branch."""
    assert before.outcome
    assert after.outcome
    near, far, state, regime = before.value, after.value, before.outcome.P, before.outcome.regime
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        outcome = _come_to_rest(scenario.with_values(**{name: middle}), state)
        if not outcome:
            break  # a state settles ever more slowly as it nears a transition
        if outcome.regime == regime:
            near, state = middle, outcome.P
        else:
            far = middle
    return Transition((near + far) / 2, before.rising, regime, after.outcome.regime)
