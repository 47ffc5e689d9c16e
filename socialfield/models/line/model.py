"""The line as a model of the registry."""

from contextlib import suppress

from socialfield.errors import SimulationError
from socialfield.models.interface import Display, Model
from socialfield.models.line.controls import LINE_CONTROLS
from socialfield.models.line.figures.main_plot import crowd_plot, main_plot
from socialfield.models.line.idle import idle_line
from socialfield.models.line.individuals.simulate import IndividualsResult
from socialfield.models.line.individuals.summary import crowd_notices, summarise_crowd
from socialfield.models.line.outcome.notices import notices
from socialfield.models.line.outcome.summary import summarise
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario, smooth_limit
from socialfield.models.line.simulate import simulate_line
from socialfield.models.line.sweep import MAPS, SWEEPS, cell_of_run


def display(result: LineResult) -> Display:
    """The main plot. Individuals are shown over the smooth solution, if that can be had."""
    names = result.scenario.names
    if not isinstance(result, IndividualsResult):
        return Display(
            result.t, [main_plot(result)], summarise(result), notices(result, None), names
        )
    smooth, remarks = None, []
    with suppress(SimulationError):
        smooth = simulate_line(smooth_limit(result.scenario), times=result.t)
        remarks = crowd_notices(result, smooth)
    screen = crowd_plot(result, smooth, None)
    return Display(result.t, [screen], summarise_crowd(result, smooth), remarks, names)


LINE = Model(
    LineScenario,
    simulate_line,
    display,
    sweeps=SWEEPS,
    cell=cell_of_run,
    maps=MAPS,
    controls=LINE_CONTROLS,
    idle=idle_line,
)
