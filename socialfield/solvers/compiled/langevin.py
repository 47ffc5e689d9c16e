"""The Langevin equation dx = K dt + sqrt(Q) dW, in Itô's sense, with reflecting ends.

K and Q come from the crowd's histogram, extrapolated to the middle of a common step. Within that
step each person takes as many steps of Platen's scheme, of weak order 2, as their place needs.
Under imitation drift and diffusion nearly cancel, and Euler's error would outweigh what is left.

Places are counted in cells of the grid. The walls stand half a cell beyond the first and the last
point, where the Fokker-Planck form has them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers

from .jit import compiled, entry_point, inlined
from .rates import LineRates, is_general
from .rng import normal, skip
from .social_field import SCRATCH_ROWS, moments

_STEP = 0.6  # as a part of the time in which drift or noise changes along a path
_REACH = 2.0  # in standard deviations: a step must suit all that it may run into
_HURRIED = 0.4  # the share of a group that may need several steps within a common one
_SHRINK = 0.8
_PATIENCE, _TOUCHING = 1000, 1e-12  # after so many steps, someone this near a point is on it
_DRIFT, _DRIFT_SLOPE, _NOISE, _NOISE_SLOPE, _OWN_LIMIT, _LIMIT = range(6)


class Walkers(NamedTuple):
    """Where people are, and a workspace. The arrays after `firsts` begin [group, point]."""

    places: Floats  # of everyone, group after group
    firsts: Integers  # where each group begins in `places`, and where the last one ends
    counts: Floats
    earlier: Floats  # the counts one step ago
    p: Floats
    force: Floats
    diffusion: Floats
    cells: Floats  # [group, point, kind]: what holds from this point to the next
    scratch: Floats


def new_walkers(places: list[Floats], points: int) -> Walkers:
    """Walkers from each group's places."""
    shape = len(places), points
    firsts = np.cumsum([0, *map(len, places)], dtype=np.int64)
    counts, earlier, p, force, diffusion = np.zeros((5, *shape))
    cells, scratch = np.zeros((*shape, _LIMIT + 1)), np.zeros((SCRATCH_ROWS, points))
    everyone = np.concatenate(places)
    return Walkers(everyone, firsts, counts, earlier, p, force, diffusion, cells, scratch)


def settle(walkers: Walkers, a: int, points: Integers) -> None:
    """Put the people of one group on these points."""
    walkers.places[walkers.firsts[a] : walkers.firsts[a + 1]] = points


@entry_point
def walk_until(
    rates: LineRates,
    walkers: Walkers,
    rng: Any,
    quantiles: Floats,
    times: Floats,
    counts: Floats,
    paths: Floats,
    budget: float,
) -> tuple[float, float]:
    """Advance to the last of `times`. Returns the time reached, and the steps of people spent.

    While they have room, `counts` and `paths` take the histogram and the sample's places.
    """
    places, firsts = walkers.places, walkers.firsts
    t = spent = 0.0
    common, previous = times[-1], math.inf
    _count(walkers)
    for frame in range(len(times)):
        while t < times[frame]:
            left = times[frame] - t
            common = min(common / _SHRINK, times[-1])
            while True:
                h = left / np.ceil(left / common)
                spent += _tabulate_all(rates, walkers, min(0.5 * h / previous, 1.0))
                wanted = _common_step(walkers, common)
                if wanted >= h or spent >= budget:
                    break
                common = wanted
            for a in range(len(firsts) - 1):
                own = places[firsts[a] : firsts[a + 1]]
                spent += _walk(walkers.cells[a], own, h, rng, quantiles, budget - spent)
            if spent >= budget:
                return t, spent
            _count(walkers)
            t, previous = (times[frame] if h == left else t + h), h
        if frame < len(counts):
            _record(walkers, counts[frame], paths[frame])
    return t, spent


@entry_point
def walking_pace(rates: LineRates, walkers: Walkers, longest: float) -> float:
    """The work for each unit of time at the walkers' counts, in common steps up to `longest`."""
    work = _tabulate_all(rates, walkers, 0.0)
    h = _common_step(walkers, longest)
    for a in range(walkers.counts.shape[0]):
        for j in range(walkers.counts.shape[1]):
            work += walkers.counts[a, j] * np.ceil(h / walkers.cells[a, j, _LIMIT])
    return work / h


@compiled
def _count(walkers: Walkers) -> None:
    counts, firsts = walkers.counts, walkers.firsts
    groups, points = counts.shape
    for a in range(groups):
        for j in range(points):
            walkers.earlier[a, j], counts[a, j] = counts[a, j], 0.0
        for person in range(firsts[a], firsts[a + 1]):
            counts[a, min(int(walkers.places[person] + 0.5), points - 1)] += 1


@compiled
def _record(walkers: Walkers, counts: Floats, places: Floats) -> None:
    firsts = walkers.firsts
    for a in range(len(counts)):
        for j in range(counts.shape[1]):
            counts[a, j] = walkers.counts[a, j]
        for person in range(min(places.shape[1], firsts[a + 1] - firsts[a])):
            places[a, person] = walkers.places[firsts[a] + person]


@inlined
def _tabulate_all(rates: LineRates, walkers: Walkers, ahead: float) -> float:
    """Fill in the cells for `ahead` steps from now. Returns the work, in steps of people."""
    groups, points = walkers.counts.shape
    for a in range(groups):
        whole = 0.0
        for j in range(points):
            now = walkers.counts[a, j]
            walkers.p[a, j] = max(now + ahead * (now - walkers.earlier[a, j]), 0.0)
            whole += walkers.p[a, j]
        for j in range(points):
            walkers.p[a, j] /= whole
    moments(rates, walkers.p, walkers.force, walkers.diffusion, walkers.scratch)
    work = 0.0
    for a in range(groups):
        _tabulate(rates, a, walkers.force[a], walkers.diffusion[a], walkers.cells[a])
        work += 2 * points + is_general(rates) * points * points / 30
        work += _limit_by_neighbours(walkers.cells[a]) / 4
    return work


