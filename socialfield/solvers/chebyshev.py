"""An explicit stepper for stiff equations that are too large for a matrix.

The second-order Runge-Kutta-Chebyshev method of Sommeijer, Shampine and Verwer: s evaluations make
a step that is stable for rates up to 0.65 s^2 / step, so the work grows with the square root of the
stiffness. It suits rates near the real axis, as those of diffusion and of detailed balance are.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.integrate import DenseOutput, OdeSolver

from socialfield.arrays import Floats

_MOST_STAGES = 200  # rounding errors grow with their square
_STABLE_SPAN = 0.65
_STEPS_FOR_A_RATE = 10


@cache
def _weights(stages: int) -> tuple[float, list[tuple[float, float, float, float]]]:
    """The first stage's share of the step, and the recurrence for the others."""
    w0 = 1 + 2 / (13 * stages**2)
    T, dT, ddT = [1.0, w0], [0.0, 1.0], [0.0, 0.0]  # Chebyshev polynomials at w0
    for _ in range(stages - 1):
        ddT.append(4 * dT[-1] + 2 * w0 * ddT[-1] - ddT[-2])
        dT.append(2 * T[-1] + 2 * w0 * dT[-1] - dT[-2])
        T.append(2 * w0 * T[-1] - T[-2])
    w1 = dT[-1] / ddT[-1]
    b = [ddT[max(j, 2)] / dT[max(j, 2)] ** 2 for j in range(stages + 1)]
    recurrence = []
    for j in range(2, stages + 1):
        ratio = 2 * b[j] / b[j - 1]
        recurrence.append((ratio * w0, -b[j] / b[j - 2], ratio * w1, 1 - b[j - 1] * T[j - 1]))
    return b[1] * w1, recurrence


class Chebyshev(OdeSolver):
    """A method for `solve_ivp`, forwards in time, for a slope that does not depend on the time."""

    def __init__(
        self,
        fun: Callable[[float, Floats], Floats],
        t0: float,
        y0: Floats,
        t_bound: float,
        vectorized: bool,
        rtol: float,
        atol: float,
    ) -> None:
        super().__init__(fun, t0, y0, t_bound, vectorized)
        self._slope_at: Callable[[Floats], Floats] = lambda y: fun(self.t, y)
        self._rtol, self._atol = rtol, atol
        self._slope = self._slope_at(y0)
        self._before = (y0, self._slope)
        self._fastest_mode = np.random.default_rng(0).random(len(y0))
        self._rate, self._rate_age = self._fastest_rate(), 0
        self._step = 0.1 / self._rate

    def _step_impl(self) -> tuple[bool, str | None]:
        y, slope = self.y, self._slope
        while True:
            if self._rate_age >= _STEPS_FOR_A_RATE:
                self._rate, self._rate_age = self._fastest_rate(), 0
            longest = _STABLE_SPAN * (_MOST_STAGES**2 - 1) / self._rate
            end = min(self.t + min(self._step, longest), self.t_bound)
            step = end - self.t
            if not step > 0:
                return False, "The step has shrunk to nothing."
            after = self._advance(step)
            new_slope = self._slope_at(after)
            misfit = 0.8 * (y - after) + 0.4 * step * (slope + new_slope)
            allowed = self._atol + self._rtol * np.maximum(np.abs(y), np.abs(after))
            error = float(np.nan_to_num(np.sqrt(np.mean(np.square(misfit / allowed))), nan=1e9))
            self._step = step * min(max(0.8 / max(error, 1e-9) ** (1 / 3), 0.1), 5)
            if error <= 1:
                self._before, self._rate_age = (y, slope), self._rate_age + 1
                self.t, self.y, self._slope = end, after, new_slope
                return True, None
            if self._rate_age:  # the rate may have outgrown its estimate
                self._rate_age = _STEPS_FOR_A_RATE

    def _advance(self, step: float) -> Floats:
        """The stages are kept as differences from y, which keeps their rounding small."""
        first, recurrence = _weights(1 + int(math.sqrt(1 + step * self._rate / _STABLE_SPAN)))
        older, old = np.zeros(len(self.y)), first * step * self._slope
        for mu, nu, share, lag in recurrence:
            push = self._slope_at(self.y + old) - lag * self._slope
            older, old = old, mu * old + nu * older + share * step * push
        after: Floats = self.y + old
        return after

    def _fastest_rate(self) -> float:
        """The Jacobian's spectral radius with a margin, by power iteration on differences."""
        nudge, rate = 1e-8 * float(np.linalg.norm(self.y)), 0.0
        for _ in range(20):
            mode = self._fastest_mode * (nudge / np.linalg.norm(self._fastest_mode))
            response = self._slope_at(self.y + mode) - self._slope
            previous, rate = rate, float(np.linalg.norm(response)) / nudge
            if not rate > 0:
                break
            self._fastest_mode = response
            if abs(rate - previous) < 0.01 * rate:
                break
        return max(1.2 * rate, 1 / self.t_bound)

    def _dense_output_impl(self) -> DenseOutput:
        assert self.t_old is not None
        return _Cubic(self.t_old, self.t, self._before, (self.y, self._slope))


class _Cubic(DenseOutput):
    """Hermite's interpolation between two states with their slopes."""

    def __init__(
        self, begin: float, end: float, before: tuple[Floats, Floats], after: tuple[Floats, Floats]
    ) -> None:
        super().__init__(begin, end)
        self._begin, self._span = begin, end - begin
        self._ends = np.column_stack([*before, *after])

    def _call_impl(self, t: Floats) -> Floats:
        u = (t - self._begin) / self._span
        v, h = 1 - u, self._span
        shapes = [v * v * (1 + 2 * u), h * u * v * v, u * u * (1 + 2 * v), -h * u * u * v]
        states: Floats = self._ends @ np.array(shapes)
        return states
