"""The run and the film of any kind of scenario, within the server's bounds."""

from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.compact import compacted
from socialfield.dashboard.deputy import DEPUTY
from socialfield.dashboard.lab import film as lab
from socialfield.dashboard.lab.individuals import crowd_run
from socialfield.dashboard.models import catalogue as models
from socialfield.dashboard.packing import words_of
from socialfield.dashboard.pin import Pin
from socialfield.errors import SimulationError
from socialfield.models.line.scenario import LineScenario
from socialfield.models.result import Result
from socialfield.models.simulate import simulate
from socialfield.scenario.base import Scenario


def served_run(scenario: Scenario) -> Result:
    """As `simulate`, but individuals get less work."""
    if isinstance(scenario, LineScenario) and scenario.has_individuals:
        return crowd_run(scenario)
    return simulate(scenario)


def cached_film(
    cache: ReplyCache,
    scenario: Scenario,
    view: str,
    overlay: bool,
    compact: bool = False,
    pinned: Scenario | None = None,
) -> bytes:
    """What the scenario's page plays."""

    def compute() -> bytes:
        pin = _pin(cache, pinned) if pinned else None
        if isinstance(scenario, LineScenario):
            # Pinned runs and crowds are kept in this process, for the next film that needs them.
            stays_here = pin or scenario.has_individuals
            if not stays_here and (film := DEPUTY.film(scenario, view, overlay, compact)):
                return film
            film = lab.film(scenario, view, overlay, pin)
        else:
            film = models.film(scenario, pin)
        return compacted(film) if compact else film

    runs = " ".join(each.model_dump_json() for each in (scenario, pinned) if each)
    return cache.fetch(f"film {view} {overlay} {compact} {runs}", compute)


def _pin(cache: ReplyCache, pinned: Scenario) -> Pin:
    """With the very words that the page showed for it."""
    try:
        about = words_of(cached_film(cache, pinned, "stage", overlay=False))
    except SimulationError as error:
        return Pin(pinned, ("Failed", str(error)), None, served_run)
    return Pin(pinned, about["summary"], about["duration"], served_run)
