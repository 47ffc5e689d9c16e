"""Scenarios that come with the package. Their parameters are our own."""

import tomllib
from functools import cache
from importlib import resources
from importlib.resources.abc import Traversable
from typing import NamedTuple

from socialfield.errors import ScenarioError
from socialfield.formats import scenario_text as text
from socialfield.models.registry import MODELS
from socialfield.scenario.base import Scenario
from socialfield.wording import unknown


class Preset(NamedTuple):
    """How a preset is introduced. Its numbers are in the TOML file of its name."""

    title: str
    figure: int | None  # of the paper
    watch_for: str


def _find_presets() -> dict[str, tuple[Preset, Traversable]]:
    """A model's folder may hold `presets`, with a file for each and an `_index.toml`."""
    found = {}
    for package in dict.fromkeys(entry.rpartition(".")[0] for entry in MODELS.values()):
        folder = resources.files(package) / "presets"
        index = (folder / "_index.toml").read_text("utf-8") if folder.is_dir() else ""
        for name, about in tomllib.loads(index).items():
            introduction = Preset(about["title"], about.get("figure"), about["watch_for"])
            found[name] = introduction, folder / f"{name}.toml"
    return found


_FOUND = _find_presets()
ALL_PRESETS = {name: about for name, (about, _) in _FOUND.items()}
PRESETS = {name: about for name, about in ALL_PRESETS.items() if about.figure}  # the experiments


@cache
def preset(name: str) -> Scenario:
    """The scenario of a preset."""
    if name not in ALL_PRESETS:
        raise ScenarioError(unknown("preset", name, ALL_PRESETS))
    return text.parse(_FOUND[name][1].read_bytes())
