"""A map: the rectangle of two parameters that it shows, and the maps that come ready-made."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from socialfield.errors import ScenarioError
from socialfield.formats.presets import preset
from socialfield.models.registry import MODELS, model_named, model_of
from socialfield.models.sweeping import Maps, ReadyMap, Span, usual_span
from socialfield.phases.cells import sweeps_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.wording import quoted

SIDE = 64  # cells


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


def maps_of(scenario: Scenario, subject: str = "A map") -> Maps[Any]:
    """How to map a scenario. Raises a `ScenarioError` about `subject` if it cannot be mapped."""
    if not (maps := model_of(scenario).maps):
        raise ScenarioError(f"{subject} does not take the model '{scenario.model}'.")
    sweeps_of(scenario, subject)
    maps.check(scenario, subject)
    return maps


def mapped_models() -> dict[str, Maps[Any]]:
    """The models that have maps, by name."""
    return {name: maps for name in MODELS if (maps := model_named(name).maps)}


def ready_maps() -> dict[str, ReadyMap]:
    """The ready-made maps of all models, in the order of the menu."""
    return {k: ready for maps in mapped_models().values() for k, ready in maps.ready_made.items()}


def window_of(ready: ReadyMap) -> Window:
    """What a ready-made map shows."""
    return Window(preset(ready.preset).with_values(**ready.values), ready.across, ready.up)


def first_span(scenario: Scenario, name: str) -> Span:
    """The span with which a parameter opens as an axis."""
    span = usual_span(scenario.parameter(name), maps_of(scenario).ranges)
    return tidy_span(scenario, name, span.low, span.high) if span.low < 0 else span


def tidy_span(scenario: Scenario, name: str, low: float, high: float) -> Span:
    """A span near these ends and within the parameter's limits, with short numbers.

    If it crosses 0 it has a cell there, because that is where symmetries hold.
    """
    quantity = scenario.parameter(name).quantity
    decimals = max(2 - math.floor(math.log10(high - low)), 0)
    low, high = (min(max(round(end, decimals), quantity.low), quantity.high) for end in (low, high))
    if low < 0 < high:
        step = math.floor((high - low) / (SIDE - 1) * 10 ** (decimals + 1)) / 10 ** (decimals + 1)
        below = math.floor(-low / step)
        below = max(min(below, SIDE - 1), SIDE - 1 - math.floor(quantity.high / step))
        low, high = (round(k * step, decimals + 1) for k in (-below, SIDE - 1 - below))
    return Span(name, low, high)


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
