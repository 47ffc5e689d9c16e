"""How much a run of individuals may keep and do, and what to say when that is not enough."""

from socialfield.scenario.line import EQUATION_NAMES, LineScenario
from socialfield.scenario.quantities import SAMPLED_PEOPLE

_MOST_PATH_VALUES = 250_000
# The work for any population, for each person, and at most: in passes through the trees of
# jumps, or in steps of one person.
_LIMITS = {"jumps": (3e7, 2e3, 3e8), "langevin": (1.5e8, 1e4, 1.5e9)}
_SMALL_INDIFFERENCE = 3.0


def sample_size(scenario: LineScenario) -> int:
    """Of how many people of a group the paths are kept."""
    return min(SAMPLED_PEOPLE, _MOST_PATH_VALUES // (scenario.frames * len(scenario.groups)))


def budget_of(scenario: LineScenario) -> float:
    """The work that a run may take."""
    base, each, most = _LIMITS[scenario.equation]
    return min(base + each * sum(group.individuals for group in scenario.groups), most)


def explain_failure(current: LineScenario, reached: float, end: float) -> str:
    """Where a run stopped under the parameters of `current`, and what would let it finish."""
    indifference, firmest = min((g.indifference, a) for a, g in enumerate(current.groups, start=1))
    remedies = []
    if reached > 1e-9 * end:
        remedies.append(f"shorten the duration to {reached / 2:.2g}")
    if indifference < _SMALL_INDIFFERENCE:
        remedies.append(f"raise the indifference L{firmest} from {indifference:g}")
    remedies += ["use fewer individuals", "switch to the Boltzmann-like equation"]
    advice = ", or ".join(remedies)
    return (
        f"{EQUATION_NAMES[current.equation]} could not be followed past t = {reached:.3g} of "
        f"{end:.3g} within the work that one run may take. {advice[0].upper()}{advice[1:]}."
    )
