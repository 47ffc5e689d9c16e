"""Load and save scenarios."""

import os
from collections.abc import Mapping
from pathlib import Path

from socialfield.errors import ScenarioError
from socialfield.formats import scenario_text as text
from socialfield.formats.presets import ALL_PRESETS, preset
from socialfield.models.registry import from_mapping
from socialfield.output import replacing
from socialfield.scenario.base import Scenario
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.wording import quoted, suggestion


def load(source: str | os.PathLike[str] | Mapping[str, object]) -> Scenario:
    """Read a scenario.

    Parameters
    ----------
    source : str, path or mapping
        A preset's name, a TOML or JSON file, or a dictionary with the same keys.

    Returns
    -------
    Scenario

    Raises
    ------
    ScenarioError
        If it cannot be read or is not valid. The message names the field and what is allowed.

    Examples
    --------
    >>> import socialfield
    >>> socialfield.load("trendsetters").names
    ('Followers', 'Trendsetters')
    """
    if not isinstance(source, str | os.PathLike):
        return from_mapping(source)
    if isinstance(source, str) and source in ALL_PRESETS:
        return preset(source)
    path = Path(source)
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        may_be_preset = not path.suffix or path.stem in ALL_PRESETS
        hint = f" {suggestion(path.stem, ALL_PRESETS)}" if may_be_preset else ""
        raise ScenarioError(f"There is no file or preset called '{source}'.{hint}") from None
    except OSError as error:
        raise ScenarioError(f"Cannot read '{source}': {error.strerror}.") from None
    except ValueError:
        raise ScenarioError(f"{quoted(str(source))} cannot be the name of a file.") from None
    try:
        return text.parse(content, path.parent)
    except ScenarioError as error:
        raise ScenarioError(f"{source}: {error}") from None


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario with all its keys, so that the file does not depend on defaults.

    Parameters
    ----------
    scenario : Scenario
    path : str or path
        The file is JSON if this ends in `.json`, and otherwise TOML.

    Raises
    ------
    ScenarioError
        If it holds a Python function.
    OSError
        If it cannot be written. An existing file is then left as it was.

    Examples
    --------
    >>> import socialfield
    >>> socialfield.save(socialfield.load("compromise").with_values(L2=6), "camps.toml")
    """
    as_json = Path(path).suffix.lower() == ".json"
    content = scenario.model_dump_json(indent=2) + "\n" if as_json else text.to_toml(scenario)
    text.parse(content.encode())  # refuses one with a Python function, which would be lost
    with replacing(Path(path)) as file:
        file.write(content.encode())
