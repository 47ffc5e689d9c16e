"""How much a run of individuals may keep and do, and what to say when that is not enough."""

from typing import NamedTuple

from socialfield.models.line.scenario import EQUATION_NAMES, LineScenario
from socialfield.scenario.quantities import SAMPLED_PEOPLE
from socialfield.scenario.timeline import in_force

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
