"""The run and the film of any kind of scenario, within the server's bounds."""

from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.compact import compacted
from socialfield.dashboard.deputy import DEPUTY
from socialfield.dashboard.film_words import words
from socialfield.dashboard.lab import film as lab
from socialfield.dashboard.lab.individuals import crowd_run
from socialfield.dashboard.packing import pack, playable_screens, words_of
from socialfield.dashboard.pin import Pin
from socialfield.errors import SimulationError
from socialfield.figures.pinned_run import add_pinned_run
from socialfield.models.line.scenario import LineScenario
from socialfield.models.registry import model_of
from socialfield.models.result import Result
from socialfield.models.simulate import simulate
from socialfield.models.summary import Notice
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
            film = model_film(scenario, pin)
        return compacted(film) if compact else film

    runs = " ".join(each.model_dump_json() for each in (scenario, pinned) if each)
    return cache.fetch(f"film {view} {overlay} {compact} {runs}", compute)


def model_film(scenario: Scenario, pin: Pin | None = None) -> bytes:
    """Run a scenario of the Models page, and pack its screens and words."""
    model, played, remarks = model_of(scenario), scenario, []
    most = model.controls.most_frames(scenario)
    if most is not None and scenario.frames > most:
        played = scenario.with_values(frames=most)
        remarks = [Notice(f"The page plays {most} of the {scenario.frames} frames.")]
    result = simulate(played)
    shown = model.display(result)
    about = words(scenario, shown.summary, [*remarks, *shown.notices])
    if pin:
        about["pin"], pinned, twins = pin.compare(scenario, result)
        others = model.display(pinned).screens if pinned else ()
        for screen, other in zip(shown.screens, others, strict=False):
            add_pinned_run(screen, other, twins)
    return pack(about | playable_screens(shown.screens, shown.t))


def _pin(cache: ReplyCache, pinned: Scenario) -> Pin:
    """With the very words that the page showed for it."""
    try:
        about = words_of(cached_film(cache, pinned, "stage", overlay=False))
    except SimulationError as error:
        return Pin(pinned, ("Failed", str(error)), None, served_run)
    return Pin(pinned, about["summary"], about["duration"], served_run)
