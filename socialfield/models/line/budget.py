"""How much work a run may take, and what to say when that is not enough."""

from socialfield.models.line.scenario import EQUATION_NAMES, Equation, LineScenario
from socialfield.scenario.timeline import in_force

# The most evaluations times groups, and the most evaluations times groups times points.
_LIMITS: dict[Equation, tuple[float, float]] = {
    "boltzmann": (1.2e6, 5e8),
    "fokker-planck": (2.5e5, 2e8),
}
_SMALL_INDIFFERENCE = 3.0


def budget_of(scenario: LineScenario) -> float:
    """The evaluations that a run may take."""
    on_any_grid, in_all = _LIMITS[scenario.equation]
    return min(on_any_grid, in_all / scenario.points) / len(scenario.groups)


def explain_failure(scenario: LineScenario, reached: float, end: float) -> str:
    """Where a run stopped, and the changes that would let it finish."""
    current = in_force(scenario, reached)
    firmest, indifference = min(
        enumerate((group.indifference for group in current.groups), start=1), key=lambda x: x[1]
    )
    remedies = []
    if scenario.equation == "fokker-planck":
        remedies.append("switch to the Boltzmann-like equation")
    if indifference < _SMALL_INDIFFERENCE:
        remedies.append(f"raise the indifference L{firmest} from {indifference:g}")
    if reached > 1e-9 * end:
        remedies.append(f"shorten the duration to {reached / 3:.2g}")
    if scenario.changes:
        remedies.append("use fewer timed changes")
    remedies.append("use fewer grid points")
    advice = ", or ".join(remedies)
    return (
        f"The {EQUATION_NAMES[scenario.equation]} equation could not be integrated past "
        f"t = {reached:.3g} of {end:.3g} within the work that one run may take. "
        f"{advice[0].upper()}{advice[1:]}."
    )
