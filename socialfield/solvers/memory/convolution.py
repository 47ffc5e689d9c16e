"""A run with any memory kernel k: dP/dt is the integral of k(t - s) f(P(s)) over the past.

With G the integral of k, that is P(t) = P(0) + integral of G(t - s) f(P(s)). The trapezoid rule
solves this in even steps, which are halved until two runs agree. The whole past enters each step,
so this is the one method that does not go from segment to segment.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError, SimulationError
from socialfield.theory.memory import MemoryKernel
from socialfield.wording import quoted

from ..schedule import Schedule
from .equations import Course, Equation
from .negative import SignedFrames, blow_up, first_negative, has_blown_up

TOLERANCE = 1e-4  # for the L1 error of any group at any frame
_FEWEST_STEPS, _MOST_STEPS = 256, 16_384
_MOST_VALUES = 8e6  # steps x groups x points
_MOST_CALLS = 200_000  # of the kernel
_KERNEL_STEPS = 400  # it is sampled several times in each, so a late bump is not missed
_BLOCK = 64  # steps for which the older past is summed in one product of matrices
_SAME_TIME, _SAME_STATE = 0.02, 0.05


def convolve(
    kernel: MemoryKernel, start: Floats, equations: Sequence[tuple[float, Course]], times: Floats
) -> SignedFrames:
    """P at the given times, which ascend from 0. Each equation holds from its time on."""
    from scipy.interpolate import CubicSpline  # slow to load, and rarely needed

    duration = float(times[-1])
    integrated = IntegratedKernel(kernel, duration)
    coarse, coarse_path, steps = None, start[None], _FEWEST_STEPS
    schedules = [course.rates for _, course in equations if isinstance(course.rates, Schedule)]
    briefest = min((np.diff(each.knots).min() for each in schedules), default=duration)
    while steps * briefest < duration / 4 and steps < _MOST_STEPS // 4:  # to see a pulse
        steps *= 2
    while steps <= min(_MOST_STEPS, _MOST_VALUES / start.size):
        with np.errstate(all="ignore"):  # steps that are too long overflow
            path = _path(
                _rhs_on_grid(equations, duration, steps), start, *integrated.weights(steps)
            )
        grid = np.linspace(0, duration, steps + 1)[: len(path)]
        if has_blown_up(path[-1]):
            if _blow_up_alike(coarse_path, path) and (since := first_negative(grid, path)):
                raise blow_up(since, grid[-1])
            coarse = None
        else:
            fine = CubicSpline(grid, path)(times)
            # The error falls with the square of the step, so a third of the change is left of it.
            if coarse is not None and abs(fine - coarse).sum(axis=-1).max() <= 3 * TOLERANCE:
                return SignedFrames(fine + (fine - coarse) / 3, first_negative(grid, path))
            coarse = fine
        coarse_path, steps = path, 2 * steps
    raise SimulationError(
        f"With this memory_kernel, {steps // 2:,} even steps do not bring the error below "
        f"{TOLERANCE:g}: the run is too long for its fastest rates. "
        "Shorten the duration, or raise the lowest indifference, or use fewer grid points."
    )


def _blow_up_alike(coarse: Floats, fine: Floats) -> bool:
    """Steps that are too long blow up too, but in a way that depends on their length."""
    if len(coarse) * _SAME_TIME < 1 or abs(2 * len(coarse) / len(fine) - 1) > _SAME_TIME:
        return False
    late = 3 * len(coarse) // 4
    return has_blown_up(coarse[-1]) and abs(coarse[late] - fine[2 * late]).sum() < _SAME_STATE


def _rhs_on_grid(
    equations: Sequence[tuple[float, Course]], duration: float, steps: int
) -> Callable[[int, Floats], Floats]:
    """f at a node. Beside a timed change, each segment counts by its share of the node's weight."""
    edges = np.array([*(begin for begin, _ in equations), duration]) / duration * steps
    offsets = np.clip(edges - np.arange(steps + 1)[:, None], -1, 1)
    shares = np.diff(offsets - offsets * abs(offsets) / 2)
    shares /= shares.sum(axis=1, keepdims=True)

    @lru_cache(maxsize=4)
    def equation(k: int, t: float) -> Equation:
        return equations[k][1].at(t)

    def rhs(node: int, p: Floats) -> Floats:
        parts = []
        for k in shares[node].nonzero()[0].tolist():
            begin, course = equations[k]
            if isinstance(course.rates, Schedule):
                begin = float(np.clip(duration * node / steps, begin, course.rates.knots[-1]))
            parts.append(shares[node, k] * equation(k, begin).rhs(p))
        total: Floats = sum(parts[1:], parts[0])
        return total

    return rhs


