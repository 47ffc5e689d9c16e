"""Say what became of a finite population, without taking its noise for structure."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.interface import Notice
from socialfield.models.line.outcome.audience import NO_AUDIENCE, audiences
from socialfield.models.line.outcome.measures import (
    BROAD,
    DIP,
    LEAST_SHARE,
    NEAR,
    SAME_PLACE,
    find_peaks,
    means,
    spreads,
    travel,
)
from socialfield.models.line.outcome.motion import is_frozen
from socialfield.models.line.outcome.regimes import Regime, avoiding_pairs, is_polarized
from socialfield.models.line.outcome.summary import summarise
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATION_NAMES, LineScenario
from socialfield.scenario.timeline import at_the_end
from socialfield.theory.spaces import positions
from socialfield.wording import listed, percent

_WINDOW = 0.03  # on the scale of opinions; people within about this distance count as neighbours
# The square root of a count of neighbours scatters by 0.42, whatever the count.
_SIGNIFICANT = 2.2
# Imitation herds stragglers into clumps, which pass any test made for independent people.
_LEAST_UNFORESEEN_SHARE = 0.25
_GATHERED = 2 / 3  # of a basin's people; if fewer are near its summit, the others do not count
_MOST_CAMPS_NAMED = 3
_ASTRAY = 0.08  # a mean distance from the smooth solution that is worth a remark


class Camp(NamedTuple):
    """A gathering that chance alone would hardly make."""

    position: float
    share: float


def neighbours(counts: Floats) -> Floats:
    """How many people are near each point, for counts as [..., point]. The ends are mirrors."""
    return counts @ _window(counts.shape[-1])


@lru_cache(maxsize=1)
def _window(points: int) -> Floats:
    x = positions(points)
    half = (x[1] - x[0]) / 2
    images = (x, 2 * (x[0] - half) - x, 2 * (x[-1] + half) - x)
    return np.asarray(sum(np.exp(-0.5 * ((it[:, None] - x) / _WINDOW) ** 2) for it in images))


def find_camps(counts: Floats, expected: Floats | None = None) -> list[Camp]:
    """The camps in a histogram, from left to right. Even, or very few, people have none.

    A small camp counts only where the smooth solution `expected`, if given, has a peak too.
    """
    x = positions(len(counts))
    foreseen = np.ones(len(x), bool)
    if expected is not None:
        summits = [np.abs(x - peak.position).argmin() for peak in find_peaks(expected, 0.005)]
        foreseen = np.isin(np.arange(len(x)), summits)
    near = neighbours(counts)
    heights = np.sqrt(near)

    def clearance(top: float, bottom: float) -> float:
        return min(top - bottom - _SIGNIFICANT, DIP**0.5 * top - bottom)

    if clearance(heights.max(), heights.min()) < 0:
        return []
    slopes = np.diff(heights)
    edges = [0, *(np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0)) + 1).tolist(), len(near)]
    while len(edges) > 2:
        tops = np.maximum.reduceat(heights, edges[:-1])
        has_peak = np.logical_or.reduceat(foreseen, edges[:-1])
        least = np.where(has_peak, LEAST_SHARE, _LEAST_UNFORESEEN_SHARE) * counts.sum()
        tops[np.add.reduceat(counts, edges[:-1]) < least] = 0.0
        margins = [
            clearance(min(pair), heights[edge])
            for pair, edge in zip(pairwise(tops), edges[1:-1], strict=True)
        ]
        if min(margins) >= 0:
            break
        del edges[1 + margins.index(min(margins))]
    camps = []
    for basin in (slice(*ends) for ends in pairwise(edges)):
        summit = counts[basin] * (near[basin] >= 0.5 * near[basin].max())
        position = np.average(x[basin], weights=summit if summit.any() else near[basin])
        whole, close = counts[basin].sum(), counts[basin] @ (abs(x[basin] - position) <= NEAR)
        members = whole if close >= _GATHERED * whole else close
        camps.append(Camp(float(position), float(members / counts.sum())))
    return camps


def summarise_crowd(result: LineResult, smooth: LineResult | None) -> tuple[str, str]:
    """The sentence in two parts: the name of the last frame's state, and its numbers."""
    final = at_the_end(result.scenario, result.t[-1]).scenario
    if not (people := final.people):
        return NO_AUDIENCE
    P, names = result.P[-1, people], [final.names[a] for a in people]
    expected = smooth.P[-1, people] if smooth else None
    counts = np.rint(P * [[final.groups[a].individuals] for a in people])
    own = [find_camps(n, None if expected is None else expected[a]) for a, n in enumerate(counts)]
    mixture = None if expected is None else counts.sum(axis=1) @ expected / counts.sum()
    places = "; ".join(
        f"{name} {_whereabouts(final, camps, mean, spread)}"
        for name, camps, mean, spread in zip(names, own, means(P), spreads(P), strict=True)
    )
    count = int(counts.sum())
    who = f"{count:,} people" if count > 1 else "one person"
    name = _name(result, final, counts, find_camps(counts.sum(axis=0), mixture))
    when = final.time_in_words(result.t[-1])
    return name, f"{who} at t = {when}; {places}.{audiences(final, result.P)}"


def _name(result: LineResult, final: LineScenario, counts: Floats, camps: list[Camp]) -> str:
    if is_frozen(result.scenario, result.t[-1]):
        return Regime.FROZEN.capitalize()
    P = result.P[-1, final.people]
    enough = counts.sum(axis=1).min() >= P.shape[1] / 2  # fewer would miss each other by chance
    if enough and is_polarized(final, result.P[-1]):
        return Regime.POLARIZATION.capitalize()
    if len(camps) > 1:
        return (Regime.TWO_CAMPS if len(camps) == 2 else Regime.SEVERAL_CAMPS).capitalize()
    if not camps or spreads(P).min() > BROAD:
        return "No clear camp"
    if len(P) == 1:
        return Regime.CONSENSUS.capitalize()
    together = np.ptp(means(P)) <= max(SAME_PLACE * spreads(P).mean(), _WINDOW)
    agreed = together and not avoiding_pairs(final)
    return (Regime.COMPROMISE if agreed else Regime.OVERLAPPING).capitalize()


def _whereabouts(scenario: LineScenario, camps: list[Camp], mean: float, spread: float) -> str:
    at = scenario.place_in_words
    if len(camps) > _MOST_CAMPS_NAMED:
        return f"in {len(camps)} places from {at(camps[0].position)} to {at(camps[-1].position)}"
    if len(camps) > 1:
        return "at " + listed(at(camp.position, percent(camp.share)) for camp in camps)
    return f"at {at(mean)}\u00a0±\u00a0{spread:.2f}"


def crowd_notices(result: LineResult, smooth: LineResult) -> list[Notice]:
    """A remark if the people end far from where the equation of an endless population does."""
    distance = float(travel(result.P[-1], smooth.P[-1]).max())
    if distance < _ASTRAY:
        return []
    name, details = summarise(smooth)
    text = (
        f"A group ends {distance:.2f} from its smooth curve, on average. For an endless "
        f"population the {EQUATION_NAMES[smooth.scenario.equation]} equation says “{name}: "
        f"{details}”"
    )
    return [Notice(text, "Try another seed", {"seed": (result.scenario.seed + 1) % 2**32})]
