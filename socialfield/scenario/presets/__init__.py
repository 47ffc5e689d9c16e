"""The paper's six experiments, with parameters of our own: its figures held the originals."""

from functools import cache
from importlib import resources
from typing import NamedTuple

from socialfield.errors import ScenarioError
from socialfield.scenario import text
from socialfield.scenario.schema import Scenario
from socialfield.scenario.wording import quoted, suggestion


class Preset(NamedTuple):
    """How a preset is introduced. Its numbers are in the TOML file of the same name."""

    title: str
    figure: int
    watch_for: str


PRESETS = {
    "one-sided-sympathy": Preset(
        "One-sided sympathy",
        1,
        "The Admirers like the Aloof, who ignore them. Watch a small second peak of Admirers "
        "form at the Aloof's position. Raise the Admirers' indifference to make it grow.",
    ),
    "trendsetters": Preset(
        "Trendsetters",
        2,
        "The Followers care little for their own position, so most end up with the "
        "Trendsetters, who never give way. Lower the Followers' indifference to keep them home.",
    ),
    "mutual-sympathy": Preset(
        "Mutual sympathy",
        3,
        "Both groups like each other but hold firm views. Each grows two peaks, the higher one "
        "at home. Raise both indifferences past 6.4 and the camps merge.",
    ),
    "compromise": Preset(
        "Compromise",
        4,
        "Both groups gather in one valley, nearer to the firmer group. Lower the Flexible "
        "group's indifference below 7 and the compromise breaks into two camps.",
    ),
    "polarization": Preset(
        "Polarization",
        5,
        "Two groups start alike and dislike each other. The firmer one keeps its position "
        "and pushes the other out, until they share almost no opinion.",
    ),
    "one-sided-dislike": Preset(
        "One-sided dislike",
        6,
        "Only the Snobs avoid the Crowd. The Crowd never moves, the Snobs drift away from "
        "their own preference, and much overlap remains. Compare this with Polarization.",
    ),
}


@cache
def preset(name: str) -> Scenario:
    """The scenario of a preset."""
    if name not in PRESETS:
        raise ScenarioError(f"Unknown preset {quoted(name)}. {suggestion(name, PRESETS)}")
    return text.parse(resources.files(__package__).joinpath(f"{name}.toml").read_bytes())
