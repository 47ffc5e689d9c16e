"""The Lab's films of individuals."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from socialfield.dashboard.film_words import words
from socialfield.dashboard.packing import playable
from socialfield.dashboard.service import served_work
from socialfield.errors import SimulationError
from socialfield.figures.style import Json
from socialfield.models.line.duration import duration_of
from socialfield.models.line.figures.individuals import crowd_stage
from socialfield.models.line.figures.main_plot import PinnedRun
from socialfield.models.line.individuals.result import IndividualsResult
from socialfield.models.line.individuals.simulate import simulate_individuals
from socialfield.models.line.individuals.summary import crowd_notices, summarise_crowd
from socialfield.models.line.outcome.comparison import compare_equations
from socialfield.models.line.outcome.notices import notices
from socialfield.models.line.scenario import LineScenario, smooth_limit
from socialfield.models.line.simulate import simulate_line
from socialfield.models.summary import Notice


def crowd_run(scenario: LineScenario) -> IndividualsResult:
    """The run of a scenario of individuals, within the server's bound on work."""
    return replace(_recent_run(scenario.model_copy(update={"followed": 1})), scenario=scenario)


# The tabs, and the choice of another person to follow, ask for the same run again.
@lru_cache(maxsize=2)
def _recent_run(scenario: LineScenario) -> IndividualsResult:
    t = np.linspace(0.0, duration_of(scenario), scenario.frames)
    return simulate_individuals(scenario, t, served_work(scenario))


def crowd_film(result: IndividualsResult, overlay: bool, ghost: PinnedRun | None = None) -> Json:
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
    animation = crowd_stage(result, smooth, comparison.other if comparison else None, ghost)
    about = words(result.scenario, summarise_crowd(result, smooth), remarks)
    return playable(animation, result.t) | about | {"distance": comparison and comparison.distance}
