"""What the Lab gets back for a scenario: an animation, and the words that go with it."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from socialfield.dashboard.animations.pin import Pin
from socialfield.dashboard.animations.words import words
from socialfield.dashboard.packing import pack, playable
from socialfield.dashboard.server.api import served_work
from socialfield.errors import SimulationError
from socialfield.figures.animation import Animation
from socialfield.figures.style import Json
from socialfield.models.interface import Notice
from socialfield.models.line.duration import duration_of
from socialfield.models.line.figures import details, surfaces
from socialfield.models.line.figures.given import people
from socialfield.models.line.figures.look import USUAL, Look
from socialfield.models.line.figures.main_plot import (
    PinnedRun,
    crowd_history,
    crowd_plot,
    main_plot,
)
from socialfield.models.line.individuals.simulate import IndividualsResult, simulate_individuals
from socialfield.models.line.individuals.summary import crowd_notices, summarise_crowd
from socialfield.models.line.outcome.notices import compare_equations, notices
from socialfield.models.line.outcome.summary import summarise
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario, smooth_limit
from socialfield.models.line.simulate import simulate_line
from socialfield.wording import listed

VIEWS: dict[str, Callable[..., Animation]] = {  # each takes a result, and a `look`
    "stage": main_plot,
    "history": details.history,
    "forces": details.forces,
    "forces-by-process": details.forces_by_process,
    "forces-by-source": details.forces_by_source,
    "measures": details.measures,
    "surfaces": surfaces.opinion_surfaces,
    "field-surfaces": surfaces.field_surfaces,
}


def line_animation(
    scenario: LineScenario, view: str, overlay: bool, pin: Pin | None = None, look: Look = USUAL
) -> bytes:
    """Run a scenario and pack one view of it. The stage comes with the words, and the pin."""
    result = crowd_run(scenario) if scenario.has_individuals else simulate_line(scenario)
    if view != "stage":
        if view == "history" and isinstance(result, IndividualsResult):
            return pack(playable(crowd_history(result, look), result.t))
        return pack(playable(VIEWS[view](result, look=look), result.t))
    pinned, compared = None, {}
    if pin:
        compared["pin"], run, twins = pin.compare(scenario, result)
        pinned = PinnedRun(run, twins) if isinstance(run, LineResult) else None
    # The stationary formula belongs to the Fokker-Planck curve, so it brings that along.
    overlay |= look.stationary and scenario.equation in ("boltzmann", "jumps")
    if isinstance(result, IndividualsResult):
        return pack(_crowd_animation(result, overlay, pinned, look) | compared)
    return pack(_smooth_animation(result, overlay, pinned, look) | compared)


def _formula_notices(look: Look, *runs: LineResult | None) -> list[Notice]:
    """Why the stationary formula is missing, where it is."""
    names = [
        run.scenario.names[a]
        for run in runs
        if look.stationary and run and run.scenario.equation == "fokker-planck"
        for a in people(run.scenario)
        if not (run.Q[:, a] > 0).all()
    ]
    if not names:
        return []
    reason = "The stationary formula divides by the diffusion, so it is left out"
    return [Notice(f"{reason} for {listed(names)} whenever that is not above 0 everywhere.")]


def _smooth_animation(
    result: LineResult, overlay: bool, pinned: PinnedRun | None, look: Look
) -> Json:
    """The stage and its words."""
    comparison, remarks = None, []
    # The Taylor approximation is checked whenever its curves are on show.
    if overlay or result.scenario.equation == "fokker-planck":
        try:
            comparison = compare_equations(result)
        except SimulationError as error:
            remarks = [Notice(f"The other equation cannot be shown. {error}")]
    remarks += _formula_notices(look, result, comparison.other if comparison else None)
    about = words(result.scenario, summarise(result), remarks + notices(result, comparison))
    shown = comparison if overlay else None
    animation = main_plot(result, shown.other if shown else None, pinned, look)
    return playable(animation, result.t) | about | {"distance": shown and shown.distance}


def crowd_run(scenario: LineScenario) -> IndividualsResult:
    """The run of a scenario of individuals, within the server's bound on work."""
    return replace(_recent_run(scenario.model_copy(update={"followed": 1})), scenario=scenario)


# The tabs, and the choice of another person to follow, ask for the same run again.
@lru_cache(maxsize=2)
def _recent_run(scenario: LineScenario) -> IndividualsResult:
    t = np.linspace(0.0, duration_of(scenario), scenario.frames)
    return simulate_individuals(scenario, t, served_work(scenario))


def _crowd_animation(
    result: IndividualsResult, overlay: bool, pinned: PinnedRun | None, look: Look
) -> Json:
    """The stage and its words. The overlay compares the two smooth equations."""
    smooth = comparison = None
    remarks = []
    try:
        smooth = simulate_line(smooth_limit(result.scenario))
        remarks += crowd_notices(result, smooth)
        comparison = compare_equations(smooth) if overlay else None
    except SimulationError as error:
        remarks.append(Notice(f"A smooth curve cannot be shown. {error}"))
    if smooth:
        remarks += notices(smooth, comparison)
    other = comparison.other if comparison else None
    remarks += _formula_notices(look, smooth, other)
    animation = crowd_plot(result, smooth, other, pinned, look)
    about = words(result.scenario, summarise_crowd(result, smooth), remarks)
    return playable(animation, result.t) | about | {"distance": comparison and comparison.distance}
