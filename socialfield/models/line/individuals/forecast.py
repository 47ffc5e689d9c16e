"""The work that a run of individuals will take, from a rough run of an endless population.

The forecast leaves out the first rush and the noise of a finite crowd, so it errs on the low side.
"""

import math

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.equations import rates_of
from socialfield.models.line.frames import attempt
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.timeline import segments
from socialfield.solvers.problem import spans
from socialfield.theory.boltzmann import exit_rates

_LOOKS = 16  # at the whole run; each segment gets at least one
_TOLERANCE, _EVALUATIONS = 1e-3, 5000.0
_PASSES_A_JUMP = 1.15  # some draws are turned down
_JUMPS_TO_FREEZE = 0.1  # for each person, and each member of their group
_MOST_WORK_A_MEETING = 20.0


def is_light(scenario: LineScenario, end: float, work: float) -> bool:
    """Whether so few meetings take place that a forecast will hardly exceed `work`."""
    fastest = max(
        max(group.imitation + group.avoidance + group.spontaneous for group in groups)
        * max(sum(group.size for group in groups), 1.0)
        for groups in (each.groups for _, each in segments(scenario))
    )
    people = sum(group.individuals + scenario.points for group in scenario.groups)
    return _MOST_WORK_A_MEETING * people * fastest * end < work


def expected_work(scenario: LineScenario, end: float) -> float:
    """The work up to the time `end`, in the units of `budget.py`."""
    looks = []
    for start, stop, current in spans(segments(scenario), end):
        count = math.ceil(_LOOKS * (stop - start) / end)
        span = (stop - start) / max(count, 1)
        looks += [(start + (k + 0.5) * span, span, current) for k in range(count)]
    scout = scenario.model_copy(update={"equation": "boltzmann"})
    frames = attempt(scout, np.array([look[0] for look in looks]), _TOLERANCE, _EVALUATIONS).frames
    sizes = np.array([group.individuals for group in scenario.groups], np.float64)
    seen = [(span, current, p) for (_, span, current), p in zip(looks, frames, strict=False)]
    if scenario.equation == "langevin":
        longest = end / (scenario.frames - 1)
        return sum(span * _steps(current, sizes, p, longest) for span, current, p in seen)
    each = sum(span * _jumps(current, p) for span, current, p in seen)
    if not any(group.spontaneous for _, current, _ in seen for group in current.groups):
        each = np.minimum(each, _JUMPS_TO_FREEZE * sizes)  # a finite crowd comes to a halt
    return _PASSES_A_JUMP * float((sizes * each).sum())


def _jumps(scenario: LineScenario, p: Floats) -> Floats:
    """How often a person of each group jumps."""
    rates: Floats = (p * exit_rates(rates_of(scenario), p)).sum(axis=1)
    return rates


def _steps(scenario: LineScenario, sizes: Floats, p: Floats, longest: float) -> float:
    """The steps of all people for each unit of time."""
    from socialfield.solvers.compiled.langevin import new_walkers, walking_pace
    from socialfield.solvers.compiled.rates import line_rates

    walkers = new_walkers([np.empty(int(size)) for size in sizes], scenario.points)
    # Nobody is in the thin tails, where steps are shortest.
    present = (sizes[:, None] * p >= 0.5) | (p >= 0.5 * p.max(axis=1, keepdims=True))
    walkers.counts[:] = sizes[:, None] * p * present
    return walking_pace(line_rates(rates_of(scenario)), walkers, longest)
