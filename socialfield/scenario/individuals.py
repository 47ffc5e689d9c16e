"""How scenarios of individuals relate to those of an endless population."""

from socialfield.errors import ScenarioError
from socialfield.scenario.line import SMOOTH_LIMITS, LineScenario


def smooth_limit(scenario: LineScenario) -> LineScenario:
    """The same scenario under the equation that its individuals approach as they multiply."""
    return scenario.model_copy(update={"equation": SMOOTH_LIMITS[scenario.equation]})


def refuse_individuals(scenario: LineScenario, user: str) -> None:
    """Raise if it has individuals, which `user`, such as "A sweep", cannot take."""
    if scenario.has_individuals:
        raise ScenarioError(
            f"{user} needs the equation 'boltzmann' or 'fokker-planck', not "
            f"'{scenario.equation}': a run of individuals is one throw of chance. The mean "
            f"course of a large population is that of '{SMOOTH_LIMITS[scenario.equation]}'."
        )
