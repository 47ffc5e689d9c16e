"""The jump process of `gillespie` for any kernel, exactly, in O(points) a jump.

Its trees need the exponential kernel. Here each point has a rate of leaving, in which the
attraction of every target is replaced by a ceiling, and a jump that is drawn takes place with the
ratio of the two. Ceilings only rise until all are renewed, so no huge rate is ever subtracted.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers

from .gillespie import Crowd, move, record
from .jit import compiled, entry_point, inlined, merged
from .linear_algebra import dot
from .rates import ARRIVING_ALONE, LEAVING_ALONE, WEIGHTS, LineRates
from .rng import uniform

_HEADROOM = 1.06
_PATIENCE = 200  # jumps turned down, after which the ceilings are renewed
_POINTS_A_PASS = 40  # so many cost as much as a pass through a tree, the unit of the budget


class Exits(NamedTuple):
    """Arrays are of [group, point], unless noted. Rates are those of one person."""

    imitation: Floats  # [who, whom], for each person who is met
    avoidance: Floats
    kernel: Floats  # [group, offset + points - 1]
    ceilings: Floats  # of the attraction
    drawn: Floats  # the rate of leaving for the ceilings
    alone: Floats  # the rate of leaving with the utility of spontaneous change
    fleeing: Floats  # the rate of leaving, for each unit of repulsion
    leaving: Floats  # all three together
    present: Floats  # the counts, as floats
    scratch: Floats  # [point]


def new_exits(rates: LineRates, sizes: Integers) -> Exits:
    """Workspace for one segment."""
    weights = rates.general[WEIGHTS]
    kernel = np.concatenate([weights[:, :0:-1], weights], axis=1)
    ceilings, drawn, alone, fleeing, leaving, present = np.zeros((6, *weights.shape))
    per_person, scratch = (rates.imitation / sizes, rates.avoidance / sizes), 0 * weights[0]
    return Exits(*per_person, kernel, ceilings, drawn, alone, fleeing, leaving, present, scratch)


@entry_point
def jump_until(
    rates: LineRates,
    exits: Exits,
    crowd: Crowd,
    rng: Any,
    times: Floats,
    counts: Floats,
    paths: Floats,
    budget: float,
) -> tuple[float, float]:
    """As `gillespie.jump_until`."""
    groups, points = crowd.counts.shape
    cost, general = 1 + groups * points / _POINTS_A_PASS, rates.general
    for a in range(groups):
        for i in range(points):
            exits.present[a, i], kernel = crowd.counts[a, i], _kernel_from(exits, a, i)
            exits.fleeing[a, i] = rates.exp_minus_u[a, i] * dot(kernel, rates.exp_u[a])
            arriving = general[ARRIVING_ALONE, a]
            exits.alone[a, i] = general[LEAVING_ALONE, a, i] * dot(kernel, arriving)
    t = spent = 0.0
    frame, refused = 0, _PATIENCE
    while spent < budget:
        if refused >= _PATIENCE:
            _renew(rates, exits)
            refused, spent = 0, spent + cost * points / 8
        spent, total = spent + cost, 0.0
        for a in range(groups):
            total += dot(exits.present[a], exits.leaving[a])
        t += -math.log(uniform(rng)) / total if total > 0 else math.inf
        while t > times[frame]:
            if frame < len(counts):
                record(crowd, counts[frame], paths[frame])
            frame += 1
            if frame == len(times):
                return times[-1], spent
        mark, a = total * uniform(rng), 0
        while a < groups - 1:
            own = dot(exits.present[a], exits.leaving[a])
            if mark < own:
                break
            mark, a = mark - own, a + 1
        origin = _choose(exits.present[a], exits.leaving[a], mark)
        target = _target(rates, exits, a, origin, rng) if origin >= 0 else -1
        if target < 0:
            refused += 1
            continue
        slot = int(uniform(rng) * crowd.counts[a, origin])
        move(crowd, (np.uint64(a), np.uint64(origin)), (np.uint64(a), np.uint64(target)), slot)
        exits.present[a, origin] -= 1
        exits.present[a, target] += 1
        for b in range(groups):
            if _attraction(rates, exits, b, target) > exits.ceilings[b, target]:
                _raise_ceiling(rates, exits, b, target)
            _add_up(exits, b, origin)
            _add_up(exits, b, target)
    return t, spent


@compiled
def _target(rates: LineRates, exits: Exits, a: int, origin: int, rng: Any) -> int:
    """Where a person goes, or -1 if the jump is turned down."""
    kernel, mark = _kernel_from(exits, a, origin), uniform(rng) * exits.leaving[a, origin]
    drawn, alone, exp_u = exits.drawn[a, origin], exits.alone[a, origin], rates.exp_u[a]
    if mark >= drawn + alone:
        return _choose(kernel, exp_u, uniform(rng) * exits.fleeing[a, origin] * exp_u[origin])
    if mark >= drawn:
        mark = uniform(rng) * alone / rates.general[LEAVING_ALONE, a, origin]
        return _choose(kernel, rates.general[ARRIVING_ALONE, a], mark)
    for j in range(len(exp_u)):
        exits.scratch[j] = exp_u[j] * exits.ceilings[a, j]
    j = _choose(kernel, exits.scratch, uniform(rng) * drawn * exp_u[origin])
    return j if uniform(rng) * exits.ceilings[a, j] < _attraction(rates, exits, a, j) else -1


@compiled
def _choose(first: Floats, second: Floats, mark: float) -> int:
    """Where the sum of the products passes the mark, or -1 if rounding lets it fall short."""
    for j in range(len(first)):
        mark -= first[j] * second[j]
        if mark < 0:
            return j
    return -1


@compiled
def _renew(rates: LineRates, exits: Exits) -> None:
    groups, points = exits.drawn.shape
    for a in range(groups):
        for j in range(points):
            exits.ceilings[a, j] = _HEADROOM * _attraction(rates, exits, a, j)
            exits.scratch[j] = rates.exp_u[a, j] * exits.ceilings[a, j]
        for i in range(points):
            pulls = dot(_kernel_from(exits, a, i), exits.scratch)
            exits.drawn[a, i] = rates.exp_minus_u[a, i] * pulls
            _add_up(exits, a, i)


@compiled
def _raise_ceiling(rates: LineRates, exits: Exits, a: int, j: int) -> None:
    ceiling, kernel = _HEADROOM * _attraction(rates, exits, a, j), _kernel_from(exits, a, j)
    rise = (ceiling - exits.ceilings[a, j]) * rates.exp_u[a, j]
    exits.ceilings[a, j] = ceiling
    for i in range(len(kernel)):
        more = rise * rates.exp_minus_u[a, i] * kernel[i]
        exits.drawn[a, i] += more
        exits.leaving[a, i] += more


@inlined
def _add_up(exits: Exits, a: int, i: int) -> None:
    repulsion = 0.0
    for b in range(len(exits.present)):
        repulsion += exits.avoidance[a, b] * exits.present[b, i]
    exits.leaving[a, i] = exits.drawn[a, i] + exits.alone[a, i] + repulsion * exits.fleeing[a, i]


@inlined
def _attraction(rates: LineRates, exits: Exits, a: int, j: int) -> float:
    attraction: float = rates.spontaneous[a]
    for b in range(len(exits.present)):
        attraction += exits.imitation[a, b] * exits.present[b, j]
    return attraction


@merged
def _kernel_from(exits: Exits, a: int, i: int) -> Floats:
    """The weight of each point, seen from the point i."""
    points = exits.drawn.shape[1]
    kernel: Floats = exits.kernel[a, points - 1 - i : 2 * points - 1 - i]
    return kernel
