"""The rectangle of two parameters that a map shows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.scenario.line import LineScenario
from socialfield.scenario.parameters import find_parameter
from socialfield.scenario.wording import quoted

SIDE = 64


@dataclass(frozen=True)
class Span:
    """A parameter, from one value to a higher one."""

    name: str
    low: float
    high: float

    def values(self, count: int = SIDE) -> Floats:
        """Evenly spaced, ends included."""
        return np.linspace(self.low, self.high, count)


@dataclass(frozen=True)
class Window:
    """Two spans, and the scenario that gives all other values."""

    scenario: LineScenario
    across: Span
    up: Span

    def __post_init__(self) -> None:
        if self.across.name == self.up.name:
            raise ScenarioError(f"A map needs two different parameters, not {self.up.name} twice.")

    def at(self, across: float, up: float) -> LineScenario:
        """The scenario at one place."""
        return self.scenario.with_values(**{self.across.name: across, self.up.name: up})


def read_span(data: object, scenario: LineScenario) -> Span:
    """Validate {"name", "low", "high"}."""
    if not isinstance(data, Mapping) or not isinstance(data.get("name"), str):
        raise ScenarioError(f"An axis must have a name, a low and a high, not {quoted(data)}.")
    parameter = find_parameter(data["name"], len(scenario.groups))
    try:
        low, high = (parameter.quantity.check(data.get(end)) for end in ("low", "high"))
    except ValueError as error:
        raise ScenarioError(f"Each end of the range of {parameter.name} {error}.") from None
    if high - low <= 1e-9 * high:
        raise ScenarioError(
            f"The range of {parameter.name} is empty: it must run upwards, not from "
            f"{quoted(low)} to {quoted(high)}."
        )
    return Span(parameter.name, low, high)
