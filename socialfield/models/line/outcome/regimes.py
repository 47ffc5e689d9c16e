"""Name what became of the groups. A state has one name, in a run and in the long-time limit."""

import math
from dataclasses import dataclass
from enum import StrEnum
from itertools import permutations
from weakref import WeakKeyDictionary

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.equations import log_start, meeting_rates, utilities
from socialfield.models.line.frames import frames_at
from socialfield.models.line.outcome.audience import reach_of, shares_near
from socialfield.models.line.outcome.measures import (
    BROAD,
    LEAST_SHARE,
    NEAR,
    SAME_PLACE,
    Peak,
    find_peaks,
    is_condensed,
    overlap,
    pair_overlaps,
    points_near,
    positive_part,
    share_at,
)
from socialfield.models.line.outcome.motion import Motion, judged_times, motion_of
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.timeline import at_the_end
from socialfield.theory.spaces import LOWEST, positions, spacing

POLARIZED_OVERLAP = 0.15
_LEAST_CONDENSED_SHARE = 1e-3  # of a peak, once no stragglers are left to be taken for one
_LEAST_WAY = 0.05  # from a group's preference to a place that it can be said to follow others to


class Regime(StrEnum):
    """The kinds of outcome."""

    COMPROMISE = "compromise"
    CONSENSUS = "consensus"
    TWO_CAMPS = "two camps"
    SEVERAL_CAMPS = "several camps"
    FOLLOWING = "following"
    POLARIZATION = "polarization"
    OVERLAPPING = "overlapping"
    FROZEN = "nothing moves"
    STILL_MOVING = "still moving"
    # Only a search for the long-time limit ends in the first two of these.
    NOT_SETTLED = "not settled"
    OSCILLATING = "oscillating"
    FAILED = "failed"


VERDICTS = {
    Motion.FROZEN: Regime.FROZEN,
    Motion.TOO_SLOW: Regime.STILL_MOVING,
    Motion.MOVING: Regime.STILL_MOVING,
    Motion.CALM: None,
}


@dataclass(frozen=True)
class Following:
    """A share of one group has been drawn to another, which does not return the sympathy."""

    follower: int
    leader: int
    share: float
    position: float
    peak: Peak  # the follower's


@dataclass(frozen=True)
class Outcome:
    """A state, and what was found in it."""

    regime: Regime
    scenario: LineScenario  # with the parameters in force
    P: Floats  # [group, point]
    camps: list[Peak]  # the peaks of all people taken together
    peaks: list[list[Peak]]  # each group's own
    following: Following | None
    overlap: float
    people: list[int]  # the groups that are no broadcasters
    t: float  # for utilities that depend on it


_known: WeakKeyDictionary[LineResult, Outcome] = WeakKeyDictionary()  # the notices ask again


def outcome_of(result: LineResult) -> Outcome:
    """The outcome at the end of a run."""
    if result not in _known:
        start, scenario = at_the_end(result.scenario, end := result.t[-1])
        states = _states_at(result, judged_times(start, end, scenario))
        verdict = VERDICTS[motion_of(result.scenario, end, states)]
        _known[result] = classify(scenario, states[-1], verdict, end)
    return _known[result]


def _states_at(result: LineResult, times: Floats) -> Floats:
    last, end = len(result.t) - 1, result.t.item(-1)
    places = [time / end * last for time in times.tolist()]
    # Frames of the result will do, unless they are too far apart.
    if max(abs(round(place) - place) for place in places) <= 0.01 * (places[-1] - places[0]):
        return result.P.take([round(place) for place in places], axis=0)
    return frames_at(result.scenario, times)


def classify(
    scenario: LineScenario, P: Floats, verdict: Regime | None = None, t: float = 0.0
) -> Outcome:
    """The outcome for a state `P` of [group, point]. A `verdict` on its motion goes first."""
    P, people = positive_part(P), scenario.people
    if not people:
        return Outcome(Regime.FROZEN, scenario, P, [], [[] for _ in P], None, math.nan, people, t)
    crowd = P if len(people) == len(P) else P[people]
    everyone = crowd.sum(axis=0) / len(people)
    least_share = _LEAST_CONDENSED_SHARE if is_condensed(everyone) else LEAST_SHARE
    peaks = [find_peaks(p, least_share) for p in P]
    camps = find_peaks(everyone, least_share / len(people))
    following = None if verdict else _strongest_following(scenario, P, peaks, t)
    leader = following.leader if following and following.share > 0.5 else None
    if verdict:
        regime = verdict
    elif leader is not None and leader not in people:
        regime = Regime.FOLLOWING
    elif len(camps) == 1 and _share_one_peak([peaks[a] for a in people], spacing(P.shape[1])):
        regime = Regime.COMPROMISE if len(people) > 1 else Regime.CONSENSUS
    elif is_polarized(scenario, P):
        regime = Regime.POLARIZATION
    elif len(camps) < 2:
        regime = Regime.OVERLAPPING
    elif leader is not None:
        regime = Regime.FOLLOWING
    else:
        regime = Regime.TWO_CAMPS if len(camps) == 2 else Regime.SEVERAL_CAMPS
    return Outcome(regime, scenario, P, camps, peaks, following, float(overlap(crowd)), people, t)


