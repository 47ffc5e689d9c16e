"""Array types, and a few things that every layer does with arrays."""

import numpy as np
from numpy.typing import NDArray

Booleans = NDArray[np.bool_]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

EMPTY = -1e300  # log 0, kept finite so that differences stay numbers


def read_only(array: Floats) -> Floats:
    """The same array, locked against writing."""
    array.flags.writeable = False
    return array


def as_probabilities(states: Floats) -> Floats:
    """Without negative values, such as a stepper's errors, and with a sum of 1 on the last axis."""
    kept = np.maximum(states, 0.0)
    probabilities: Floats = kept / kept.sum(axis=-1, keepdims=True)
    return probabilities


def softmax(logs: Floats) -> Floats:
    """The probabilities that are in proportion to e^logs along the last axis."""
    return as_probabilities(np.exp(logs - logs.max(axis=-1, keepdims=True)))


def evenly_until(end: float, count: int) -> Floats:
    """The numbers of `np.linspace(0, end, count)`, in half its time."""
    values = np.arange(float(count)) * (end / (count - 1))
    values[-1] = end
    return values
