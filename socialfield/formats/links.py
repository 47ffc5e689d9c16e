"""A scenario in an address.

A token is `<version>.<base64url of zlib of JSON>`. A short link is a preset's name and the numbers
that differ from it: `compromise,v1,L2:6,R:1.5`. It is a tenth of a token's length, which keeps a QR
code coarse enough for the back of a hall. Such links are stored, so a preset's values never change.
"""

import base64
import re
import zlib

from socialfield.errors import ScenarioError
from socialfield.formats import scenario_text as text
from socialfield.formats.presets import preset
from socialfield.scenario.base import Scenario
from socialfield.scenario.parameters import value_at
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.wording import quoted

LINK_VERSION = "1"
_DAMAGED = "The link is damaged or cut short. Copy the whole address and try again."

_VERSION = "v1"


def to_token(scenario: Scenario) -> str:
    """Encode the whole scenario, defaults included."""
    packed = zlib.compress(scenario.model_dump_json().encode(), level=9)
    return f"{LINK_VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def from_token(token: str) -> Scenario:
    """Decode a token. The checksum in the zlib stream catches a mistyped link."""
    version, dot, payload = token.strip().partition(".")
    if not (dot and version.isdigit()):
        raise ScenarioError(_DAMAGED)
    if version != LINK_VERSION:
        raise ScenarioError(
            f"The link's version must be {LINK_VERSION}, not {quoted(version)}. "
            "A link from a newer socialfield needs that release."
        )
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(payload + "=="), MAX_FILE_BYTES + 1)
    except (ValueError, zlib.error):
        raise ScenarioError(_DAMAGED) from None
    if not unpacker.eof and len(content) <= MAX_FILE_BYTES:
        raise ScenarioError(_DAMAGED)
    return text.parse(content)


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
