"""The jump process of a finite population, exactly: Gillespie's method in O(log points) a jump.

For one group and one process, the rate of all jumps from i to j is a product,
leaving[i] * arriving[j], with one pair of factors for j > i and another for j < i. A binary tree
over the points holds the sums of those factors, and the rate of all jumps within each node.
Sums are always formed anew, so a rate of 1e39 leaves no rounding behind when it ends.

The trees hold ceilings a little above the counts, so that most jumps need no update. A jump drawn
from them takes place with the ratio of its true rate to that bound, which keeps the method exact.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.compiled.chance import uniform
from socialfield.compiled.jit import entry_point, inlined_kernel
from socialfield.model.rates import Rates

_LEAVE_UP, _ARRIVE_UP, _LEAVE_DOWN, _ARRIVE_DOWN, _WITHIN = range(5)
_HEADROOM = 16  # a ceiling lies above its count by one part in so many, rounded down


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
    factors: Floats  # [channel, point, kind]: all of a leaf that does not depend on the crowd
    trees: Floats  # [channel, node, kind]; node 1 is the root, and n has the children 2n, 2n + 1


def new_crowd(places: list[Integers], points: int, sample: int) -> Crowd:
    """A crowd from each group's points. The first `sample` people of each are the sample."""
    counts = np.array([np.bincount(own, minlength=points) for own in places], np.int64)
    members = np.zeros((*counts.shape, sample), np.int64)
    crowd = Crowd(counts, counts.copy(), np.zeros_like(counts), members)
    for a, own in enumerate(places):
        for person, point in enumerate(own[:sample].tolist()):
            crowd.members[a, point, crowd.sampled[a, point]] = person
            crowd.sampled[a, point] += 1
    return crowd


def new_channels(rates: Rates, sizes: Integers) -> Channels:
    """The channels of a stage, with empty trees."""
    groups, points = rates.appeal.shape
    alone = np.concatenate([rates.spontaneous, np.zeros(groups)])
    per_person = np.concatenate([rates.imitation, rates.avoidance]) / sizes
    active = np.flatnonzero(alone + per_person.sum(axis=1))
    repels, group = np.divmod(active, groups)
    # At least e^-190 within the limits, so the factors stay in the range of floating point.
    fading = rates.decay ** np.arange(points)
    appeal, unease = rates.appeal[group], rates.unease[group]
    factors = np.stack([unease / fading, appeal * fading, unease * fading, appeal / fading], axis=2)
    trees = np.zeros((len(active), 2 << (points - 1).bit_length(), _WITHIN + 1))
    return Channels(group, repels, alone[active], per_person[active], factors, trees)


@entry_point
def jump_until(
    channels: Channels,
    crowd: Crowd,
    state: Any,
    times: Floats,
    counts: Floats,
    paths: Floats,
    budget: float,
) -> tuple[float, float]:
    """Advance to the last of `times`. Returns the time reached, and the passes through trees.

    While they have room, `counts` and `paths` take the histogram and the sample's points.
    """
    trees = channels.trees
    leaves = trees.shape[1] // 2
    for c in range(len(trees)):
        for point in range(crowd.counts.shape[1]):
            _set_leaf(channels, crowd.ceilings, c, point)
        for node in range(leaves - 1, 0, -1):
            _join(trees, c, node)
    t = spent = 0.0
    frame = 0
    while spent < budget:
        total = 0.0
        for c in range(len(trees)):
            total += trees[c, 1, _WITHIN]
        t += -math.log(uniform(state)) / total if total > 0 else math.inf
        while t > times[frame]:
            if frame < len(counts):
                _record(crowd, counts[frame], paths[frame])
            frame += 1
            if frame == len(times):
                return times[-1], spent
        channel = _choose_channel(trees, total * uniform(state))
        a = channels.group[channel]
        origin, target = _choose_jump(trees, channel, state)
        spent += 1
        judged = origin if channels.repels[channel] else target
        met = _met(channels, crowd.counts, channel, judged)
        if uniform(state) * _met(channels, crowd.ceilings, channel, judged) > met:
            continue
        slot = int(uniform(state) * crowd.ceilings[a, origin])
        if slot >= crowd.counts[a, origin] or origin == target:
            continue
        _move(crowd, a, origin, target, slot)
        for point in (origin, target):
            count = crowd.counts[a, point]
            headroom = count // _HEADROOM
            if not count <= crowd.ceilings[a, point] <= count + 2 * headroom:
                crowd.ceilings[a, point] = count + headroom
                spent += _update(channels, crowd.ceilings, a, point)
    return t, spent


@inlined_kernel
def _update(channels: Channels, counts: Integers, a: int, point: int) -> int:
    """Take in a new count of group `a`. Returns the number of trees that it matters to."""
    trees, touched = channels.trees, 0
    for c in range(len(trees)):
        if channels.group[c] == a or channels.per_person[c, a] > 0:
            touched += 1
            _set_leaf(channels, counts, c, point)
            node = ((trees.shape[1] >> 1) + point) >> 1
            while node:
                _join(trees, c, node)
                node >>= 1
    return touched


@inlined_kernel
def _met(channels: Channels, counts: Integers, channel: int, place: int) -> float:
    """A channel's attraction or repulsion at a point."""
    # Unsigned indices spare the check for counting from the end.
    c, point = np.uint64(channel), np.uint64(place)
    met: float = channels.alone[c]
    for b in range(len(counts)):
        met += channels.per_person[c, b] * counts[b, point]
    return met


