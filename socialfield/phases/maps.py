"""A map: the rectangle of two parameters that it shows, and the maps that come ready-made."""

import math
from dataclasses import dataclass, replace
from typing import Any

from socialfield.errors import ScenarioError
from socialfield.formats.presets import preset
from socialfield.models.controls import parameter_number
from socialfield.models.registry import MODELS, model_named, model_of
from socialfield.models.sweeping import Maps, ReadyMap, Span, usual_span, value_of
from socialfield.phases.cells import sweeps_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label, parameter_labels
from socialfield.wording import quoted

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
        # The marker is kept in the scenario, so that must hold a value for each axis.
        object.__setattr__(self, "scenario", self.scenario._spelled_out(self.names))

    @property
    def spans(self) -> tuple[Span, Span]:
        return self.across, self.up

    @property
    def names(self) -> tuple[str, str]:
        return self.across.name, self.up.name

    @property
    def corner(self) -> Scenario:
        """The scenario of the first cell, which is the same wherever the marker is."""
        return self.at(self.across.low, self.up.low)

    @property
    def line(self) -> Scenario:
        """Where the bifurcation diagram begins: in the marker's row, or the nearest on the map."""
        up = min(max(value_of(self.scenario, self.up.name), self.up.low), self.up.high)
        return self.at(self.across.low, up)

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


def axis_labels(scenario: Scenario) -> dict[str, str]:
    """The label of each parameter that can be an axis, by symbol."""
    return parameter_labels(scenario._spelled_out(list(maps_of(scenario).optional(scenario))))


def first_window(scenario: Scenario) -> Window:
    """The map with which a scenario opens."""
    known = axis_labels(scenario)
    across, up, *_ = dict.fromkeys(it for it in maps_of(scenario).axes(scenario) if it in known)
    return Window(scenario, first_span(scenario, across), first_span(scenario, up))


def first_span(scenario: Scenario, name: str) -> Span:
    """The span with which a parameter opens as an axis. It holds the scenario's own value."""
    parameter = scenario.parameter(name)
    # A user's own parameter has no usual range, but its slider gets one that suits its value.
    if not parameter.quantity.slider and (own := parameter_number(scenario, name).quantity):
        parameter = replace(parameter, quantity=own)
    span = usual_span(parameter, maps_of(scenario).ranges(scenario))
    value, room = value_of(scenario, name), (span.high - span.low) / 10
    low, high = span.low, span.high
    ends = value - room if value < low else low, value + room if value > high else high
    return tidy_span(scenario, name, *ends)


def tidy_span(scenario: Scenario, name: str, low: float, high: float) -> Span:
    """A span near these ends and within the parameter's limits, with short numbers.

    If it crosses 0 it has a cell there, because that is where symmetries hold.
    """
    limits = scenario.parameter(name).quantity
    low, high = max(low, limits.low), min(high, limits.high)
    decimals = max(2 - math.floor(math.log10(max(high - low, 1e-300))), 0)
    low, high = (min(max(round(end, decimals), limits.low), limits.high) for end in (low, high))
    if low < 0 < high:
        # A round step, slightly too long, so that a whole number of them can lie below 0.
        unit, steps = 10.0 ** -(decimals + 1), SIDE - 1
        longest = math.floor((limits.high - limits.low) / SIDE / unit)
        step = unit * min(math.ceil((high - low) / (steps - 1) / unit), longest)
        below = min(round(steps / 2 - (low + high) / 2 / step), math.floor(-limits.low / step))
        below = max(below, steps - math.floor(limits.high / step))
        low, high = (round(count * step, decimals + 1) for count in (-below, steps - below))
    return checked_span(scenario, name, low, high)


def checked_span(scenario: Scenario, name: str, *ends: object) -> Span:
    """Raises `ScenarioError` unless the two ends ascend within the parameter's limits."""
    parameter = scenario.parameter(name)
    label = parameter_label(parameter, scenario.names)
    try:
        low, high = map(parameter.quantity.check, ends)
    except ValueError as error:
        raise ScenarioError(f"Each end of the range of '{label}' {error}.") from None
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        raise ScenarioError(
            f"The range of '{label}' is empty: it must run upwards, not from "
            f"{quoted(low)} to {quoted(high)}."
        )
    return Span(parameter.name, low, high)
