"""The steady state of groups that imitate one another, solved directly.

With A(j)[a, b] = scale[a] * exp_2u[a, j] * imitation[a, b], the groups at point j are steady if

    p(j) = A(j) p(j) + scale * exp_2u(j) * source(j)

and no tail grows there if I - A(j) is an M-matrix. A small seed at every point makes that system
regular. Newton's method finds the scales at which each group sums to 1, while the seed shrinks.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats

from .jit import compiled, entry_point, inlined
from .linear_algebra import eliminate

LAST_SEED = 1e-12  # I - A is this close to singular at a peak, so rounding allows little less

_FIRST_SEED = 0.5  # over all points together
_SHRINK = 0.1
_CLOSE = 0.1  # an error in the sums that is small enough to go on to the next seed
_ASTRAY = 0.5  # an error at which the seed has shrunk too fast
_LAST_CLOSE = 0.01  # the last step is linear, which removes the rest
_LONGEST_STEP = 4.0  # in log scale
_MOST_PASSES = 600


class Component(NamedTuple):
    """A strongly connected component of who imitates whom. Arrays are of [group, point]."""

    exp_2u: Floats  # e^2U, and 0 where the groups can never be
    source: Floats  # the attraction that does not come from the component itself
    imitation: Floats  # [who, whom]


class SteadyState(NamedTuple):
    """The solution, and a workspace to find it."""

    supplied: Floats  # the part of p that the source keeps up
    seeded: Floats  # the rest of p: peaks that sustain themselves, and traces of the seed
    response: Floats  # [group, group, point]: dp / d log scale
    scales: Floats  # the accepted ones, those on trial, and the step between them
    table: Floats


def new_steady_state(groups: int, points: int) -> SteadyState:
    """Workspace for the solution."""
    supplied, seeded = np.empty((2, groups, points))
    response = np.empty((groups, groups, points))
    return SteadyState(
        supplied, seeded, response, np.empty((3, groups)), np.empty((groups + 2, 2 * groups))
    )


@entry_point
def find_steady_state(component: Component, found: SteadyState) -> bool:
    """Fill in `found.supplied` and `found.seeded`, and say whether that succeeded."""
    groups, points = component.exp_2u.shape
    scale, trial, step = found.scales[0], found.scales[1], found.scales[2]
    _first_scales(component, trial)
    for a in range(groups):
        scale[a] = step[a] = 0.0
    seed, shrink, to_beat, length = _FIRST_SEED / points, 1.0, math.inf, 0.0
    for _ in range(_MOST_PASSES):
        # A shortened step also shrinks the seed less. Off that path, Newton's method crawls.
        trial_seed = seed * (1 - length * (1 - shrink))
        error = _populate(component, trial, trial_seed, found)
        if error < to_beat:
            seed = trial_seed
            last = seed <= LAST_SEED
            shrink = max(_SHRINK, 0.9 * LAST_SEED / seed) if error < _CLOSE and not last else 1.0
            length = _newton_step(shrink, found, step)
            if last and error < _LAST_CLOSE:
                _take_linear_step(step, found)
                return True
            to_beat = error if shrink == 1 else _ASTRAY
            for a in range(groups):
                scale[a] = trial[a]
        else:
            length /= 2
        for a in range(groups):
            trial[a] = scale[a] * math.exp(length * step[a])
    return False


@compiled
def _first_scales(component: Component, scale: Floats) -> None:
    """Scales so small that no row of any A(j) sums to more than a half."""
    groups, points = component.exp_2u.shape
    for a in range(groups):
        supplied = best = imitation = 0.0
        for j in range(points):
            supplied += component.exp_2u[a, j] * component.source[a, j]
            best = max(best, component.exp_2u[a, j])
        for b in range(groups):
            imitation += component.imitation[a, b]
        scale[a] = 1 / (supplied + 2 * best * imitation)


@compiled
def _populate(component: Component, scale: Floats, seed: float, found: SteadyState) -> float:
    """Solve at every point. Returns the error in the sums, which is infinite if a tail grows."""
    if len(scale) == 2:  # the usual case gets its own copy, with the small loops unrolled
        return _populate_groups(np.int64(2), component, scale, seed, found)
    return _populate_groups(len(scale), component, scale, seed, found)


@inlined
def _populate_groups(
    groups: Any, component: Component, scale: Floats, seed: float, found: SteadyState
) -> float:
    exp_2u, source, imitation = component
    points = exp_2u.shape[1]
    table, seeds, copied = found.table, found.table[groups], found.table[groups + 1]
    for j in range(points):
        for b in range(groups):
            copied[b] = 1.0
        for a in range(groups):
            for b in range(groups):
                entry = scale[a] * exp_2u[a, j] * imitation[a, b]
                table[a, b] = 1 - entry if a == b else -entry
                table[a, groups + b] = 1.0 if a == b else 0.0
                copied[b] += 0.0 if a == b else entry
        eliminate(groups, 2 * groups, table)
        for b in range(groups):
            # A group that others copy eagerly gets less seed, or the copies would swamp the others.
            seeds[b] = seed / copied[b] if exp_2u[b, j] > 0 else 0.0
        for a in range(groups):
            seeded = supplied = 0.0
            for b in range(groups):
                inverse = table[a, groups + b]
                if not 0 <= inverse < math.inf:
                    return math.inf
                seeded += inverse * seeds[b]
                supplied += inverse * scale[b] * exp_2u[b, j] * source[b, j]
            found.supplied[a, j], found.seeded[a, j] = supplied, seeded
        for b in range(groups):
            eagerness, inflow = scale[b] * exp_2u[b, j], source[b, j]
            for c in range(groups):
                inflow += imitation[b, c] * (found.supplied[c, j] + found.seeded[c, j])
            for a in range(groups):
                response = table[a, groups + b] * inflow
                for c in range(groups):
                    if c != b:
                        response -= table[a, groups + c] * seeds[c] * imitation[b, c] / copied[c]
                found.response[a, b, j] = eagerness * response
    error = 0.0
    for a in range(groups):
        error += math.log(_sum(found.supplied[a]) + _sum(found.seeded[a])) ** 2
    return math.sqrt(error)


@compiled
def _newton_step(shrink: float, found: SteadyState, step: Floats) -> float:
    """The step in log scale for a seed that is `shrink` times as large, and the part to try."""
    groups, table = len(step), found.table
    for a in range(groups):
        for b in range(groups):
            table[a, b] = _sum(found.response[a, b])
        table[a, groups] = 1 - _sum(found.supplied[a]) - shrink * _sum(found.seeded[a])
    eliminate(groups, groups + 1, table)
    longest = _LONGEST_STEP
    for a in range(groups):
        step[a] = table[a, groups]
        longest = max(longest, abs(step[a]))
    return _LONGEST_STEP / longest


@compiled
def _take_linear_step(step: Floats, found: SteadyState) -> None:
    """Apply the step to p itself, since it may be too small to change the scales."""
    groups, points = found.seeded.shape
    for a in range(groups):
        for j in range(points):
            p, change = found.supplied[a, j] + found.seeded[a, j], 0.0
            for b in range(groups):
                change += found.response[a, b, j] * step[b]
            if p > 0:
                found.supplied[a, j] *= 1 + change / p
                found.seeded[a, j] *= 1 + change / p


@compiled
def _sum(values: Floats) -> float:
    whole = 0.0
    for value in values:
        whole += value
    return whole
