"""What the Lab's script needs to know, and the scenario that an address asks for."""

from dataclasses import dataclass

from socialfield.dashboard import panel
from socialfield.dashboard.service import servable
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.scenario.links import from_token
from socialfield.scenario.presets import PRESETS, preset
from socialfield.scenario.schema import Scenario

FIRST_PRESET = "compromise"


@dataclass(frozen=True)
class Opening:
    """How the page starts. A bad address opens the first preset, with a message."""

    scenario: Scenario
    preset: str | None
    overlay: bool = False
    message: str = ""


def opening(query: dict[str, str]) -> Opening:
    """Read `?s=<link>&preset=<name>&overlay=1`, in which each part may be left out."""
    name = query.get("preset", None if "s" in query else FIRST_PRESET)
    try:
        scenario = servable(from_token(query["s"])) if "s" in query else preset(name)
    except ScenarioError as error:
        return Opening(preset(FIRST_PRESET), FIRST_PRESET, message=str(error))
    if name not in PRESETS:
        name = next((known for known in PRESETS if preset(known) == scenario), None)
    return Opening(scenario, name, query.get("overlay") == "1")


def script_settings(start: Opening) -> Json:
    """The type `Settings` of assets/js/lab/lab.js."""
    return panel.script_settings() | {
        "opening": vars(start) | {"scenario": start.scenario.model_dump()},
        "presets": {
            name: {"scenario": preset(name).model_dump(), **about._asdict()}
            for name, about in PRESETS.items()
        },
    }
