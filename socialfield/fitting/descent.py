"""Levenberg-Marquardt within bounds, for many small problems at once.

SciPy's minimisers take one problem a call, and a fit has hundreds: periods times starts.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers

_LEAST_DAMPING, _HOPELESS_DAMPING = 1e-11, 1e8
_LONGEST_STEP = 2.0
_FLAT = 1e-11
_BATCH_CELLS = 100_000  # keeps the arrays of a batch in the processor's cache


class Local(NamedTuple):
    """Of each problem: the loss, its gradient, and a positive semidefinite curvature."""

    value: Floats
    gradient: Floats
    curvature: Floats


class Patience(NamedTuple):
    """A problem is done where its loss is flat, or once a step gains under `gain` of it."""

    steps: int = 200
    gain: float = 0.0
    damping: float = _LEAST_DAMPING


Problems = Callable[[Floats, Integers], Local]
"""For parameters [problem, parameter], and the numbers of those problems."""


def batches(count: int, regions: int) -> list[Integers]:
    """The numbers of `count` problems, in batches that are worth solving together."""
    size = max(1, _BATCH_CELLS // regions**2)
    return [np.arange(first, min(first + size, count)) for first in range(0, count, size)]


def descend(
    problems: Problems, numbers: Integers, x: Floats, low: Floats, high: Floats, patience: Patience
) -> tuple[Floats, Floats]:
    """The minima from the starts `x`, and their losses. All arrays have a row for each number."""
    x, at = x.copy(), problems(x, numbers)
    scale = np.diagonal(at.curvature, axis1=1, axis2=2).copy()
    noise = 1e-15 * scale.sum(axis=1)  # of the loss: a step this little worse still polishes
    damping, busy = np.full(len(x), patience.damping), np.arange(len(x))
    for _ in range(patience.steps):
        gradient = at.gradient[busy]
        free = np.where(gradient > 0, x[busy] > low[busy], x[busy] < high[busy])
        # Not the length of the step: along a direction that changes nothing, that is noise.
        sloping = (free & (np.abs(gradient) > _FLAT * scale[busy])).any(axis=1)
        if not len(busy := busy[sloping]):
            break
        brake = damping[busy, None] * scale[busy]
        step = _step(at.gradient[busy], at.curvature[busy], brake, free[sloping] & (brake > 0))
        trial = np.clip(x[busy] + step, low[busy], high[busy])
        there, before = problems(trial, numbers[busy]), at.value[busy]
        gain = before - there.value
        better = gain >= -(noise[busy] + 1e-14 * before) * (not patience.gain)
        taken = busy[better]
        x[taken] = trial[better]
        for kept, new in zip(at, there, strict=True):
            kept[taken] = new[better]
        scale[taken] = np.maximum(scale[taken], np.diagonal(at.curvature[taken], axis1=1, axis2=2))
        damping[taken] = np.maximum(damping[taken] / 5, _LEAST_DAMPING)
        damping[busy[~better]] = np.maximum(4 * damping[busy[~better]], 1e-7)
        slight = better & (gain < patience.gain * before) & (patience.gain > 0)
        busy = busy[~slight & (damping[busy] < _HOPELESS_DAMPING)]
    return x, at.value


def _step(gradient: Floats, curvature: Floats, damping: Floats, free: Booleans) -> Floats:
    matrix, index = curvature * free[:, None] * free[:, :, None], np.arange(gradient.shape[1])
    matrix[:, index, index] += np.where(free, damping, 1.0)
    step = np.linalg.solve(matrix, (-gradient * free)[..., None])[..., 0]
    longest = np.abs(step).max(axis=1, keepdims=True)
    shortened: Floats = step * (_LONGEST_STEP / np.maximum(longest, _LONGEST_STEP))
    return shortened
