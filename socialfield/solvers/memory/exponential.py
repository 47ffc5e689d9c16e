"""A stepper for exponential memory, memory * P'' + P' = f(P): see `theory.memory`.

It extrapolates the linearly implicit Euler method. With v = P' and any matrix J, a step is

    (memory + h - h^2 J) v_new = memory v + h f(P)        P_new = P + h v_new

This holds however short the memory is. J only serves stability, so it is the tridiagonal stiff
part of the Jacobian, and a step costs O(points).
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats

from .. import engine
from ..problem import Progress, Task
from ..schedule import Schedule
from .equations import Course, Equation
from .negative import blow_up, first_negative, has_blown_up

_RELATIVE, _ABSOLUTE = 1e-4, 1e-9  # for the error of one step
_BETWEEN = 4e-5  # for the L1 error of a frame within a step
_LOOKS = np.linspace(0, 1, 9)  # parts of a step at which to look for a negative probability
_ORDER = 6
_EXPLICIT_REACH = 3.0  # rate x step, up to which an explicit step is stable
_SUBSTEPS = range(_ORDER, 0, -1)  # each step is taken in so many Euler steps, all side by side


def _weights_at_zero(counts: range) -> Floats:
    """Lagrange's weights, from the lengths 1 / counts to the length 0."""
    return np.array([np.prod([n / (n - m) for m in counts if m != n]) for n in counts])


_BEST = _weights_at_zero(_SUBSTEPS)
_WEIGHTS = np.array([_BEST, _BEST - np.append(0.0, _weights_at_zero(_SUBSTEPS[1:]))])


class State(NamedTuple):
    """P and dP/dt as [group, point], and when a probability first went below zero."""

    p: Floats
    v: Floats
    negative_from: float | None = None


@np.errstate(all="ignore")  # a step that overflows is tried again
def advance(memory: float, course: Course, state: State, task: Task) -> Progress[State]:
    """Integrate one segment. The work is counted in steps. Raises if the run blows up."""
    span, t, steps, done = task.times[-1], 0.0, 0, 0
    length = last_length = 1e-3 * span
    schedule = course.rates if isinstance(course.rates, Schedule) else None
    equation = course.at(task.begin)
    last_cubic = np.zeros_like(state.p)
    while t < span and (steps := steps + 1) <= task.budget:
        now, later = task.begin + t, None
        if schedule:
            length = min(length, schedule.time_left(now))  # the rates may jump at a knot
            equation, later = course.at(now + 1e-6 * length), partial(_rhs_later, course, now)
        is_last = 1.01 * length >= span - t
        length = span - t if is_last else length
        new, error = _step(equation, later, memory, state, length)
        cubic = length * (state.v + new.v) - 2 * (new.p - state.p)  # the leading term of `_between`
        excess = max(
            _excess(state, new, error, min(length, memory)),
            _error_between(cubic, last_cubic, length / last_length) / _BETWEEN,
        )
        if excess <= 1:
            end = span if is_last else t + length
            passed = min(int(task.times.searchsorted(end, "right")), len(task.frames))
            if passed > done:
                parts = (task.times[done:passed] - t) / length
                task.frames[done:passed] = _between(state, new, length, parts)
            since = state.negative_from
            if since is None:
                looks = _between(state, new, length, _LOOKS)
                since = first_negative(task.begin + t + length * _LOOKS, looks)
            if since is not None and has_blown_up(new.p):
                raise blow_up(since, task.begin + end)
            state, t, done = State(new.p, new.v, since), end, passed
            last_cubic, last_length = cubic, length
        length *= min(max(0.85 * max(excess, 1e-9) ** (-1 / _ORDER), 0.1), 4.0)
    return Progress(state, t, steps)


def _rhs_later(course: Course, now: float, delays: Floats, states: Floats) -> Floats:
    pairs = zip(delays.ravel().tolist(), states, strict=True)
    return np.array([course.at(now + delay).rhs(p) for delay, p in pairs])


def _step(
    equation: Equation,
    later: Callable[[Floats, Floats], Floats] | None,
    memory: float,
    state: State,
    length: float,
) -> tuple[State, State]:
    """The state after the step, and an estimate of its error. `later` is f, if that varies."""
    # Slower rates than this need no implicit treatment, and an inexact J costs accuracy.
    slow = _EXPLICIT_REACH * (length + memory) / length / length
    h = length / np.array(_SUBSTEPS, float)[:, None, None]
    matrices = -h * h * equation.stiff_part(state.p, slow)[:, None]
    matrices[1] += memory + h
    solve = _solver_of(matrices.reshape(3, -1, state.p.shape[1]))
    moved, v = both = np.zeros((2, _ORDER, *state.p.shape))
    v[:] = state.v
    for left in _SUBSTEPS:  # so many sequences have Euler steps left
        if left == _ORDER or not later:
            f = equation.rhs(state.p if left == _ORDER else state.p + moved[:left])
        else:
            f = later((_ORDER - left) * h[:left], state.p + moved[:left])
        v[:left] = memory * v[:left] + h[:left] * f
        solve(v[:left].reshape(-1, v.shape[-1]))
        moved[:left] += h[:left] * v[:left]
    (shift, error), (speed, speed_error) = (_WEIGHTS @ both.reshape(2, _ORDER, -1)).reshape(
        2, 2, *state.p.shape
    )
    # The equation keeps each group's sum, but a J that holds only losses lets it drift.
    p = (state.p + shift) / (1 + shift.sum(axis=1, keepdims=True))
    return State(p, speed - p * speed.sum(axis=1, keepdims=True)), State(error, speed_error)


def _solver_of(bands: Floats) -> Callable[[Floats], object]:
    """What solves the first few of these tridiagonal systems, in place."""
    if not bands[::2].any():
        return lambda x: np.divide(x, bands[1, : len(x)], out=x)
    if engine.is_compiled():
        from ..compiled.linear_algebra import solve_tridiagonal

        return lambda x: solve_tridiagonal(bands, x, np.empty(x.shape))
    from scipy.linalg import solve_banded

    # The bands are 0 at the ends of each system, so together they make one.
    flat = bands.reshape(3, -1)
    return lambda x: np.copyto(
        x.reshape(-1), solve_banded((1, 1), flat[:, : x.size], x.ravel(), check_finite=False)
    )


def _between(first: State, last: State, length: float, parts: Floats) -> Floats:
    """P at these parts of a step, by Hermite's cubic."""
    s, gain = parts[:, None, None], last.p - first.p
    bend = (1 - s) * (length * first.v - gain) - s * (length * last.v - gain)
    return first.p + s * (gain + (1 - s) * bend)


def _error_between(cubic: Floats, previous: Floats, growth: float) -> float:
    """The cubic's L1 error, from the change of its term since a step `growth` times shorter."""
    change = abs(cubic - growth**3 * previous).sum(axis=1).max()
    return float(change * growth / (1 + growth) / 32)


def _excess(old: State, new: State, error: State, lasting: float) -> float:
    """The error as a multiple of the tolerance. One in dP/dt acts for the time `lasting`."""
    size = np.maximum(abs(old.p), abs(new.p)) + lasting * abs(new.v)
    ratios = (abs(error.p) + lasting * abs(error.v)) / (_ABSOLUTE + _RELATIVE * size)
    excess = float(np.sqrt(np.vdot(ratios, ratios) / ratios.size))
    return excess if np.isfinite(excess) else np.inf
