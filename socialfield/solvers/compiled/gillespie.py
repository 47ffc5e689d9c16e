"""The jump process of a finite population, exactly: Gillespie's method in O(log points) a jump.

Each group has a tree of rates (`rate_tree`) for attraction, and one for repulsion. The trees hold
ceilings a little above the counts, so that most jumps need no update. A jump drawn from them takes
place with the ratio of its true rate to that bound, which keeps the method exact.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers

from .intrinsics import float_of
from .jit import entry_point, inlined
from .rate_tree import draw_jump, new_trees, set_point, total_rate
from .rates import LineRates
from .rng import uniform

_HEADROOM = 4  # a ceiling lies above its count by one part in 2 to this power, rounded down


class Crowd(NamedTuple):
    """Where people are. Only those of the sample have an identity."""

    counts: Integers  # [group, point]
    ceilings: Integers
    sampled: Integers  # [group, point]: how many belong to the sample
    members: Integers  # [group, point, slot]: who they are


class Channels(NamedTuple):
    """A tree for each group's attraction, and for its repulsion, unless that is always 0."""

    group: Integers
    repels: Integers
    alone: Floats  # the spontaneous rate
    per_person: Floats  # [channel, group]: what one person adds to attraction or repulsion
    factors: Floats  # [channel, point, kind]: the part that does not depend on the crowd
    trees: Floats


def new_crowd(places: list[Integers], points: int, sample: int) -> Crowd:
    """A crowd from each group's points. The first `sample` people of each are the sample."""
    shape = len(places), points
    counts, ceilings, sampled = np.zeros((3, *shape), np.int64)
    crowd = Crowd(counts, ceilings, sampled, np.zeros((*shape, sample), np.int64))
    for a, own in enumerate(places):
        settle(crowd, a, own)
    return crowd


def settle(crowd: Crowd, a: int, points: Integers) -> None:
    """Put the people of one group on these points."""
    crowd.counts[a] = crowd.ceilings[a] = np.bincount(points, minlength=crowd.counts.shape[1])
    crowd.sampled[a] = 0
    for person, point in enumerate(points[: crowd.members.shape[2]].tolist()):
        crowd.members[a, point, crowd.sampled[a, point]] = person
        crowd.sampled[a, point] += 1


def new_channels(rates: LineRates, sizes: Integers) -> Channels:
    """The channels of a segment, with empty trees."""
    groups, points = rates.exp_u.shape
    alone = np.concatenate([rates.spontaneous, np.zeros(groups)])
    per_person = np.concatenate([rates.imitation, rates.avoidance]) / sizes
    active = np.flatnonzero(alone + per_person.sum(axis=1))
    repels, group = np.divmod(active, groups)
    # At least e^-190 within the limits, so the factors stay in the range of floating point.
    fading = rates.decay[group, None] ** np.arange(points)
    exp_u, exp_minus_u = rates.exp_u[group], rates.exp_minus_u[group]
    factors = np.stack(
        [exp_minus_u / fading, exp_u * fading, exp_minus_u * fading, exp_u / fading], axis=2
    )
    trees = new_trees(len(active), points)
    return Channels(group, repels, alone[active], per_person[active], factors, trees)


