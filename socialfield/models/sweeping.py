"""What a model provides to be swept (`Sweeps`), and to have maps on the Phases page (`Maps`)."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Generic, Literal, NamedTuple, Protocol

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures.animation import Animation
from socialfield.figures.style import Json
from socialfield.scenario.base import Kind, Scenario
from socialfield.scenario.parameters import Parameter, value_at

DIRECTIONS = {True: "going up", False: "coming down"}  # by `Step.rising`


class Undecided(StrEnum):
    """The regimes that all models share: those of a cell that reached no steady state."""

    STILL_MOVING = "still moving"
    NOT_SETTLED = "not settled"
    OSCILLATING = "oscillating"
    FAILED = "failed"


class Cell(NamedTuple):
    """The outcome of one run. It leaves out the measures that have no meaning for it."""

    regime: str
    measures: Mapping[str, float] = {}
    note: str = ""

    def row(self, measures: Sequence[str]) -> tuple[str | float, ...]:
        """The regime, these measures (NaN where absent) and the note."""
        return self.regime, *(self.measures.get(name, math.nan) for name in measures), self.note


class Measure(NamedTuple):
    """A column of a sweep, which can also colour a map."""

    title: str
    limits: tuple[float, float] | None = None
    scale: Literal["linear", "logarithmic", "whole"] = "linear"
    of_cycles: bool = False  # an oscillating cell has it too
    costly: Literal["never", "long-time", "always"] = "never"  # then a map skips it unless shown


@dataclass(frozen=True)
class Sweeps(Generic[Kind]):
    """How a model's cells are computed, and what they can hold.

    `cell(scenario, long_time, complete)` judges the end of the run or the long-time limit, and may
    skip costly measures unless `complete`. It may raise `SimulationError`. It is sent to other
    processes, so it must be a module-level function, and so must `prepare`.
    """

    cell: Callable[[Kind, bool, bool], Cell]
    regimes: Mapping[str, str]  # the colour of each, beside those that are `Undecided`
    measures: Mapping[str, Measure]
    version: int = 1  # raise it when a cell's result changes, and old checkpoints are not resumed
    # Whether a cell of the version before, perhaps of the long-time limit, can be kept.
    still_holds: Callable[[Cell, bool], bool] | None = None
    prepare: Callable[[], object] = tuple  # loads or compiles what `cell` needs, once a process
    # Each raises to refuse a sweep before any work. The first gets a subject, such as "A sweep",
    # and the second the values of the varied parameters.
    check: Callable[[Kind, str], None] = lambda scenario, subject: None
    check_long_time: Callable[[Kind, Mapping[str, Floats]], None] = lambda scenario, varied: None
    # The measures that only some scenarios have. They follow the others.
    more_measures: Callable[[Kind], Mapping[str, Measure]] = lambda scenario: {}

    def of(self, scenario: Kind) -> "Sweeps[Kind]":
        """With all the measures that this scenario has."""
        more = self.more_measures(scenario)
        return replace(self, measures={**self.measures, **more}) if more else self


@dataclass(frozen=True)
class Span:
    """A parameter, from one value to a higher one."""

    name: str
    low: float
    high: float

    def values(self, count: int) -> Floats:
        """Evenly spaced, ends included. One that is 0 but for rounding is exactly 0."""
        values = np.linspace(self.low, self.high, count)
        values[np.abs(values) < 1e-14 * -self.low] = 0
        return values


class SteadyState(Protocol):
    """A long-time state [group, behaviour], with the name of its regime."""

    @property
    def regime(self) -> str: ...
    @property
    def P(self) -> Floats: ...


class Step(NamedTuple):
    """One value in a bifurcation diagram, with the steady state there if one was found."""

    value: float
    rising: bool
    state: SteadyState | None


class ReadyMap(NamedTuple):
    """A map of the menu: a preset with some `values` replaced, over two spans."""

    title: str
    watch_for: str
    preset: str
    across: Span
    up: Span
    values: Mapping[str, float] = {}


Axis = tuple[str, Floats]
Preview = tuple[Animation, tuple[str, str]]  # one frame, and its sentence as in `Display`


@dataclass(frozen=True)
class Maps(Generic[Kind]):
    """What the Phases page shows around a model's cells."""

    axes: Callable[[Kind], Sequence[str]]  # a new map takes the first two that its scenario has
    preview: Callable[[Kind, bool], Preview]  # of a cell, perhaps in the long-time limit
    # Where a state goes, or else the scenario's start. None if it does not settle.
    steady_state: Callable[[Kind, Floats | None], SteadyState | None]
    diagram: Callable[[Kind, Span, Sequence[Step]], tuple[list[Json], Json]]  # traces, y axis
    ranges: Callable[[Kind], Mapping[str, tuple[float, float]]] = lambda _: {}  # see `usual_span`
    # Further axes: symbols that can be set, although the scenario need not spell them out.
    optional: Callable[[Kind], Iterable[str]] = lambda scenario: ()
    ready_made: Mapping[str, ReadyMap] = field(default_factory=dict)
    # The boundaries that are known exactly: names, each with an array [up, across] that is 0 on it.
    boundaries: Callable[[Kind, Axis, Axis], Sequence[tuple[str, Floats]]] = lambda *_: ()
    check: Callable[[Kind, str], None] = lambda scenario, subject: None  # beyond that of `Sweeps`
    # The scenario with a duration after which its run shows the long-time outcome.
    run_to_the_limit: Callable[[Kind], Kind] = lambda scenario: scenario
    # Whether a bifurcation lies between two neighbouring states. A jump is found without this.
    bifurcates: Callable[[Any, Any], bool] = lambda before, after: False


def usual_span(parameter: Parameter, ranges: Mapping[str, tuple[float, float]]) -> Span:
    """The range listed for a symbol, with or without its group's number, or else its slider's."""
    name, quantity = parameter.name, parameter.quantity
    listed = ranges.get(name) or ranges.get(name.rstrip("123456"))
    return Span(name, *(listed or quantity.slider or (quantity.low, quantity.high))[:2])


def value_of(scenario: Scenario, name: str) -> float:
    """A parameter's value, before any timed change."""
    return float(
        value_at(scenario._spelled_out([name]).model_dump(), scenario.parameter(name).path)
    )