def _path(
    rhs: Callable[[int, Floats], Floats], start: Floats, by_lag: Floats, of_start: Floats
) -> Floats:
    """P at each node, up to the first at which it has blown up."""
    steps = len(by_lag)
    path = np.empty((steps + 1, *start.shape))
    flows = np.empty_like(path)
    path[0], flows[0] = start, rhs(0, start)
    for first in range(1, steps + 1, _BLOCK):
        nodes = np.arange(first, min(first + _BLOCK, steps + 1))
        weights = np.column_stack([of_start[nodes], by_lag[nodes[:, None] - np.arange(1, first)]])
        older = start + np.tensordot(weights, flows[:first], 1)
        for k, node in enumerate(nodes.tolist()):
            recent = by_lag[k:0:-1] @ flows[first:node].reshape(k, start.size)
            known = older[k] + recent.reshape(start.shape)
            guess = known + by_lag[0] * flows[node - 1]
            path[node] = known + by_lag[0] * rhs(node, guess)
            if has_blown_up(path[node]):
                return path[: node + 1]
            flows[node] = rhs(node, path[node])
    return path


class IntegratedKernel:
    """A kernel k on lags from 0 to `duration`. G is its integral from 0."""

    def __init__(self, kernel: MemoryKernel, duration: float) -> None:
        from scipy.integrate import solve_ivp  # slow to load, and rarely needed

        if not callable(kernel):
            raise ScenarioError(
                f"memory_kernel must be a function of the lag, not {quoted(kernel)}."
            )
        self._kernel, self._duration, self._calls = kernel, duration, 0
        # Adaptive steps cope with a jump, and with a kernel far shorter than a step of the run.
        solution = solve_ivp(
            lambda part, y: np.array([duration * self._at(part * duration), y[0], y[1]]),
            (0.0, 1.0),
            np.zeros(3),
            dense_output=True,
            first_step=1e-14,
            max_step=1 / _KERNEL_STEPS,
            rtol=1e-10,
            atol=np.array([1e-11, 1e-13, 1e-14]),
        )
        if not solution.success or solution.sol is None:
            raise self._too_rough()
        self._integrals = solution.sol

    def weights(self, steps: int) -> tuple[Floats, Floats]:
        """The integral of G(t - s) f(s), for an f that is straight within each of the steps.

        The first array weights f at a lag of 0, 1, 2... steps. The second takes its place for f(0).
        """
        _, once, twice = self._integrals(np.linspace(0, 1, steps + 1))
        means = np.diff(twice) * steps
        by_lag, of_start = np.diff(means, prepend=0.0), np.append(0.0, once[1:] - means)
        return self._duration * by_lag, self._duration * of_start

    def _at(self, lag: float) -> float:
        self._calls += 1
        if self._calls > _MOST_CALLS:
            raise self._too_rough()
        value = self._kernel(lag)
        try:
            weight = float(value)
        except (TypeError, ValueError):
            weight = math.nan
        if not math.isfinite(weight):
            raise ScenarioError(
                f"memory_kernel must give one finite number, but at the lag {lag:g} "
                f"gives {quoted(value)}."
            )
        return weight

    def _too_rough(self) -> ScenarioError:
        return ScenarioError(
            f"memory_kernel could not be integrated over the lags from 0 to {self._duration:g} in "
            f"{_MOST_CALLS:,} calls. It must be bounded, and smooth but for a few jumps."
        )
