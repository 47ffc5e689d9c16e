"""Settings as people type them: `L1=8`, `R=0,5`, `duration=auto`."""

import re
import tomllib

from socialfield.errors import ScenarioError
from socialfield.wording import quoted

NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")  # with a point or a comma
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def read_setting(setting: str) -> tuple[str, object]:
    """The name and the value, for `Scenario.with_values`, which checks both."""
    name, equals, value = (part.strip() for part in setting.partition("="))
    if not (name and equals and value):
        raise ScenarioError(f"A setting must be NAME=VALUE, as in L1=8, not {quoted(setting)}.")
    if _THOUSANDS_OR_DECIMALS.fullmatch(value):
        raise ScenarioError(
            f"The comma in {quoted(setting)} can be read in two ways. "
            f"Write {value.replace(',', '')} or {value.replace(',', '.')}."
        )
    if NUMBER.fullmatch(value):
        return name, float(value.replace(",", "."))
    try:
        (parsed,) = tomllib.loads(f"value = {value}").values()
    except (ValueError, RecursionError):
        return name, value  # a bare word, such as auto
    return name, parsed