@inlined_kernel
def _set_leaf(channels: Channels, counts: Integers, channel: int, place: int) -> None:
    c, point = np.uint64(channel), np.uint64(place)
    met = _met(channels, counts, channel, place)
    present = float(counts[np.uint64(channels.group[c]), point])
    leaving, arriving = (present * met, 1.0) if channels.repels[c] else (present, met)
    trees, factors = channels.trees, channels.factors
    leaf = np.uint64(trees.shape[1] >> 1) + point
    trees[c, leaf, _LEAVE_UP] = leaving * factors[c, point, _LEAVE_UP]
    trees[c, leaf, _ARRIVE_UP] = arriving * factors[c, point, _ARRIVE_UP]
    trees[c, leaf, _LEAVE_DOWN] = leaving * factors[c, point, _LEAVE_DOWN]
    trees[c, leaf, _ARRIVE_DOWN] = arriving * factors[c, point, _ARRIVE_DOWN]


@inlined_kernel
def _sums(trees: Floats, channel: int, node: int) -> tuple[float, float, float, float, float]:
    c, n = np.uint64(channel), np.uint64(node)
    return trees[c, n, 0], trees[c, n, 1], trees[c, n, 2], trees[c, n, 3], trees[c, n, 4]


@inlined_kernel
def _crossing(low: tuple[float, ...], high: tuple[float, ...]) -> tuple[float, float]:
    """The rates of jumps from one child to the other: upwards, and downwards."""
    return low[_LEAVE_UP] * high[_ARRIVE_UP], high[_LEAVE_DOWN] * low[_ARRIVE_DOWN]


@inlined_kernel
def _join(trees: Floats, channel: int, node: int) -> None:
    low, high = _sums(trees, channel, 2 * node), _sums(trees, channel, 2 * node + 1)
    up, down = _crossing(low, high)
    c, n = np.uint64(channel), np.uint64(node)
    trees[c, n, _LEAVE_UP] = low[_LEAVE_UP] + high[_LEAVE_UP]
    trees[c, n, _ARRIVE_UP] = low[_ARRIVE_UP] + high[_ARRIVE_UP]
    trees[c, n, _LEAVE_DOWN] = low[_LEAVE_DOWN] + high[_LEAVE_DOWN]
    trees[c, n, _ARRIVE_DOWN] = low[_ARRIVE_DOWN] + high[_ARRIVE_DOWN]
    trees[c, n, _WITHIN] = (low[_WITHIN] + high[_WITHIN]) + (up + down)


@inlined_kernel
def _choose_channel(trees: Floats, mark: float) -> int:
    chosen, passed = 0, 0.0
    for c in range(len(trees)):
        rate = trees[c, 1, _WITHIN]
        chosen = c if (rate > 0) & (passed <= mark) else chosen
        passed += rate
    return chosen


@inlined_kernel
def _choose_jump(trees: Floats, channel: int, state: Any) -> tuple[int, int]:
    """Descend to the node whose middle the jump crosses, and from there to both of its ends."""
    c, node = np.uint64(channel), 1
    mark = uniform(state) * trees[c, 1, _WITHIN]
    while True:
        low = trees[c, np.uint64(2 * node), _WITHIN]
        if mark >= low + trees[c, np.uint64(2 * node + 1), _WITHIN]:
            break
        upper = mark >= low
        node, mark = 2 * node + upper, mark - upper * low
    up, down = _crossing(_sums(trees, channel, 2 * node), _sums(trees, channel, 2 * node + 1))
    if up + down == 0:  # only rounding leads here
        return 0, 0
    downwards = 1 if uniform(state) * (up + down) > up else 0
    origin, target = 2 * node + downwards, 2 * node + 1 - downwards
    leave, arrive = np.uint64(_LEAVE_UP + 2 * downwards), np.uint64(_ARRIVE_UP + 2 * downwards)
    leaving = uniform(state) * trees[c, np.uint64(origin), leave]
    arriving = uniform(state) * trees[c, np.uint64(target), arrive]
    while origin < trees.shape[1] >> 1:
        origin, leaving = _descend(trees, c, origin, leave, leaving)
        target, arriving = _descend(trees, c, target, arrive, arriving)
    leaves = trees.shape[1] >> 1
    return origin - leaves, target - leaves


@inlined_kernel
def _descend(trees: Floats, c: Any, node: int, kind: Any, mark: float) -> tuple[int, float]:
    """The child in which a mark lies, and the mark within it. Rounding picks no empty child."""
    low = trees[c, np.uint64(2 * node), kind]
    upper = (mark >= low) & (trees[c, np.uint64(2 * node + 1), kind] > 0)
    return 2 * node + upper, mark - upper * low


@inlined_kernel
def _move(crowd: Crowd, a: int, origin: int, target: int, slot: int) -> None:
    """Move one of the people at `origin`. Those of the sample have the first slots."""
    counts, _, sampled, members = crowd
    counts[a, origin] -= 1
    counts[a, target] += 1
    if slot < sampled[a, origin]:
        members[a, target, sampled[a, target]] = members[a, origin, slot]
        sampled[a, target] += 1
        sampled[a, origin] -= 1
        members[a, origin, slot] = members[a, origin, sampled[a, origin]]


@inlined_kernel
def _record(crowd: Crowd, counts: Floats, places: Floats) -> None:
    for a in range(counts.shape[0]):
        for point in range(counts.shape[1]):
            counts[a, point] = crowd.counts[a, point]
            for slot in range(crowd.sampled[a, point]):
                places[a, crowd.members[a, point, slot]] = point
