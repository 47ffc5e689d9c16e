"""What the Phases page needs to know about each kind of scenario that it maps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

import numpy as np
from dash.development.base_component import Component

from socialfield.dashboard.models import weidlich_haag
from socialfield.dashboard.widgets import line_panel
from socialfield.figures.animation import Animation
from socialfield.figures.style import Json
from socialfield.models.line.figures.main_plot import stage
from socialfield.models.line.outcome.summary import describe
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.sweep import end_of_run, long_time_outcome
from socialfield.models.weidlich_haag.bifurcation_diagram import sweep_on_branches
from socialfield.models.weidlich_haag.phase_portrait import portrait
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.models.weidlich_haag.summary import describe_fate
from socialfield.models.weidlich_haag.sweep import fate_of_run
from socialfield.phases.bifurcation import Step, Transition
from socialfield.phases.figures.bifurcation import bifurcation_diagram
from socialfield.phases.window import Span
from socialfield.scenario.base import Kind
from socialfield.scenario.parameters import Parameter, parameters
from socialfield.scenario.quantities import MAX_GROUPS
from socialfield.scenario.timeline import last_segment

Preview = tuple[Animation, tuple[str, str]]
_MOST_PATH_POINTS = 3000


@dataclass(frozen=True)
class MapView(Generic[Kind]):
    """A preview is one frame and its sentence, of the long-time limit or the end of the run."""

    home: str  # where a cell opens
    axes: tuple[str, ...]  # a new map takes the first two that its scenario has
    reachable: Callable[[Kind], Sequence[Parameter]]  # all that the page's edits can lead to
    main_controls: Callable[[Kind], list[Component]]
    more_controls: Callable[[Kind], list[Component]]
    preview: Callable[[Kind, bool], Preview]
    diagram: Callable[[Kind, Span, Sequence[Step | Transition]], Json]
    check: Callable[[Kind, str], None] = lambda scenario, user: None  # refuses more than a sweep


def _distributions(scenario: LineScenario, long_time: bool) -> Preview:
    outcome = long_time_outcome(scenario) if long_time else end_of_run(scenario)[0]
    return stage(LineResult(outcome.scenario, np.zeros(1), outcome.P[None])), describe(outcome)


def _portrait(scenario: WeidlichHaagScenario, long_time: bool) -> Preview:
    fate, count = fate_of_run(scenario, long_time), len(scenario.groups)
    final = last_segment(scenario, np.inf if long_time else float(scenario.duration)).scenario
    path = (1 + fate.path[:_MOST_PATH_POINTS, :count]) / 2
    now = (1 + np.array([fate.leads[:count]])) / 2
    still = portrait([final], [0], path, now)
    still.layout["showlegend"] = False
    return still, describe_fate(scenario, fate)


MAP_VIEWS: dict[str, MapView[Any]] = {
    "line": MapView[LineScenario](
        "the Lab",
        ("L1", "L2", "R"),
        lambda _: list(parameters(MAX_GROUPS).values()),
        line_panel.main_controls,
        partial(line_panel.more_controls, for_maps=True),
        _distributions,
        bifurcation_diagram,
        LineScenario.refuse_memory,
    ),
    "weidlich-haag": MapView[WeidlichHaagScenario](
        "Models",
        ("kappa11", "kappa12", "delta1_1"),
        lambda scenario: list(scenario.parameters.values()),
        weidlich_haag.forces,
        weidlich_haag.details,
        _portrait,
        sweep_on_branches,
    ),
}
