"""The rectangle of two parameters that a map shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.parameters import Parameter
from socialfield.scenario.wording import quoted

SIDE = 64
_USUAL_RANGES = {
    "R": (0.5, 5.0),
    "L": (3.0, 12.0),
    "size": (0.2, 5.0),
    "kappa11": (0.0, 3.0),
    "kappa22": (0.0, 3.0),
    "delta1_": (-0.5, 0.5),
    "delta2_": (-0.5, 0.5),
}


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

    scenario: Scenario
    across: Span
    up: Span

    def __post_init__(self) -> None:
        if self.across.name == self.up.name:
            raise ScenarioError(f"A map needs two different parameters, not {self.up.name} twice.")

    def at(self, across: float, up: float) -> Scenario:
        """The scenario at one place."""
        return self.scenario.with_values(**{self.across.name: across, self.up.name: up})


def usual_span(parameter: Parameter) -> Span:
    """The range in which a parameter has most to show."""
    assert parameter.quantity.slider
    usual = _USUAL_RANGES.get(parameter.name) or _USUAL_RANGES.get(parameter.name.rstrip("123456"))
    return Span(parameter.name, *(usual or parameter.quantity.slider[:2]))


def value_of(scenario: Scenario, name: str) -> float:
    """A parameter's value, before any timed change."""
    part: Any = scenario
    for key in scenario.parameter(name).path:
        part = getattr(part, key) if isinstance(key, str) else part[key]
    return float(part)


def read_span(data: object, scenario: Scenario) -> Span:
    """Validate {"name", "low", "high"}."""
    if not isinstance(data, Mapping) or not isinstance(data.get("name"), str):
        raise ScenarioError(f"An axis must have a name, a low and a high, not {quoted(data)}.")
    parameter = scenario.parameter(data["name"])
    label = parameter_label(parameter, scenario.names)
    try:
        low, high = (parameter.quantity.check(data.get(end)) for end in ("low", "high"))
    except ValueError as error:
        raise ScenarioError(f"Each end of the range of '{label}' {error}.") from None
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        raise ScenarioError(
            f"The range of '{label}' is empty: it must run upwards, not from "
            f"{quoted(low)} to {quoted(high)}."
        )
    return Span(parameter.name, low, high)