def avoiding_pairs(scenario: LineScenario) -> list[tuple[int, int]]:
    """The pairs (a, b) of people in which a avoids b."""
    groups, contacts = scenario.groups, scenario.contacts
    return [
        (a, b)
        for a, b in permutations(range(len(groups)), 2)
        if groups[a].avoidance * (1 - scenario.sympathy[a][b]) > 0
        and (not contacts or contacts[a][b])
        and not (groups[a].broadcaster or groups[b].broadcaster)
    ]


def is_polarized(scenario: LineScenario, P: Floats) -> bool:
    """Whether some group avoids another, and no such pair has much in common."""
    if not (pairs := avoiding_pairs(scenario)):
        return False
    shared = pair_overlaps(P).tolist()
    return all(shared[a][b] < POLARIZED_OVERLAP for a, b in pairs)


def _coincide(first: Peak, second: Peak, dx: float) -> bool:
    tolerance = max(SAME_PLACE * (first.width + second.width) / 2, dx)
    return abs(first.centre - second.centre) <= tolerance


def _share_one_peak(peaks: list[list[Peak]], dx: float) -> bool:
    return all(len(own) == 1 and _coincide(own[0], peaks[0][0], dx) for own in peaks)


def _strongest_following(
    scenario: LineScenario, P: Floats, peaks: list[list[Peak]], t: float
) -> Following | None:
    groups, contacts = scenario.groups, scenario.contacts

    def imitates(a: int, b: int) -> float:
        eagerness = 0.0 if groups[a].broadcaster else groups[a].imitation * scenario.sympathy[a][b]
        return eagerness * contacts[a][b] if contacts else eagerness

    def stands_firm(leader: int, follower: int) -> bool:
        own, other = (
            _way_from_taste(scenario, a, peaks[leader][0].position, t) for a in (leader, follower)
        )
        return other > max(4 * own, _LEAST_WAY)

    dx, found = spacing(scenario.points), []
    for a, b in permutations(range(len(peaks)), 2):
        if len(peaks[b]) == 1 and imitates(b, a) < 0.5 * imitates(a, b) and stands_firm(b, a):
            (goal,) = peaks[b]
            # A broadcaster never sharpens, so its followers gather anywhere within its width.
            slack = max(dx, min(goal.width, _LEAST_WAY) * groups[b].broadcaster)
            for peak in peaks[a]:
                if _coincide(peak, goal, slack):
                    share = share_at(P[a], peak, reach_of(goal))
                    if groups[b].broadcaster:  # those whom it lost on its way do not count
                        share = shares_near(P, goal).item(a)
                    found.append(Following(a, b, share, goal.position, peak))
    drawn = (following for following in found if _is_drawn(scenario, P, following, t))
    return max(drawn, key=lambda following: following.share, default=None)


def _way_from_taste(scenario: LineScenario, a: int, place: float, t: float) -> float:
    """The distance to the nearest summit of a group's utilities. A flat one has none."""
    group = scenario.groups[a]
    if group.utility is None and group.interaction_utility is None:
        return abs(group.preferred - place)
    U = np.array([utilities(scenario, t, in_meetings)[a] for in_meetings in (False, True)])
    padded = np.pad(U, ((0, 0), (1, 1)), mode="edge")
    sides = np.array([padded[:, :-2], padded[:, 2:]])
    is_summit = ((sides.max(axis=0) <= U) & (sides.min(axis=0) < U)).any(axis=0)
    return float(abs(positions(scenario.points)[is_summit] - place).min(initial=math.inf))


def _is_drawn(scenario: LineScenario, P: Floats, following: Following, t: float) -> bool:
    """Whether the leader explains the follower's peak, and not taste, start or another pull."""
    a, leader, peak = following.follower, following.leader, following.peak
    group, summit = scenario.groups[a], round((peak.position - LOWEST) / spacing(P.shape[1]))
    pulls = (meeting_rates(scenario)[0][a] * P[:, summit]).tolist()
    pulls[a] = group.spontaneous * spacing(P.shape[1])  # its own kind only amplify other pulls
    is_own_taste = _way_from_taste(scenario, a, peak.position, t) < peak.width
    is_on_plateau = group.utility is not None and peak.width > BROAD
    if pulls[leader] <= 0.5 * sum(pulls) or is_own_taste or is_on_plateau:
        return False
    if group.start.shape == "uniform":
        return True
    began_there = np.exp(log_start(scenario)[a, points_near(peak, P.shape[1], NEAR)]).sum()
    return bool(began_there < 0.5 * following.share)