@compiled
def _tabulate(rates: LineRates, a: int, force: Floats, diffusion: Floats, cells: Floats) -> None:
    """Drift and noise in cells, and the longest step that each cell by itself allows."""
    last = len(cells) - 1
    for j in range(last + 1):
        cells[j, _DRIFT] = force[j] / rates.dx
        cells[j, _NOISE] = math.sqrt(diffusion[j]) / rates.dx
    # The crowd, and so the field, changes at the rate of the jumps that the noise stands for.
    jump_square = max(2 / math.log(rates.decay[a]) ** 2, 1.0)
    for j in range(last + 1):
        after = min(j + 1, last)
        drift_slope = cells[j, _DRIFT_SLOPE] = cells[after, _DRIFT] - cells[j, _DRIFT]
        noise_slope = cells[j, _NOISE_SLOPE] = cells[after, _NOISE] - cells[j, _NOISE]
        drift = max(abs(cells[j, _DRIFT]), abs(cells[after, _DRIFT]))
        noise = max(cells[j, _NOISE], cells[after, _NOISE])
        pace = 0.0
        if noise > 0:
            pace = max(abs(drift_slope), noise_slope**2, drift * abs(noise_slope) / noise)
            pace = max(pace, noise**2 / jump_square)
            if j == 0 or j == last:  # in a mirror, the drift turns round at once
                pace = max(pace, 16 * (drift / noise) ** 2)
        cells[j, _OWN_LIMIT] = _STEP / pace


@compiled
def _limit_by_neighbours(cells: Floats) -> int:
    """Shorten each step until it suits every cell that it can reach. Returns the looks taken."""
    last, looks = len(cells) - 1, 0
    for j in range(last + 1):
        limit = cells[j, _OWN_LIMIT]
        noise = _REACH * max(cells[j, _NOISE], cells[min(j + 1, last), _NOISE])
        slowness = 1 / (noise * noise)
        for gap in range(1, last + 1):
            arrival = gap * gap * slowness
            if arrival >= limit:
                break
            there = min(cells[max(j - gap, 0), _OWN_LIMIT], cells[min(j + gap, last), _OWN_LIMIT])
            limit = min(limit, max(there, arrival))
            looks += 1
        cells[j, _LIMIT] = limit
    return looks


@compiled
def _common_step(walkers: Walkers, longest: float) -> float:
    """The longest step, up to `longest`, that most people of every group can take at once."""
    groups, points = walkers.counts.shape
    a = 0
    while a < groups:
        hurried = 0.0
        for j in range(points):
            hurried += walkers.counts[a, j] * (walkers.cells[a, j, _LIMIT] < longest)
        if hurried > _HURRIED * (walkers.firsts[a + 1] - walkers.firsts[a]):
            longest *= _SHRINK
        else:
            a += 1
    return longest


@inlined
def _locate(cells: Floats, place: float) -> tuple[Any, float]:
    """The cell of a place, and how far into it that lies. Beyond the ends, nothing changes."""
    inside = min(max(place, 0.0), len(cells) - 1.0)
    cell = int(inside)
    return np.uint64(cell), inside - cell


@inlined
def _between(cells: Floats, place: float, kind: int) -> float:
    cell, part = _locate(cells, place)
    value: float = cells[cell, kind] + part * cells[cell, kind + 1]
    return value


@inlined
def _has_halted(cells: Floats, place: float) -> bool:
    """Whether a place is a point without any rate, as where there is nobody to avoid.

    Such a point draws people in and holds them, while its neighbours may ask for steps of 1e-39.
    """
    inside = min(max(place, 0.0), len(cells) - 1.0)
    point = int(inside + 0.5)
    return bool(abs(inside - point) < _TOUCHING and cells[point, _NOISE] == 0)


@compiled
def _walk(
    cells: Floats, places: Floats, span: float, rng: Any, quantiles: Floats, budget: float
) -> int:
    """Move one group on by the time `span`. Returns the steps taken."""
    width, steps = float(len(cells)), 0
    for person in range(len(places)):
        x, left, patience = places[person], span, steps + _PATIENCE
        while left > 0 and steps < budget:
            steps += 1
            cell, part = _locate(cells, x)
            drift = cells[cell, _DRIFT] + part * cells[cell, _DRIFT_SLOPE]
            noise = cells[cell, _NOISE] + part * cells[cell, _NOISE_SLOPE]
            h = min(left, cells[cell, _LIMIT])
            root, z = math.sqrt(h), normal(rng, quantiles)
            centre, spread = x + drift * h, noise * root
            if (noise == 0 or steps > patience) and _has_halted(cells, x):
                skip(rng, np.ceil(left / h) - 1)  # as if the steps had been taken
                break
            above = _between(cells, centre + spread, _NOISE)
            below = _between(cells, centre - spread, _NOISE)
            x += 0.5 * h * (drift + _between(cells, centre + spread * z, _DRIFT))
            x += 0.25 * root * ((above + below + 2 * noise) * z + (above - below) * (z * z - 1))
            if not -0.5 <= x <= width - 0.5:
                x = width - abs((x + 0.5) % (2 * width) - width) - 0.5
            left -= h
        places[person] = x
    return steps
