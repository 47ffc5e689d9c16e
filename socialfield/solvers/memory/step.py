"""One step of memory * P'' + P' = f(P): the linearly implicit Euler method, extrapolated.

With v = P' and any matrix J, an Euler step of length h is

    (memory + h - h^2 J) v_new = memory v + h f(P)        P_new = P + h v_new

This holds however short the memory is. J only serves stability, so it is the tridiagonal stiff
part of the Jacobian, and a step costs O(points).
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import entry_point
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
    # Slower rates than this need no help, and an inexact J costs accuracy.
    bearable = _EXPLICIT_REACH * (length + memory) / length / length
    bands = motion.stiff_part(state.p, bearable)
    work = np.zeros((3, ORDER, *state.p.shape))
    moved, v = both = work[:2]
    v[:] = state.v
    for ways in _PARTS:  # those that have parts left
        slopes = motion.slope(state.p[None] if ways == ORDER else state.p + moved[:ways])
        take_part(ways, length, float(memory), bands, slopes, work)
    (shift, error), (speed, speed_error) = (_WEIGHTS @ both.reshape(2, ORDER, -1)).reshape(
        2, 2, *state.p.shape
    )
    # The equation keeps each group's sum, but a J that holds only losses lets it drift.
    p = (state.p + shift) / (1 + shift.sum(axis=1, keepdims=True))
    return State(p, speed - p * speed.sum(axis=1, keepdims=True)), State(error, speed_error)


@entry_point
def take_part(
    ways: int, length: float, memory: float, bands: Floats, slopes: Floats, work: Floats
) -> None:
    """An Euler step for the first `ways`. One slope may serve them all.

    `work` holds how far each has moved, its v, and room for the elimination. The diagonal outweighs
    its column, so that needs no pivoting.
    """
    groups, points = bands.shape[1:]
    for way in range(ways):
        h, slope = length / (ORDER - way), slopes[min(way, len(slopes) - 1)]
        moved, v, ratios = work[0, way], work[1, way], work[2, way]
        # The groups share a loop, because each would wait on its own last division.
        for j in range(points):
            for a in range(groups):
                diagonal = memory + h - h * h * bands[1, a, j]
                push = memory * v[a, j] + h * slope[a, j]
                if j > 0:
                    from_left = h * h * bands[2, a, j - 1]
                    diagonal -= from_left * ratios[a, j - 1]
                    push += from_left * v[a, j - 1]
                v[a, j] = push / diagonal
                ratios[a, j] = h * h * bands[0, a, j + 1] / diagonal if j + 1 < points else 0.0
        for a in range(groups):
            speed = 0.0
            for j in range(points - 1, -1, -1):
                v[a, j] = speed = v[a, j] + ratios[a, j] * speed
                moved[a, j] += h * speed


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
