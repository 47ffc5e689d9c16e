"""A scenario as a short token for an address: `<version>.<base64url of zlib of JSON>`."""

import base64
import zlib

from socialfield.errors import ScenarioError
from socialfield.formats import scenario_text as text
from socialfield.scenario.base import Scenario
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.wording import quoted

LINK_VERSION = "1"
_DAMAGED = "The link is damaged or cut short. Copy the whole address and try again."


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
