"""One step of memory * P'' + P' = f(P): the linearly implicit Euler method, extrapolated.

With v = P' and any matrix J, an Euler step of length h is

    (memory + h - h^2 J) v_new = memory v + h f(P)        P_new = P + h v_new

This holds however short the memory is. J only serves stability, so it is the tridiagonal stiff
part of the Jacobian, and a step costs O(points).
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgtsv

from socialfield.arrays import Floats
from socialfield.model.signed import Motion

ORDER = 6
_EXPLICIT_REACH = 3.0
_PARTS = range(ORDER, 0, -1)  # the step is taken in so many parts, all ways side by side


def _weights_at_zero(parts: range) -> Floats:
    """Lagrange's weights, from the lengths 1 / parts to the length 0."""
    return np.array([np.prod([n / (n - m) for m in parts if m != n]) for n in parts])


_BEST = _weights_at_zero(_PARTS)
_WEIGHTS = np.array([_BEST, _BEST - np.append(0.0, _weights_at_zero(_PARTS[1:]))])


class State(NamedTuple):
    """P and dP/dt, each as [group, point]."""

    p: Floats
    v: Floats


def step(motion: Motion, memory: float, state: State, length: float) -> tuple[State, State]:
    """The state after the step, and an estimate of its error."""
    h = (length / np.array(_PARTS))[:, None, None]
    # Slower rates than this need no help, and an inexact J costs accuracy.
    bearable = _EXPLICIT_REACH * (length + memory) / length / length
    bands = -h * h * motion.stiff_part(state.p, bearable)[:, None]
    bands[1] += memory + h
    above, diagonal, below = bands.reshape(3, -1)
    moved, v = both = np.zeros((2, ORDER, *state.p.shape))
    v[:] = state.v
    for ways in _PARTS:  # those that have parts left
        slope = motion.slope(state.p if ways == ORDER else state.p + moved[:ways])
        push = memory * v[:ways] + h[:ways] * slope
        n = push.size
        solved = dgtsv(below[: n - 1], diagonal[:n], above[1:n], push.ravel())[3]
        v[:ways] = solved.reshape(push.shape)
        moved[:ways] += h[:ways] * v[:ways]
    (shift, error), (speed, speed_error) = (_WEIGHTS @ both.reshape(2, ORDER, -1)).reshape(
        2, 2, *state.p.shape
    )
    # The equation keeps each group's sum, but a J that holds only losses lets it drift.
    p = (state.p + shift) / (1 + shift.sum(axis=1, keepdims=True))
    return State(p, speed - p * speed.sum(axis=1, keepdims=True)), State(error, speed_error)


def between(first: State, last: State, length: float, parts: Floats) -> Floats:
    """P at these parts of a step, by Hermite's cubic."""
    s, gain = parts[:, None, None], last.p - first.p
    bend = (1 - s) * (length * first.v - gain) - s * (length * last.v - gain)
    states: Floats = first.p + s * (gain + (1 - s) * bend)
    return states


def cubic_term(first: State, last: State, length: float) -> Floats:
    """The leading coefficient of that cubic."""
    return length * (first.v + last.v) - 2 * (last.p - first.p)


def error_between(cubic: Floats, previous: Floats, growth: float) -> float:
    """The cubic's L1 error, from the change of its term since a step `growth` times shorter."""
    change = abs(cubic - growth**3 * previous).sum(axis=1).max()
    return float(change * growth / (1 + growth) / 32)
