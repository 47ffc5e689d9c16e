"""Array types, and two things that every layer does with arrays."""

import numpy as np
from numpy.typing import NDArray

Booleans = NDArray[np.bool_]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def read_only(array: Floats) -> Floats:
    """The same array, locked against writing."""
    array.flags.writeable = False
    return array


def as_probabilities(states: Floats) -> Floats:
    """Without negative values, such as a stepper's errors, and with a sum of 1 on the last axis."""
    kept = np.maximum(states, 0.0)
    probabilities: Floats = kept / kept.sum(axis=-1, keepdims=True)
    return probabilities
