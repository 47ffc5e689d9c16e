"""What the script of the Phases page needs to know, and the map that an address asks for."""

from dataclasses import dataclass, replace

from socialfield.dashboard.phases.question import Question, from_query, mappable
from socialfield.dashboard.phases.views import MAP_VIEWS
from socialfield.dashboard.widgets import line_panel
from socialfield.dashboard.widgets.controls import symbols_by_path
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.formats.links import from_token
from socialfield.formats.presets import preset
from socialfield.models.sweeping import usual_span
from socialfield.phases.maps import Window, maps_of, ready_maps, window_of
from socialfield.scenario.base import Scenario

READY_MAPS = ready_maps()
_FIRST_MAP = next(iter(READY_MAPS))


@dataclass(frozen=True)
class Opening:
    """How the page starts. A bad address opens the first map, with a message."""

    question: Question
    map: str | None
    message: str = ""


def opening(query: dict[str, str]) -> Opening:
    """Read a map's link, or the Lab's, or `?map=<name>`."""
    name = query.get("map") if query.get("map") in READY_MAPS else None
    try:
        if "v" in query:
            return Opening(from_query(query), name)
        if "s" in query:
            return _around(mappable(from_token(query["s"])))
    except ScenarioError as error:
        return replace(opening({}), message=str(error))
    return Opening(Question(window_of(READY_MAPS[name or _FIRST_MAP])), name or _FIRST_MAP)


def _around(scenario: Scenario) -> Opening:
    """A map of a scenario from another page."""
    for name, ready in READY_MAPS.items():
        if scenario in (window_of(ready).scenario, preset(ready.preset)):
            return Opening(Question(window_of(ready)), name)
    maps = maps_of(scenario)
    known = scenario.parameters
    spans = [usual_span(known[name], maps.ranges) for name in maps.axes if name in known]
    return Opening(Question(Window(scenario, *spans[:2]), moment="end"), None)


def script_settings(start: Opening) -> Json:
    """The type `Settings` of assets/js/phases/phases.js."""
    scenario = start.question.window.scenario
    reachable = MAP_VIEWS[scenario.model].reachable(scenario)
    return line_panel.script_settings() | {
        "symbols": symbols_by_path(reachable),
        "opening": vars(start) | {"question": start.question.as_data()},
        "maps": {
            name: {"question": Question(window_of(ready)).as_data(), "watch_for": ready.watch_for}
            for name, ready in READY_MAPS.items()
        },
        "parameters": {
            parameter.name: {
                "usual": vars(usual_span(parameter, maps_of(scenario).ranges)),
                "limits": [parameter.quantity.low, parameter.quantity.high],
            }
            for parameter in reachable
        },
    }
