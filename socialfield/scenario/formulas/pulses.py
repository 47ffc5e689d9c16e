"""Tell whether a formula may do something between the times at which it was sampled.

No number of samples finds every pulse, such as exp(-((t - 300) / 0.001)^2). So each function and
power in a formula is bounded by interval arithmetic, and its samples must come near those bounds.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from socialfield.arrays import Booleans, Floats
from socialfield.scenario.formulas.formula import Formula

_POLYNOMIAL = (np.add, np.subtract, np.multiply, np.negative)  # these alone can hide nothing
_NEGLIGIBLE = 1e-4


class _Sampled(NamedTuple):
    values: Any  # [..., span, time]
    low: Any  # [..., span, 1]
    high: Any


@np.errstate(all="ignore")
def may_hide_a_pulse(
    formula: Formula, values: Mapping[str, ArrayLike], is_rough: Callable[[Floats], Booleans]
) -> Booleans:
    """For each span of time. Variables are [point, span, time], and straight within a span.

    `is_rough` tells the spans in which a part's samples show a step or a kink. Two such parts can
    cancel at every sample, as in tanh(t - 300) - tanh(t - 301).
    """
    stack: list[_Sampled] = []
    found = np.zeros((), bool)
    for step in formula.steps:
        if not isinstance(step, np.ufunc):
            value = np.array(values[step] if isinstance(step, str) else step, ndmin=3)
            stack.append(_Sampled(value, *_extremes(value)))
            continue
        stack[-step.nin :] = [part := _applied(step, stack[-step.nin :])]
        if step not in _POLYNOMIAL and part.values.shape[-1] > 1:
            low, high = _extremes(part.values)
            unseen = np.maximum(low - part.low, part.high - high)
            allowed = 0.5 * (high - low) + _NEGLIGIBLE * (1 + abs(high))
            found = found | (unseen > allowed).any(axis=(0, 2)) | is_rough(part.values)
    return found


def _extremes(values: Floats) -> tuple[Floats, Floats]:
    return values.min(axis=-1, keepdims=True), values.max(axis=-1, keepdims=True)


def _applied(operation: np.ufunc, arguments: list[_Sampled]) -> _Sampled:
    """An operation's extremes lie at the bounds of its arguments, or where it turns between."""
    places = [[each.low, each.high] for each in arguments]
    turning = arguments[-1 if operation is np.divide else 0]
    places[-1 if operation is np.divide else 0] += [
        np.clip(turn, turning.low, turning.high) for turn in _turns(operation, turning.low)
    ]
    corners = [operation(*corner) for corner in product(*places)]
    values = operation(*(each.values for each in arguments))
    return _Sampled(values, reduce(np.fmin, corners), reduce(np.fmax, corners))


def _turns(operation: np.ufunc, low: Floats) -> list[Any]:
    if operation in (np.sin, np.cos):
        phase = np.pi / 2 * (operation is np.sin)
        first = phase + np.pi * np.ceil((low - phase) / np.pi)
        return [first, first + np.pi]
    return [0.0] if operation in (np.absolute, np.power, np.divide) else []
