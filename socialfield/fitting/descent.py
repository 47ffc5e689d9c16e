"""Levenberg-Marquardt within bounds, for many small problems at once.

A fit has hundreds, periods times starts. SciPy's minimisers take one a call, and are 9 to 30
times slower here (docs/fitting/estimation.md).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers

_LEAST_DAMPING, _HOPELESS_DAMPING = 1e-11, 1e8
_LONGEST_STEP = 2.0
_FLAT = 1e-11
_BATCH_CELLS = 100_000  # keeps the arrays of a batch in the processor's cache


class Quadratic(NamedTuple):
    """Of each problem: the loss, its gradient, and a positive semidefinite curvature."""

    value: Floats
    gradient: Floats
    curvature: Floats


class Stopping(NamedTuple):
    """A problem is done where its loss is flat, or once a step lowers it by less than `gain`."""

    steps: int = 200
    gain: float = 0.0  # as a share of the loss
    damping: float = _LEAST_DAMPING


Progress = Callable[[float], None]
"""Is told what share of some work is done. It may raise, to end that work."""

Problems = Callable[[Floats, Integers], Quadratic]
"""For parameters [problem, parameter], and the numbers of those problems."""


def batches(count: int, regions: int) -> list[Integers]:
    """The numbers of `count` problems, in batches that are worth solving together."""
    size = max(1, _BATCH_CELLS // regions**2)
    return [np.arange(first, min(first + size, count)) for first in range(0, count, size)]


def minimise(
    problems: Problems, numbers: Integers, x: Floats, low: Floats, high: Floats, stopping: Stopping
) -> tuple[Floats, Floats]:
    """The minima from the starts `x`, and their losses. All arrays have a row for each number."""
    x, at = x.copy(), problems(x, numbers)
    scale = np.diagonal(at.curvature, axis1=1, axis2=2).copy()
    noise = 1e-15 * scale.sum(axis=1)  # rounding in the loss, which must not reject a step
    damping, busy = np.full(len(x), stopping.damping), np.arange(len(x))
    for _ in range(stopping.steps):
        gradient = at.gradient[busy]
        free = np.where(gradient > 0, x[busy] > low[busy], x[busy] < high[busy])
        # Stop by the gradient: where the loss is flat, the length of a step is only noise.
        sloping = (free & (np.abs(gradient) > _FLAT * scale[busy])).any(axis=1)
        if not len(busy := busy[sloping]):
            break
        ridge = damping[busy, None] * scale[busy]
        step = _step(at.gradient[busy], at.curvature[busy], ridge, free[sloping] & (ridge > 0))
        trial = np.clip(x[busy] + step, low[busy], high[busy])
        there, before = problems(trial, numbers[busy]), at.value[busy]
        gain = before - there.value
        better = gain >= -(noise[busy] + 1e-14 * before) * (not stopping.gain)
        taken = busy[better]
        x[taken] = trial[better]
        for kept, new in zip(at, there, strict=True):
            kept[taken] = new[better]
        scale[taken] = np.maximum(scale[taken], np.diagonal(at.curvature[taken], axis1=1, axis2=2))
        damping[taken] = np.maximum(damping[taken] / 5, _LEAST_DAMPING)
        damping[busy[~better]] = np.maximum(4 * damping[busy[~better]], 1e-7)
        slight = better & (gain < stopping.gain * before) & (stopping.gain > 0)
        busy = busy[~slight & (damping[busy] < _HOPELESS_DAMPING)]
    return x, at.value


def _step(gradient: Floats, curvature: Floats, damping: Floats, free: Booleans) -> Floats:
    matrix, index = curvature * free[:, None] * free[:, :, None], np.arange(gradient.shape[1])
    matrix[:, index, index] += np.where(free, damping, 1.0)
    step = np.linalg.solve(matrix, (-gradient * free)[..., None])[..., 0]
    longest = np.abs(step).max(axis=1, keepdims=True)
    shortened: Floats = step * (_LONGEST_STEP / np.maximum(longest, _LONGEST_STEP))
    return shortened
