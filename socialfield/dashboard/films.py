"""The run and the film of any kind of scenario, within the server's bounds."""

from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.compact import compacted
from socialfield.dashboard.lab import film as lab
from socialfield.dashboard.lab.individuals import crowd_run
from socialfield.dashboard.models import catalogue as models
from socialfield.scenario.base import Scenario
from socialfield.scenario.line import LineScenario
from socialfield.solvers.result import Result
from socialfield.solvers.simulate import simulate


def served_run(scenario: Scenario) -> Result:
    """As `simulate`, but individuals get less work."""
    if isinstance(scenario, LineScenario) and scenario.has_individuals:
        return crowd_run(scenario)
    return simulate(scenario)


def cached_film(
    cache: ReplyCache, scenario: Scenario, view: str, overlay: bool, compact: bool = False
) -> bytes:
    """What the scenario's page plays."""

    def compute() -> bytes:
        if isinstance(scenario, LineScenario):
            film = lab.film(scenario, view, overlay)
        else:
            film = models.film(scenario)
        return compacted(film) if compact else film

    return cache.fetch(f"film {view} {overlay} {compact} {scenario.model_dump_json()}", compute)
