"""The recent past of a multistep method, as a polynomial through its last states.

It is held in Newton's form, with each divided difference scaled to the size of a plain difference,
so that steps of any length and any ratio stay within the range of floating point.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import kernel
from socialfield.compiled.rows import add, copy

MAX_ORDER = 5


class History(NamedTuple):
    """`differences[0]` is the newest state, and `ages[i]` the age of the one i steps back."""

    differences: Floats  # [order, group, point]
    ages: Floats
    stretch: Floats  # what rescales each difference for the step being tried


def new_history(groups: int, points: int) -> History:
    """An empty past."""
    length = MAX_ORDER + 2
    return History(np.zeros((length, groups, points)), np.zeros(length), np.ones(length))


@kernel
def predict(past: History, order: int, h: float, guess: Floats, base: Floats) -> float:
    """Extrapolate by `h`. The backward formula is then  y = base + c * dy/dt;  returns c."""
    differences, ages, stretch = past
    for i in range(1, order + 2):
        stretch[i] = stretch[i - 1] * (ages[i - 1] + h) / ages[i]
    steepness = 0.0
    for i in range(order):
        steepness += 1 / (ages[i] + h)
    copy(differences[0], guess)
    copy(differences[0], base)
    slope = 0.0
    for i in range(1, order + 1):
        slope += 1 / (ages[i - 1] + h)
        add(stretch[i], differences[i], guess)
        add(stretch[i] * (1 - slope / steepness), differences[i], base)
    return 1 / steepness


@kernel
def record(past: History, order: int, h: float, state: Floats, surprise: Floats) -> None:
    """Take in a step's result, which lies `surprise` above the prediction."""
    differences, ages, stretch = past
    copy(surprise, differences[order + 1])
    for i in range(order, 0, -1):
        factor, lower, higher = stretch[i], differences[i], differences[i + 1]
        for a in range(state.shape[0]):
            for j in range(state.shape[1]):
                lower[a, j] = factor * lower[a, j] + higher[a, j]
    copy(state, differences[0])
    for i in range(len(ages) - 1, 0, -1):
        ages[i] = ages[i - 1] + h


@kernel
def recall(past: History, order: int, age: float, out: Floats) -> None:
    """The state a time `age` ago."""
    copy(past.differences[0], out)
    weight = 1.0
    for i in range(1, order + 1):
        weight *= (past.ages[i - 1] - age) / past.ages[i]
        add(weight, past.differences[i], out)
