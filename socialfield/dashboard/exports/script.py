"""A scenario as a Python script that runs it."""

import textwrap

from socialfield import __version__
from socialfield.scenario.base import Scenario

_WIDTH, _INDENT = 88, "    "
_SCRIPT = '''"""A run of Helbing's social field model, from socialfield {version}."""

import socialfield

scenario = socialfield.load({data})
result = socialfield.simulate(scenario)

print("Times:", result.t[0], "to", result.t[-1])
print("P as [frame, group, behaviour]:", result.P.shape)

# To plot it: result.figure().show()
# In a notebook, end a cell with: result
'''


def to_python(scenario: Scenario) -> str:
    """Every key is written, so that the script does not depend on defaults."""
    data = scenario.model_dump(mode="json", exclude_none=True)
    return _SCRIPT.format(version=__version__, data=_literal(data, "", 0))


def _literal(value: object, indent: str, room: int) -> str:
    """On one line if there is room. Names pass through `repr` alone, and so stay text."""
    inner = indent + _INDENT
    if not isinstance(value, dict | list) or not value or len(repr(value)) < room:
        return repr(value)
    if isinstance(value, dict):
        heads = {f"{inner}{key!r}: ": item for key, item in value.items()}
        lines = [f"{h}{_literal(item, inner, _WIDTH - len(h))}," for h, item in heads.items()]
        return "\n".join(["{", *lines, indent + "}"])
    if all(isinstance(item, int | float) for item in value):
        numbers = " ".join(f"{item!r}," for item in value)
        lines = [inner + line for line in textwrap.wrap(numbers, _WIDTH - len(inner))]
    else:
        lines = [f"{inner}{_literal(item, inner, _WIDTH - len(inner))}," for item in value]
    return "\n".join(["[", *lines, indent + "]"])
