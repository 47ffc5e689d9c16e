"""What the Lab gets back for a scenario: an animation, and the words that go with it."""

from collections.abc import Callable

from socialfield.analysis.comparison import Comparison, compare_equations
from socialfield.analysis.notices import Notice, notices
from socialfield.analysis.summary import summarise
from socialfield.dashboard.bench import words
from socialfield.dashboard.lab.individuals import crowd_film, crowd_run
from socialfield.dashboard.packing import pack, playable
from socialfield.errors import SimulationError
from socialfield.figures import forces
from socialfield.figures.animation import Animation
from socialfield.figures.history import history
from socialfield.figures.individuals import crowd_history
from socialfield.figures.measures import measures
from socialfield.figures.stage import stage
from socialfield.scenario.line import LineScenario
from socialfield.solvers.line import simulate_line
from socialfield.solvers.line_result import LineResult

VIEWS: dict[str, Callable[[LineResult], Animation]] = {
    "stage": stage,
    "history": history,
    "forces": forces.forces,
    "forces-by-process": forces.forces_by_process,
    "forces-by-source": forces.forces_by_source,
    "measures": measures,
}


def film(scenario: LineScenario, view: str, overlay: bool) -> bytes:
    """Run a scenario and pack one view of it. The stage comes with the words."""
    if scenario.has_individuals:
        crowd = crowd_run(scenario)
        if view == "stage":
            return pack(crowd_film(crowd, overlay))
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
    return pack(playable(stage(result, shown.other if shown else None), result.t) | about)