@entry_point
def jump_until(
    channels: Channels,
    crowd: Crowd,
    rng: Any,
    times: Floats,
    counts: Floats,
    paths: Floats,
    budget: float,
) -> tuple[float, float]:
    """Advance to the last of `times`. Returns the time reached, and the passes through trees.

    While they have room, `counts` and `paths` take the histogram and the sample's points.
    """
    trees, points = channels.trees, crowd.counts.shape[1]
    for c in range(len(trees)):
        for point in range(points):
            _renew(channels, crowd.ceilings, c, point)
    t = spent = 0.0
    frame, total = 0, _total(trees)
    # The waiting times since `t` add up to -log(product) / total. A logarithm is slow, so it is
    # taken only once the product falls below `safe`, where the next frame may have been reached.
    product = safe = 1.0
    while spent < budget:
        product *= uniform(rng)
        if product <= safe:
            t += -math.log(product) / total if total > 0 else math.inf
            while t > times[frame]:
                if frame < len(counts):
                    record(crowd, counts[frame], paths[frame])
                frame += 1
                if frame == len(times):
                    return times[-1], spent
            product, safe = 1.0, _above_exp((t - times[frame]) * total)
        channel = _choose_channel(trees, total * uniform(rng))
        origin, target = draw_jump(trees[np.uint64(channel)], rng)
        spent += 1
        if max(origin, target) >= points:
            continue
        a = channels.group[np.uint64(channel)]
        judged = origin if channels.repels[np.uint64(channel)] else target
        met = _met(channels, crowd.counts, channel, judged)
        if uniform(rng) * _met(channels, crowd.ceilings, channel, judged) >= met:
            continue
        # Unsigned indices spare the check for counting from the end.
        left, reached = (np.uint64(a), np.uint64(origin)), (np.uint64(a), np.uint64(target))
        slot = int(uniform(rng) * crowd.ceilings[left])
        if slot >= crowd.counts[left]:
            continue
        move(crowd, left, reached, slot)
        touched = 0
        for place, point in ((left, origin), (reached, target)):
            count = crowd.counts[place]
            headroom = count >> _HEADROOM
            if not count <= crowd.ceilings[place] <= count + 2 * headroom:
                crowd.ceilings[place] = count + headroom
                touched += _update(channels, crowd.ceilings, a, point)
        if touched:
            t, spent, total = t - math.log(product) / total, spent + touched, _total(trees)
            product, safe = 1.0, _above_exp((t - times[frame]) * total)
    return t, spent


@inlined
def _above_exp(x: float) -> float:
    """A power of 2 that is at least e^x, for x up to 0, and far from underflow."""
    return float_of((1023 + int(1.44 * min(max(x, -600.0), 0.0))) << 52)


@inlined
def _update(channels: Channels, counts: Integers, a: int, point: int) -> int:
    """Take in a new count of group `a`. Returns the number of trees that it matters to."""
    touched = 0
    for c in range(len(channels.trees)):
        if channels.group[c] == a or channels.per_person[c, np.uint64(a)] > 0:
            touched += 1
            _renew(channels, counts, c, point)
    return touched


@inlined
def _met(channels: Channels, counts: Integers, channel: int, place: int) -> float:
    """A channel's attraction or repulsion at a point."""
    c, point = np.uint64(channel), np.uint64(place)
    met: float = channels.alone[c]
    for b in range(len(counts)):
        met += channels.per_person[c, b] * counts[b, point]
    return met


@inlined
def _renew(channels: Channels, counts: Integers, channel: int, place: int) -> None:
    c, point = np.uint64(channel), np.uint64(place)
    met = _met(channels, counts, channel, place)
    present = float(counts[np.uint64(channels.group[c]), point])
    leaving, arriving = (present * met, 1.0) if channels.repels[c] else (present, met)
    f = channels.factors[c, point]
    factors = leaving * f[0], arriving * f[1], leaving * f[2], arriving * f[3]
    set_point(channels.trees[c], place, factors)


@inlined
def _total(trees: Floats) -> float:
    total = 0.0
    for c in range(len(trees)):
        total += total_rate(trees[c])
    return total


@inlined
def _choose_channel(trees: Floats, mark: float) -> int:
    chosen, passed = 0, 0.0
    for c in range(len(trees) - 1):
        passed += total_rate(trees[c])
        chosen += passed <= mark
    return chosen


@inlined
def move(crowd: Crowd, left: Any, reached: Any, slot: int) -> None:
    """Move a person from one (group, point) to another. The sample has the first slots."""
    counts, _, sampled, members = crowd
    counts[left] -= 1
    counts[reached] += 1
    if slot < sampled[left]:
        members[reached][sampled[reached]] = members[left][slot]
        sampled[reached] += 1
        sampled[left] -= 1
        members[left][slot] = members[left][sampled[left]]


@inlined
def record(crowd: Crowd, counts: Floats, places: Floats) -> None:
    """Write the histogram, and the points of the sample."""
    for a in range(counts.shape[0]):
        for point in range(counts.shape[1]):
            counts[a, point] = crowd.counts[a, point]
            for slot in range(crowd.sampled[a, point]):
                places[a, crowd.members[a, point, slot]] = point
