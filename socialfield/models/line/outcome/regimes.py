"""Name what became of the groups. A state has one name, in a run and in the long-time limit."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import permutations
from weakref import WeakKeyDictionary

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.equations import log_start
from socialfield.models.line.frames import frames_at
from socialfield.models.line.outcome.measures import (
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
from socialfield.scenario.timeline import last_segment
from socialfield.theory.spaces import LOWEST, spacing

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
    camps: list[Peak]  # the peaks of all groups taken together
    peaks: list[list[Peak]]  # each group's own
    following: Following | None
    overlap: float


_known: WeakKeyDictionary[LineResult, Outcome] = WeakKeyDictionary()  # the notices ask again


def outcome_of(result: LineResult) -> Outcome:
    """The outcome at the end of a run."""
    if result not in _known:
        start, scenario = last_segment(result.scenario, end := result.t[-1])
        states = _states_at(result, judged_times(start, end, scenario.memory))
        verdict = VERDICTS[motion_of(result.scenario, end, states)]
        _known[result] = classify(scenario, states[-1], verdict)
    return _known[result]


def _states_at(result: LineResult, times: Floats) -> Floats:
    places = times / result.t[-1] * (len(result.t) - 1)
    frames = np.rint(places).astype(int)
    # Frames of the result will do, unless they are too far apart.
    if np.abs(frames - places).max() <= 0.01 * (places[-1] - places[0]):
        states: Floats = result.P[frames]
        return states
    return frames_at(result.scenario, times)


def classify(scenario: LineScenario, P: Floats, verdict: Regime | None = None) -> Outcome:
    """The outcome for a state `P` of [group, point]. A `verdict` on its motion goes first."""
    P = positive_part(P)
    everyone = P.sum(axis=0) / len(P)
    least_share = _LEAST_CONDENSED_SHARE if is_condensed(everyone) else LEAST_SHARE
    peaks = [find_peaks(p, least_share) for p in P]
    camps = find_peaks(everyone, least_share / len(P))
    following = None if verdict else _strongest_following(scenario, P, peaks)
    if verdict:
        regime = verdict
    elif len(camps) == 1 and _share_one_peak(peaks, spacing(P.shape[1])):
        regime = Regime.COMPROMISE if len(P) > 1 else Regime.CONSENSUS
    elif is_polarized(scenario, P):
        regime = Regime.POLARIZATION
    elif len(camps) < 2:
        regime = Regime.OVERLAPPING
    elif following and following.share > 0.5:
        regime = Regime.FOLLOWING
    else:
        regime = Regime.TWO_CAMPS if len(camps) == 2 else Regime.SEVERAL_CAMPS
    return Outcome(regime, scenario, P, camps, peaks, following, float(overlap(P)))


def avoiding_pairs(scenario: LineScenario) -> list[tuple[int, int]]:
    """The pairs (a, b) in which a avoids b."""
    return [
        (a, b)
        for a, b in permutations(range(len(scenario.groups)), 2)
        if scenario.groups[a].avoidance * (1 - scenario.sympathy[a][b]) > 0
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
    scenario: LineScenario, P: Floats, peaks: list[list[Peak]]
) -> Following | None:
    def imitates(a: int, b: int) -> float:
        return scenario.groups[a].imitation * scenario.sympathy[a][b]

    def stands_firm(leader: int, follower: int) -> bool:
        own, other = (
            abs(scenario.groups[a].preferred - peaks[leader][0].position)
            for a in (leader, follower)
        )
        return other > max(4 * own, _LEAST_WAY)

    dx, found = spacing(scenario.points), []
    for a, b in permutations(range(len(peaks)), 2):
        if imitates(b, a) < 0.5 * imitates(a, b) and len(peaks[b]) == 1 and stands_firm(b, a):
            (goal,) = peaks[b]
            for peak in peaks[a]:
                if _coincide(peak, goal, dx):
                    share = share_at(P[a], peak, max(NEAR, 2 * goal.width))
                    found.append(Following(a, b, share, goal.position, peak))
    drawn = (following for following in found if _is_drawn(scenario, P, following))
    return max(drawn, key=lambda following: following.share, default=None)


def _is_drawn(scenario: LineScenario, P: Floats, following: Following) -> bool:
    """Whether the leader explains the follower's peak, and not taste, start or another pull."""
    a, leader, peak = following.follower, following.leader, following.peak
    group, summit = scenario.groups[a], round((peak.position - LOWEST) / spacing(P.shape[1]))
    pulls = [
        group.imitation * sympathy * other.size * present
        for sympathy, other, present in zip(
            scenario.sympathy[a], scenario.groups, P[:, summit].tolist(), strict=True
        )
    ]
    pulls[a] = group.spontaneous * spacing(P.shape[1])  # its own kind only amplify other pulls
    if pulls[leader] <= 0.5 * sum(pulls) or abs(peak.position - group.preferred) < peak.width:
        return False
    if group.start.shape == "uniform":
        return True
    began_there = np.exp(log_start(scenario)[a, points_near(peak, P.shape[1], NEAR)]).sum()
    return bool(began_there < 0.5 * following.share)
