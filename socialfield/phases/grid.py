"""The values that a sweep tries, checked before any work."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.phases.cells import sweeps_of
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario
from socialfield.scenario.settings import read_setting
from socialfield.wording import quoted

MAX_CELLS = 1_000_000
_NUMERIC_KEYS = {
    "duration": q.DURATION,
    "frames": q.FRAMES,
    "points": q.POINTS,
    "memory": q.MEMORY,
    "seed": q.SEED,
}


@dataclass(frozen=True)
class Grid:
    """Every combination of some parameters' values. The last parameter changes fastest."""

    scenario: Scenario
    axes: Mapping[str, Floats]

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of values of each parameter."""
        return tuple(map(len, self.axes.values()))

    def __len__(self) -> int:
        return math.prod(self.shape)

    def places(self, cells: Sequence[int]) -> Floats:
        """The values at the cells with these numbers, as [cell, parameter]."""
        steps = np.unravel_index(cells, self.shape)
        return np.column_stack([axis[i] for axis, i in zip(self.axes.values(), steps, strict=True)])


def grid_of(scenario: Scenario, vary: Iterable[tuple[str, Iterable[float]]]) -> Grid:
    """Check the names and their values. Raises `ScenarioError`."""
    columns = {"regime", *sweeps_of(scenario).measures, "note"}
    listed: dict[str, list[float]] = {}
    quantities: dict[str, q.Quantity] = {}
    for name, values in vary:
        symbol, quantity = _look_up(name, scenario)
        if symbol in quantities:
            raise ScenarioError(f"{symbol} is varied twice. Give each parameter one range.")
        if name in columns:
            raise ScenarioError(
                f"{name} cannot be varied, since the table has a column of that name. "
                f"Call your parameter {quoted(f'my_{name}')}, for instance."
            )
        quantities[symbol] = quantity
        listed[name] = _listed(name, values)
        _check_count(math.prod(map(len, listed.values())))
    if not listed:
        raise ScenarioError("A sweep needs at least one parameter to vary.")
    axes = {
        name: _checked(scenario, name, quantity, values)
        for (name, values), quantity in zip(listed.items(), quantities.values(), strict=True)
    }
    return Grid(scenario, axes)


def read_range(text: str) -> tuple[str, Floats]:
    """The name and the evenly spaced values of a range as people type it: `L1=3:12:64`."""
    name, _, rest = (part.strip() for part in text.partition("="))
    parts = rest.split(":")
    is_complete = name and len(parts) == 3 and all(map(str.strip, parts))
    read = [read_setting(f"{name}={part}")[1] for part in parts] if is_complete else []
    numbers = [each for each in read if isinstance(each, float) and math.isfinite(each)]
    if len(numbers) != 3 or not numbers[2].is_integer():
        raise ScenarioError(
            "A range must be NAME=LOW:HIGH:COUNT with a whole COUNT, as in L1=3:12:64, "
            f"not {quoted(text)}."
        )
    low, high, count = numbers
    if count < 1:
        raise ScenarioError(f"The range {quoted(text)} is empty: COUNT must be 1 or more.")
    if low > high or (low == high and count > 1):
        raise ScenarioError(f"The range {quoted(text)} is empty: LOW must be below HIGH.")
    if low < high and count == 1:
        raise ScenarioError(
            f"The range {quoted(text)} has one value for two ends. "
            "Its last number is the count of values, not the step."
        )
    _check_count(count)
    with np.errstate(all="ignore"):  # ends far enough apart to overflow are refused by `grid_of`
        return name, np.linspace(low, high, int(count))


def _look_up(name: str, scenario: Scenario) -> tuple[str, q.Quantity]:
    keys = type(scenario).model_fields
    numeric = tuple(key for key in _NUMERIC_KEYS if key in keys)
    if name in numeric:
        return name, _NUMERIC_KEYS[name]
    if name in keys and name != "range":
        examples = ", ".join(list(scenario.parameters)[:3])
        raise ScenarioError(f"{name} cannot be varied. Only numbers such as {examples} can.")
    parameter = scenario.parameter(str(name), numeric)
    return parameter.name, parameter.quantity


def _listed(name: str, values: Iterable[float]) -> list[float]:
    if isinstance(values, str) or not np.iterable(values):
        raise ScenarioError(f"The values of {name} must be a list or array, not {quoted(values)}.")
    if not (listed := list(islice(values, MAX_CELLS + 1))):
        raise ScenarioError(f"The range of {name} is empty. Give it at least one value.")
    return listed


def _check_count(cells: float) -> None:
    if cells > MAX_CELLS:
        raise ScenarioError(
            f"Too many cells: a sweep may have at most {MAX_CELLS:,}. Use fewer values."
        )


def _checked(scenario: Scenario, name: str, quantity: q.Quantity, values: list[float]) -> Floats:
    try:
        quantity.check(values[-1])  # the end that was typed, rather than a value on the way there
        axis = np.array([quantity.check(value) for value in values], np.float64)
    except ValueError as error:
        raise ScenarioError(f"{name} {error}.") from None
    scenario.with_values(**{name: axis.max()})  # some limits depend on the rest of the scenario
    return axis
