"""The state of rest of groups that imitate one another, solved directly.

With A(j)[a, b] = scale[a] * liking[a, j] * imitation[a, b], the groups at point j rest if

    p(j) = A(j) p(j) + scale * liking(j) * source(j)

and no tail grows there if I - A(j) is an M-matrix. A small seed at every point makes that system
regular. Newton's method finds the scales at which each group sums to 1, while the seed shrinks.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.elimination import eliminate
from socialfield.compiled.jit import entry_point, inlined_kernel, kernel

LAST_SEED = 1e-12  # I - A is this close to singular at a peak, so rounding allows little less

_FIRST_SEED = 0.5  # over all points together
_SHRINK = 0.1
_CLOSE = 0.1  # an error in the sums that is small enough to go on to the next seed
_ASTRAY = 0.5  # an error at which the seed has shrunk too fast
_LAST_CLOSE = 0.01  # the last step is linear, which removes the rest
_LONGEST_STEP = 4.0  # in log scale
_MOST_PASSES = 600


class Circle(NamedTuple):
    """Groups that all imitate one another, if only through others. Arrays are of [group, point]."""

    liking: Floats  # e^2U, and 0 where the groups can never be
    source: Floats  # the attraction that does not come from the circle itself
    imitation: Floats  # [who, whom]


class Rest(NamedTuple):
    """The solution, and room to find it."""

    supplied: Floats  # the part of p that the source keeps up
    seeded: Floats  # the rest of p: peaks that sustain themselves, and traces of the seed
    response: Floats  # [group, group, point]: dp / d log scale
    scales: Floats  # the accepted ones, those on trial, and the step between them
    table: Floats


def new_rest(groups: int, points: int) -> Rest:
    """Room for the solution."""
    supplied, seeded = np.empty((2, groups, points))
    response = np.empty((groups, groups, points))
    return Rest(
        supplied, seeded, response, np.empty((3, groups)), np.empty((groups + 2, 2 * groups))
    )


@entry_point
def find_rest(circle: Circle, rest: Rest) -> bool:
    """Fill in `rest.supplied` and `rest.seeded`, and say whether that succeeded."""
    groups, points = circle.liking.shape
    scale, trial, step = rest.scales[0], rest.scales[1], rest.scales[2]
    _start_below_rest(circle, trial)
    for a in range(groups):
        scale[a] = step[a] = 0.0
    seed, shrink, to_beat, length = _FIRST_SEED / points, 1.0, math.inf, 0.0
    for _ in range(_MOST_PASSES):
        # A shortened step also shrinks the seed less. Off that path, Newton's method crawls.
        trial_seed = seed * (1 - length * (1 - shrink))
        error = _populate(circle, trial, trial_seed, rest)
        if error < to_beat:
            seed = trial_seed
            last = seed <= LAST_SEED
            shrink = max(_SHRINK, 0.9 * LAST_SEED / seed) if error < _CLOSE and not last else 1.0
            length = _newton_step(shrink, rest, step)
            if last and error < _LAST_CLOSE:
                _take_linear_step(step, rest)
                return True
            to_beat = error if shrink == 1 else _ASTRAY
            for a in range(groups):
                scale[a] = trial[a]
        else:
            length /= 2
        for a in range(groups):
            trial[a] = scale[a] * math.exp(length * step[a])
    return False


@kernel
def _start_below_rest(circle: Circle, scale: Floats) -> None:
    """Scales so small that no row of any A(j) sums to more than a half."""
    groups, points = circle.liking.shape
    for a in range(groups):
        supplied = best = imitation = 0.0
        for j in range(points):
            supplied += circle.liking[a, j] * circle.source[a, j]
            best = max(best, circle.liking[a, j])
        for b in range(groups):
            imitation += circle.imitation[a, b]
        scale[a] = 1 / (supplied + 2 * best * imitation)


@kernel
def _populate(circle: Circle, scale: Floats, seed: float, rest: Rest) -> float:
    """Solve at every point. Returns the error in the sums, which is infinite if a tail grows."""
    if len(scale) == 2:  # the usual case gets its own copy, with the small loops unrolled
        return _populate_groups(np.int64(2), circle, scale, seed, rest)
    return _populate_groups(len(scale), circle, scale, seed, rest)


@inlined_kernel
def _populate_groups(groups: Any, circle: Circle, scale: Floats, seed: float, rest: Rest) -> float:
    liking, source, imitation = circle
    points = liking.shape[1]
    table, seeds, copied = rest.table, rest.table[groups], rest.table[groups + 1]
    for j in range(points):
        for b in range(groups):
            copied[b] = 1.0
        for a in range(groups):
            for b in range(groups):
                entry = scale[a] * liking[a, j] * imitation[a, b]
                table[a, b] = 1 - entry if a == b else -entry
                table[a, groups + b] = 1.0 if a == b else 0.0
                copied[b] += 0.0 if a == b else entry
        eliminate(groups, 2 * groups, table)
        for b in range(groups):
            # A group that others copy eagerly gets less seed, or the copies would swamp the rest.
            seeds[b] = seed / copied[b] if liking[b, j] > 0 else 0.0
        for a in range(groups):
            seeded = supplied = 0.0
            for b in range(groups):
                inverse = table[a, groups + b]
                if not 0 <= inverse < math.inf:
                    return math.inf
                seeded += inverse * seeds[b]
                supplied += inverse * scale[b] * liking[b, j] * source[b, j]
            rest.supplied[a, j], rest.seeded[a, j] = supplied, seeded
        for b in range(groups):
            eagerness, inflow = scale[b] * liking[b, j], source[b, j]
            for c in range(groups):
                inflow += imitation[b, c] * (rest.supplied[c, j] + rest.seeded[c, j])
            for a in range(groups):
                response = table[a, groups + b] * inflow
                for c in range(groups):
                    if c != b:
                        response -= table[a, groups + c] * seeds[c] * imitation[b, c] / copied[c]
                rest.response[a, b, j] = eagerness * response
    error = 0.0
    for a in range(groups):
        error += math.log(_sum(rest.supplied[a]) + _sum(rest.seeded[a])) ** 2
    return math.sqrt(error)


@kernel
def _newton_step(shrink: float, rest: Rest, step: Floats) -> float:
    """The step in log scale for a seed that is `shrink` times as large, and the part to try."""
    groups, table = len(step), rest.table
    for a in range(groups):
        for b in range(groups):
            table[a, b] = _sum(rest.response[a, b])
        table[a, groups] = 1 - _sum(rest.supplied[a]) - shrink * _sum(rest.seeded[a])
    eliminate(groups, groups + 1, table)
    longest = _LONGEST_STEP
    for a in range(groups):
        step[a] = table[a, groups]
        longest = max(longest, abs(step[a]))
    return _LONGEST_STEP / longest


@kernel
def _take_linear_step(step: Floats, rest: Rest) -> None:
    """Apply the step to p itself, since it may be too small to change the scales."""
    groups, points = rest.seeded.shape
    for a in range(groups):
        for j in range(points):
            p, change = rest.supplied[a, j] + rest.seeded[a, j], 0.0
            for b in range(groups):
                change += rest.response[a, b, j] * step[b]
            if p > 0:
                rest.supplied[a, j] *= 1 + change / p
                rest.seeded[a, j] *= 1 + change / p


@kernel
def _sum(values: Floats) -> float:
    whole = 0.0
    for value in values:
        whole += value
    return whole
