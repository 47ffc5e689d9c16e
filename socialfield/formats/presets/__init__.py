"""Scenarios that come with the package. Their parameters are our own."""

import tomllib
from functools import cache
from importlib import resources
from typing import NamedTuple

from socialfield.errors import ScenarioError
from socialfield.formats import scenario_text as text
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.base import Scenario, as_kind
from socialfield.scenario.wording import unknown


class Preset(NamedTuple):
    """How a preset is introduced. Its numbers are in the TOML file of its name."""

    title: str
    figure: int | None  # of the paper
    watch_for: str


def _read_index() -> dict[str, Preset]:
    index = tomllib.loads(resources.files(__package__).joinpath("_index.toml").read_text("utf-8"))
    return {
        name: Preset(about["title"], about.get("figure"), about["watch_for"])
        for name, about in index.items()
    }


ALL_PRESETS = _read_index()
PRESETS = {name: about for name, about in ALL_PRESETS.items() if about.figure}  # the experiments


@cache
def preset(name: str) -> Scenario:
    """The scenario of a preset."""
    if name not in ALL_PRESETS:
        raise ScenarioError(unknown("preset", name, ALL_PRESETS))
    return text.parse(resources.files(__package__).joinpath(f"{name}.toml").read_bytes())


def line_preset(name: str) -> LineScenario:
    """The scenario of a preset on the line of opinions."""
    return as_kind(preset(name), LineScenario, "This")
