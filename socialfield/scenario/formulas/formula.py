"""A parsed formula, and its values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from socialfield.arrays import Floats

FUNCTIONS: dict[str, np.ufunc] = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "abs": np.absolute,
    "sin": np.sin,
    "cos": np.cos,
    "tanh": np.tanh,
    "min": np.minimum,
    "max": np.maximum,
}
CONSTANTS = {"pi": np.pi}

Step = float | str | np.ufunc
"""A number, a variable, or an operation on the last one or two results."""


@dataclass(frozen=True)
class Formula:
    """Its steps are in postfix order: `2 * x` is (2.0, "x", multiply)."""

    steps: tuple[Step, ...]
    variables: Mapping[str, int]  # each with the place in the text where it first stands

    @np.errstate(all="ignore")  # the caller knows at which x and t a value is not finite
    def __call__(self, values: Mapping[str, ArrayLike]) -> Floats:
        """The arrays in `values` broadcast."""
        stack: list[Any] = []
        for step in self.steps:
            if isinstance(step, np.ufunc):
                stack[-step.nin :] = [step(*stack[-step.nin :])]
            else:
                stack.append(values[step] if isinstance(step, str) else step)
        return np.asarray(stack[0], np.float64)
