"""What the Lab gets back for a scenario: an animation, and the words that go with it."""

from collections.abc import Callable

from socialfield.dashboard.film_words import words
from socialfield.dashboard.lab.individuals import crowd_film, crowd_run
from socialfield.dashboard.packing import pack, playable
from socialfield.dashboard.pin import Pin
from socialfield.errors import SimulationError
from socialfield.figures.animation import Animation
from socialfield.figures.style import Json
from socialfield.models.line.figures import forces
from socialfield.models.line.figures.history import history
from socialfield.models.line.figures.individuals import crowd_history
from socialfield.models.line.figures.main_plot import PinnedRun, stage
from socialfield.models.line.figures.measures import measures
from socialfield.models.line.outcome.comparison import Comparison, compare_equations
from socialfield.models.line.outcome.notices import notices
from socialfield.models.line.outcome.summary import summarise
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.simulate import simulate_line
from socialfield.models.summary import Notice

VIEWS: dict[str, Callable[[LineResult], Animation]] = {
    "stage": stage,
    "history": history,
    "forces": forces.forces,
    "forces-by-process": forces.forces_by_process,
    "forces-by-source": forces.forces_by_source,
    "measures": measures,
}


def film(scenario: LineScenario, view: str, overlay: bool, pin: Pin | None = None) -> bytes:
    """Run a scenario and pack one view of it. The stage comes with the words, and the pin."""
    if scenario.has_individuals:
        crowd = crowd_run(scenario)
        if view == "stage":
            ghost, compared = _ghost(pin, crowd)
            return pack(crowd_film(crowd, overlay, ghost) | compared)
        return pack(playable((crowd_history if view == "history" else VIEWS[view])(crowd), crowd.t))
    result = simulate_line(scenario)
    if view != "stage":
        return pack(playable(VIEWS[view](result), result.t))
    comparison, remarks = None, []
    # The Taylor approximation is checked whenever its curves are on show.
    if overlay or scenario.equation == "fokker-planck":
        try:
            comparison = compare_equations(result)
        except SimulationError as error:
            remarks = [Notice(f"The other equation cannot be shown. {error}")]
    remarks += notices(result, comparison)
    shown: Comparison | None = comparison if overlay else None
    about = words(scenario, summarise(result), remarks) | {"distance": shown and shown.distance}
    ghost, compared = _ghost(pin, result)
    animation = stage(result, shown.other if shown else None, ghost)
    return pack(playable(animation, result.t) | about | compared)


def _ghost(pin: Pin | None, result: LineResult) -> tuple[PinnedRun | None, Json]:
    """The pinned run, if it can be drawn, and the words about it."""
    if not pin:
        return None, {}
    about, run, twins = pin.compare(result.scenario, result)
    return PinnedRun(run, twins) if isinstance(run, LineResult) else None, {"pin": about}
