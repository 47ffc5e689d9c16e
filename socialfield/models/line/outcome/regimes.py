"""Name what became of the groups."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import permutations

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.frames import frames_at
from socialfield.models.line.outcome.measures import overlap, pair_overlaps, positive_part, travel
from socialfield.models.line.outcome.peaks import LEAST_SHARE, Peak, find_peaks
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.timeline import last_segment
from socialfield.theory.spaces import spacing

POLARIZED_OVERLAP = 0.15
LATE = 0.8  # the end of a run begins at this part of it
ROUNDING = 1e-14  # a travel that the last bits of P can make
_UNMOVED = 1e-9  # a travel too small to count as motion


class Regime(StrEnum):
    """The kinds of outcome."""

    COMPROMISE = "compromise"
    CONSENSUS = "consensus"
    TWO_CAMPS = "two camps"
    SEVERAL_CAMPS = "several camps"
    FOLLOWING = "following"
    POLARIZATION = "polarization"
    OVERLAPPING = "overlapping"
    STILL_MOVING = "still moving"
    # Only a search for the long-time limit ends in the first two of these.
    NOT_SETTLED = "not settled"
    OSCILLATING = "oscillating"
    FAILED = "failed"


@dataclass(frozen=True)
class Following:
    """A share of one group has gathered where another is, which does not return the sympathy."""

    follower: int
    leader: int
    share: float
    position: float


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


def outcome_of(result: LineResult) -> Outcome:
    """The outcome at the end of a run."""
    start, scenario = last_segment(result.scenario, result.t[-1])
    states = _states_at(result, judged_times(start, result.t[-1], scenario.memory))
    return classify(scenario, states[-1], Regime.STILL_MOVING if is_still_moving(*states) else None)


def judged_times(start: float, end: float, memory: float) -> Floats:
    """The times of the states that `is_still_moving` compares.

    After a late change at `start`, its first effects are not counted against the end.
    """
    # With memory, a swing could be at the same place at two times.
    return np.append(0.0, np.linspace(max(LATE * end, (start + end) / 2), end, 6 if memory else 2))


def _states_at(result: LineResult, times: Floats) -> Floats:
    places = times / result.t[-1] * (len(result.t) - 1)
    frames = np.rint(places).astype(int)
    # Frames of the result will do, unless they are too far apart.
    if np.abs(frames - places).max() <= 0.01 * (places[-1] - places[0]):
        states: Floats = result.P[frames]
        return states
    return frames_at(result.scenario, times)


def is_still_moving(first: Floats, *late: Floats) -> bool:
    """Whether the end of a run still moves people far, or has hardly slowed down.

    Imitation never comes to rest, so this cannot ask for a change of zero.
    """
    in_all, *ways = travel(np.array([first, *late[:-1]]), late[-1]).max(axis=1).tolist()
    lately = max(ways)
    return bool(lately > 0.02 or lately > max(0.5 * (1 - LATE) * in_all, _UNMOVED))


def classify(
    scenario: LineScenario,
    P: Floats,
    verdict: Regime | None = None,
    least_share: float = LEAST_SHARE,
) -> Outcome:
    """The outcome for a state `P` of [group, point]. A `verdict` on its motion goes first."""
    P = positive_part(P)
    peaks = [find_peaks(p, least_share) for p in P]
    camps = find_peaks(P.sum(axis=0) / len(P), least_share / len(P))
    following = _strongest_following(scenario, peaks)
    if verdict:
        regime = verdict
    elif len(camps) == 1 and _share_one_peak(peaks, spacing(P.shape[1])):
        regime = Regime.COMPROMISE if len(P) > 1 else Regime.CONSENSUS
    elif _is_polarized(scenario, P):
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


def _coincide(first: Peak, second: Peak, dx: float) -> bool:
    return abs(first.position - second.position) <= max(0.4 * (first.width + second.width) / 2, dx)


def _share_one_peak(peaks: list[list[Peak]], dx: float) -> bool:
    return all(len(own) == 1 and _coincide(own[0], peaks[0][0], dx) for own in peaks)


def _is_polarized(scenario: LineScenario, P: Floats) -> bool:
    pairs = avoiding_pairs(scenario)
    return (
        bool(pairs) and pair_overlaps(P)[tuple(zip(*pairs, strict=True))].max() < POLARIZED_OVERLAP
    )


def _strongest_following(scenario: LineScenario, peaks: list[list[Peak]]) -> Following | None:
    def imitates(a: int, b: int) -> float:
        return scenario.groups[a].imitation * scenario.sympathy[a][b]

    def stands_firm(leader: int, follower: int) -> bool:
        own, other = (
            scenario.groups[a].preferred - peaks[leader][0].position for a in (leader, follower)
        )
        return abs(own) < 0.25 * abs(other)

    dx = spacing(scenario.points)
    found = [
        Following(a, b, peak.share, peaks[b][0].position)
        for a, b in permutations(range(len(peaks)), 2)
        if imitates(b, a) < 0.5 * imitates(a, b) and len(peaks[b]) == 1 and stands_firm(b, a)
        for peak in peaks[a]
        if _coincide(peak, peaks[b][0], dx)
    ]
    return max(found, key=lambda following: following.share, default=None)
