"""How much work a run of individuals may take and will take, and what to say if too much."""

import math
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.equations import rates_of
from socialfield.models.line.frames import attempt
from socialfield.models.line.scenario import EQUATION_NAMES, LineScenario
from socialfield.scenario.quantities import SAMPLED_PEOPLE
from socialfield.scenario.timeline import in_force, segments
from socialfield.solvers.problem import spans
from socialfield.theory.boltzmann import exit_rates

_SAMPLES = 16  # times in the whole run; each segment gets at least one
_TOLERANCE, _EVALUATIONS = 1e-3, 5000.0
_PASSES_A_JUMP = 1.15  # some draws are turned down
_JUMPS_TO_FREEZE = 0.1  # jumps a person, per member of the group, until imitation alone ends
_MOST_WORK_A_MEETING = 20.0
_MOST_PATH_VALUES = 250_000
# The work for any population, for each person, and at most: in passes through the trees of
# jumps, or in steps of one person.
_LIMITS = {"jumps": (3e7, 2e3, 3e8), "langevin": (1.5e8, 1e4, 1.5e9)}
_SMALL_INDIFFERENCE = 3.0


class Allowance(NamedTuple):
    """A run starts if it expects at most the work `expected`, and is stopped at `most`."""

    expected: float
    most: float
    name: str = "the work that one run may take"
    postscript: str = ""


def sample_size(scenario: LineScenario) -> int:
    """Of how many people of a group the paths are kept."""
    return min(SAMPLED_PEOPLE, _MOST_PATH_VALUES // (scenario.frames * len(scenario.groups)))


def budget_of(scenario: LineScenario) -> float:
    """The work that a run may take."""
    base, each, most = _LIMITS[scenario.equation]
    return min(base + each * sum(group.individuals for group in scenario.groups), most)


def explain_failure(scenario: LineScenario, limit: Allowance, reached: float, end: float) -> str:
    """Where a run stopped, and what would let it finish."""
    current = in_force(scenario, reached)
    duration = reached / 2 if reached > 1e-9 * end else None
    return (
        f"{EQUATION_NAMES[current.equation]} could not be followed past t = {reached:.3g} of "
        f"{end:.3g} within {limit.name}. {_advice(current, duration)}{limit.postscript}"
    )


def explain_refusal(scenario: LineScenario, work: float, end: float, limit: Allowance) -> str:
    """Why a run that expects so much work is not begun, and what would let it finish."""
    excess = work / min(limit.expected, limit.most)
    return (
        f"{EQUATION_NAMES[scenario.equation]} would need about {excess:,.1f} times {limit.name}. "
        f"{_advice(scenario, end / excess / 2)}{limit.postscript}"
    )


def _advice(scenario: LineScenario, duration: float | None) -> str:
    indifference, firmest = min((g.indifference, a) for a, g in enumerate(scenario.groups, start=1))
    remedies = [f"shorten the duration to {float(f'{duration:.2g}'):g}"] if duration else []
    if indifference < _SMALL_INDIFFERENCE:
        remedies.append(f"raise the indifference L{firmest} from {indifference:g}")
    remedies += ["use fewer individuals", "switch to the Boltzmann-like equation"]
    advice = ", or ".join(remedies)
    return f"{advice[0].upper()}{advice[1:]}."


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
    """The work up to the time `end`, from a rough run of an endless population.

    It leaves out the first rush and the noise of a finite crowd, so it errs on the low side.
    """
    samples = []
    for start, stop, current in spans(segments(scenario), end):
        count = math.ceil(_SAMPLES * (stop - start) / end)
        span = (stop - start) / max(count, 1)
        samples += [(start + (k + 0.5) * span, span, current) for k in range(count)]
    rough = scenario.model_copy(update={"equation": "boltzmann"})
    frames = attempt(
        rough, np.array([sample[0] for sample in samples]), _TOLERANCE, _EVALUATIONS
    ).frames
    sizes = np.array([group.individuals for group in scenario.groups], np.float64)
    seen = [(span, current, p) for (_, span, current), p in zip(samples, frames, strict=False)]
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
