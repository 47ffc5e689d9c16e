"""SCENARIO and `--set`, for every command that starts from a scenario."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from socialfield.scenario.base import Scenario

Source = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO", help="A TOML or JSON file, or a name from 'socialfield presets'."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Replace a parameter (L1=8) or a top-level key (duration=auto). Repeat for more.",
    ),
]


def scenario_from(source: str, settings: list[str] | None) -> "Scenario":
    """Load a scenario and apply the settings. Of two for one name, the later wins."""
    from socialfield.formats.scenario_files import load
    from socialfield.models.network.scenario import with_edge_file
    from socialfield.scenario.settings import read_setting

    scenario, values = load(source), dict(map(read_setting, settings or []))
    return scenario.with_values(**with_edge_file(values, Path()))
