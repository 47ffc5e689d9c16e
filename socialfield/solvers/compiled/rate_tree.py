"""A binary tree over the points, from which a jump is drawn in O(log points).

The rate of all jumps from i to j is a product, leaving[i] * arriving[j], with one pair of factors
for j > i and another for j < i. A node holds the sums of those factors, and the rate of all jumps
within it. Sums are always formed anew, so a rate of 1e39 leaves no rounding behind when it ends.

Node 1 is the root, and n has the children 2n and 2n + 1. Which way a draw goes cannot be predicted,
so it is computed without branches, on the bits: numbers from 0 up are in the same order as those.
"""

from typing import Any

import numpy as np

from socialfield.arrays import Floats

from .intrinsics import bits_of, float_of
from .jit import inlined
from .rng import uniform

_LEAVE_UP, _ARRIVE_UP, _LEAVE_DOWN, _ARRIVE_DOWN, _WITHIN = range(5)
_STRIDE = 8  # values for each node, so that finding one takes no multiplication

Factors = tuple[float, float, float, float]
"""For leaving upwards, arriving upwards, leaving downwards and arriving downwards."""


def new_trees(count: int, points: int) -> Floats:
    """So many empty trees, one in each row."""
    return np.zeros((count, 2 * _STRIDE << (points - 1).bit_length()))


@inlined
def total_rate(tree: Floats) -> float:
    """The rate of all jumps."""
    return _at(tree, 1, _WITHIN)


@inlined
def set_point(tree: Floats, point: int, factors: Factors) -> None:
    """Give a point its factors, and renew the sums above it."""
    node, within = _leaves(tree) + point, 0.0
    leave_up, arrive_up, leave_down, arrive_down = factors
    while True:
        for kind, value in enumerate((leave_up, arrive_up, leave_down, arrive_down, within)):
            tree[np.uint64(_STRIDE * node + kind)] = value
        if node == 1:
            return
        sibling, node = node ^ 1, node >> 1
        up, down = _crossing(tree, node)
        within = (within + _at(tree, sibling, _WITHIN)) + (up + down)
        leave_up += _at(tree, sibling, _LEAVE_UP)
        arrive_up += _at(tree, sibling, _ARRIVE_UP)
        leave_down += _at(tree, sibling, _LEAVE_DOWN)
        arrive_down += _at(tree, sibling, _ARRIVE_DOWN)


@inlined
def draw_jump(tree: Floats, rng: Any) -> tuple[int, int]:
    """Descend to the node whose middle the jump crosses, and from there to both of its ends.

    Rounding can lead to an end without any rate, even one past the last point.
    """
    node, width, mark = 1, _leaves(tree) >> 1, uniform(rng) * total_rate(tree)
    # Drawn here, these are ready by the time that the descent ends.
    turn, leaving, arriving = uniform(rng), uniform(rng), uniform(rng)
    while mark < _at(tree, 2 * node, _WITHIN) + _at(tree, 2 * node + 1, _WITHIN):
        node, mark = _child(tree, node, _WITHIN, mark)
        width >>= 1
    up, down = _crossing(tree, node)
    downwards = 1 if turn * (up + down) > up else 0
    origin, target = 2 * node + downwards, 2 * node + 1 - downwards
    leave, arrive = _LEAVE_UP + 2 * downwards, _ARRIVE_UP + 2 * downwards
    leaving *= _at(tree, origin, leave)
    arriving *= _at(tree, target, arrive)
    while width >= 4:
        origin, leaving = _grandchild(tree, origin, leave, leaving)
        target, arriving = _grandchild(tree, target, arrive, arriving)
        width >>= 2
    if width == 2:
        origin, _ = _child(tree, origin, leave, leaving)
        target, _ = _child(tree, target, arrive, arriving)
    return origin - _leaves(tree), target - _leaves(tree)


@inlined
def _leaves(tree: Floats) -> int:
    return len(tree) // (2 * _STRIDE)


@inlined
def _at(tree: Floats, node: int, kind: int) -> float:
    # Unsigned indices spare the check for counting from the end.
    value: float = tree[np.uint64(_STRIDE * node + kind)]
    return value


@inlined
def _crossing(tree: Floats, node: int) -> tuple[float, float]:
    """The rates of jumps from one child to the other: upwards, and downwards."""
    low, high = 2 * node, 2 * node + 1
    return (
        _at(tree, low, _LEAVE_UP) * _at(tree, high, _ARRIVE_UP),
        _at(tree, high, _LEAVE_DOWN) * _at(tree, low, _ARRIVE_DOWN),
    )


@inlined
def _passed(mark: float, edge: float) -> tuple[int, int]:
    """-1 and the bits of the edge if the mark has reached it, or else 0 and 0."""
    mask = (bits_of(edge) - 1 - bits_of(mark)) >> 63
    return mask, bits_of(edge) & mask


@inlined
def _child(tree: Floats, node: int, kind: int, mark: float) -> tuple[int, float]:
    """The child in which a mark lies, and the mark within it."""
    mask, edge = _passed(mark, _at(tree, 2 * node, kind))
    return 2 * node - mask, mark - float_of(edge)


@inlined
def _grandchild(tree: Floats, node: int, kind: int, mark: float) -> tuple[int, float]:
    """Two levels at once, by three comparisons that need not wait for each other."""
    half = _at(tree, 2 * node, kind)
    first, low = _passed(mark, _at(tree, 4 * node, kind))
    second, middle = _passed(mark, half)
    third, high = _passed(mark, half + _at(tree, 4 * node + 2, kind))
    return 4 * node - (first + second + third), mark - float_of(max(low, middle, high))
