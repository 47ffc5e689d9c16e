"""What the Lab's script needs to know, and the scenario that an address asks for."""

from dataclasses import dataclass
from urllib.parse import parse_qs

from socialfield.dashboard.api import MAX_SERVED_VALUES
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.scenario.links import from_token
from socialfield.scenario.parameters import parameters
from socialfield.scenario.presets import PRESETS, preset
from socialfield.scenario.quantities import MAX_GROUPS
from socialfield.scenario.schema import GaussianStart, Group, Scenario, UniformStart, check_size

FIRST_PRESET = "compromise"


@dataclass(frozen=True)
class Opening:
    """How the page starts. A bad address opens the first preset, with a message."""

    scenario: Scenario
    preset: str | None
    overlay: bool = False
    message: str = ""


def opening(search: str) -> Opening:
    """Read `?s=<link>&preset=<name>&overlay=1`, in which each part may be left out."""
    query = {key: values[0] for key, values in parse_qs(search.removeprefix("?")).items()}
    name = query.get("preset", None if "s" in query else FIRST_PRESET)
    try:
        scenario = from_token(query["s"]) if "s" in query else preset(name)
        check_size(scenario, MAX_SERVED_VALUES)
    except ScenarioError as error:
        return Opening(preset(FIRST_PRESET), FIRST_PRESET, message=str(error))
    return Opening(scenario, name if name in PRESETS else None, query.get("overlay") == "1")


def script_settings(start: Opening) -> Json:
    """The type `Settings` of assets/js/lab/lab.js."""
    return {
        "opening": vars(start) | {"scenario": start.scenario.model_dump()},
        "presets": {
            name: {"scenario": preset(name).model_dump(), **about._asdict()}
            for name, about in PRESETS.items()
        },
        "symbols": {
            ".".join(map(str, parameter.path)): name
            for name, parameter in parameters(MAX_GROUPS).items()
        },
        "newGroup": Group(preferred=0.5, indifference=6).model_dump(),
        "starts": {start.shape: start.model_dump() for start in (UniformStart(), GaussianStart())},
    }
