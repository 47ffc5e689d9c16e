"""What the Phases page needs to know about each kind of scenario that it maps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

from dash.development.base_component import Component

from socialfield.dashboard.widgets import line_panel, weidlich_haag
from socialfield.models.line.scenario import LineScenario
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.base import Kind
from socialfield.scenario.parameters import Parameter, parameters
from socialfield.scenario.quantities import MAX_GROUPS


@dataclass(frozen=True)
class MapView(Generic[Kind]):
    """A preview is one frame and its sentence, of the long-time limit or the end of the run."""

    home: str  # where a cell opens
    reachable: Callable[[Kind], Sequence[Parameter]]  # all that the page's edits can lead to
    main_controls: Callable[[Kind], list[Component]]
    more_controls: Callable[[Kind], list[Component]]


MAP_VIEWS: dict[str, MapView[Any]] = {
    "line": MapView[LineScenario](
        "the Lab",
        lambda _: list(parameters(MAX_GROUPS).values()),
        line_panel.main_controls,
        partial(line_panel.more_controls, for_maps=True),
    ),
    "weidlich-haag": MapView[WeidlichHaagScenario](
        "Models",
        lambda scenario: list(scenario.parameters.values()),
        weidlich_haag.forces,
        weidlich_haag.details,
    ),
}
