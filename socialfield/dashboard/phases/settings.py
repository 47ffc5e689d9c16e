"""What the script of the Phases page needs to know, and the map that an address asks for."""

from dataclasses import dataclass, replace

from socialfield.dashboard import line_panel
from socialfield.dashboard.phases.question import Question, from_query, mappable
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.phases.ready_made import READY_MAPS
from socialfield.phases.window import Span, Window
from socialfield.scenario.line import LineScenario
from socialfield.scenario.links import from_token
from socialfield.scenario.parameters import Parameter, parameters
from socialfield.scenario.presets import preset
from socialfield.scenario.quantities import MAX_GROUPS

_FIRST_MAP = next(iter(READY_MAPS))
_USUAL_RANGES = {"R": (0.5, 5.0), "L": (3.0, 12.0), "size": (0.2, 5.0)}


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
    return Opening(Question(READY_MAPS[name or _FIRST_MAP].window), name or _FIRST_MAP)


def _around(scenario: LineScenario) -> Opening:
    """A map of a scenario from the Lab."""
    for name, ready in READY_MAPS.items():
        if scenario in (ready.window.scenario, preset(ready.preset)):
            return Opening(Question(ready.window), name)
    known = parameters(len(scenario.groups))
    spans = (_usual_span(known[name]) for name in ("L1", "L2" if "L2" in known else "R"))
    return Opening(Question(Window(scenario, *spans), moment="end"), None)


def _usual_span(parameter: Parameter) -> Span:
    assert parameter.quantity.slider
    usual = _USUAL_RANGES.get(parameter.name.rstrip("123456"), parameter.quantity.slider[:2])
    return Span(parameter.name, *usual)


def script_settings(start: Opening) -> Json:
    """The type `Settings` of assets/js/phases/phases.js."""
    return line_panel.script_settings() | {
        "opening": vars(start) | {"question": start.question.as_data()},
        "maps": {
            name: {"question": Question(ready.window).as_data(), "watch_for": ready.watch_for}
            for name, ready in READY_MAPS.items()
        },
        "parameters": {
            name: {
                "usual": vars(_usual_span(parameter)),
                "limits": [parameter.quantity.low, parameter.quantity.high],
            }
            for name, parameter in parameters(MAX_GROUPS).items()
        },
    }
