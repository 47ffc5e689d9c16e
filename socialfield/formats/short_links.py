"""A scenario as a preset's name and the numbers that differ from it: `compromise,v1,L2:6,R:1.5`.

It is a tenth of a token's length, which keeps a QR code coarse enough for the back of a hall.
Such links are stored, so a preset's values never change.
"""

import re

from socialfield.errors import ScenarioError
from socialfield.formats.presets import preset
from socialfield.scenario.base import Scenario
from socialfield.scenario.parameters import value_at
from socialfield.wording import quoted

_VERSION = "v1"


def to_short(scenario: Scenario, name: str) -> str | None:
    """None unless the text gives back exactly this scenario."""
    usual = _numbers(preset(name))
    changed = {key: value for key, value in _numbers(scenario).items() if value != usual.get(key)}
    pairs = (f"{key}:{value!r}".removesuffix(".0") for key, value in changed.items())
    text = ",".join([name, _VERSION, *pairs]) if changed else name
    try:
        return text if from_short(text)[1] == scenario else None
    except ScenarioError:
        return None


def from_short(text: str) -> tuple[str, Scenario]:
    """The preset's name, and the scenario."""
    name, *pairs = text.split(",")
    if pairs and re.fullmatch(r"v\d+", pairs[0]) and pairs.pop(0) != _VERSION:
        raise ScenarioError("This link is of a newer version. Upgrade socialfield to open it.")
    values = {}
    for pair in pairs:
        key, _, number = pair.partition(":")
        try:
            values[key] = float(number)
        except ValueError:
            raise ScenarioError(f"A value in a link reads like L2:6, not {quoted(pair)}.") from None
    return name, preset(name).with_values(**values) if values else preset(name)


def _numbers(scenario: Scenario) -> dict[str, float]:
    """Every number that `with_values` can set."""
    data = scenario.model_dump()
    paths = {(key,): key for key, value in data.items() if type(value) in (int, float)}
    symbols = {parameter.path: name for name, parameter in scenario.parameters.items()}
    return {name: value_at(data, path) for path, name in (paths | symbols).items()}
