"""Name what became of the groups, and say it in one sentence."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import permutations

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.frames import frames_at
from socialfield.models.line.outcome.measures import (
    LEAST_SHARE,
    Peak,
    find_peaks,
    means,
    overlap,
    pair_overlaps,
    positive_part,
    travel,
)
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.timeline import last_segment
from socialfield.theory.spaces import spacing
from socialfield.wording import listed, percent

POLARIZED_OVERLAP = 0.15
LATE = 0.8  # the end of a run begins at this part of it
ROUNDING = 1e-14  # a travel that the last bits of P can make
_UNMOVED = 1e-9  # a travel too small to count as motion

_MOST_PEAKS_NAMED = 4
_VISIBLE = 0.05  # the least share of a group whose place is worth naming
_ROUNDS_TO_ZERO = 0.005
_BROAD = 0.17  # a peak as wide as this is no gathering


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


def summarise(result: LineResult) -> tuple[str, str]:
    """The sentence in two parts: the name of the outcome, and its numbers."""
    # The last frame alone mostly settles it.
    if all(travel(P, result.P[0]).max() < ROUNDING for P in (result.P[-1], result.P)):
        return "Nothing moves", "no process can change anyone's opinion from this start."
    outcome = outcome_of(result)
    name, details = describe(outcome)
    if outcome.regime is Regime.STILL_MOVING:
        details = f"at t = {result.t[-1]:.4g} {details}"
    return name, details


def describe(outcome: Outcome) -> tuple[str, str]:
    """The name of an outcome, and its numbers."""
    if len(outcome.P) == 1 and outcome.regime in (Regime.CONSENSUS, Regime.OVERLAPPING):
        if not outcome.camps:
            return "Spread out", "all opinions are about equally common."
        if outcome.camps[0].width > _BROAD:
            return "Spread out", f"opinions range widely around {outcome.camps[0].position:.2f}."
    return outcome.regime.capitalize(), _details(outcome, outcome.scenario)


def _details(outcome: Outcome, scenario: LineScenario) -> str:
    match outcome.regime:
        case Regime.CONSENSUS:
            return f"everyone gathers at {outcome.camps[0].position:.2f}."
        case Regime.COMPROMISE:
            return _compromise(outcome, scenario)
        case Regime.FOLLOWING | Regime.TWO_CAMPS if outcome.following and len(outcome.P) == 2:
            return f"{_following(outcome, scenario)}; the rest stay {_at(_stayers(outcome))}."
        case Regime.FOLLOWING:
            return f"{_following(outcome, scenario)}."
        case Regime.TWO_CAMPS | Regime.SEVERAL_CAMPS:
            return _camps(outcome, scenario)
        case Regime.POLARIZATION:
            places = (
                f"{name} {_at([peak for peak in peaks if peak.share > _VISIBLE] or peaks)}"
                for name, peaks in zip(scenario.names, outcome.peaks, strict=True)
            )
            return f"{'; '.join(places)}; the overlap is {percent(outcome.overlap)}."
        case Regime.OVERLAPPING if pairs := avoiding_pairs(scenario):
            a, b = (scenario.names[group] for group in pairs[0])
            return f"despite the dislike of {a} for {b}, {_averages(outcome, scenario)}."
        case _:
            return f"{_averages(outcome, scenario)}."


def _at(peaks: list[Peak]) -> str:
    if not peaks:
        return "spread evenly"
    if len(peaks) > _MOST_PEAKS_NAMED:
        return f"in {len(peaks)} places from {peaks[0].position:.2f} to {peaks[-1].position:.2f}"
    return "at " + listed(f"{peak.position:.2f}" for peak in peaks)


def _compromise(outcome: Outcome, scenario: LineScenario) -> str:
    (camp,) = outcome.camps
    verb = "range widely around" if camp.width > _BROAD else "gather at"
    count = "both" if len(scenario.groups) == 2 else "all"
    stragglers = f"; the overlap is {percent(outcome.overlap)}" * (outcome.overlap < 0.95)
    return f"{count} groups {verb} {camp.position:.2f}, {_terms(outcome, scenario)}{stragglers}."


def _terms(outcome: Outcome, scenario: LineScenario) -> str:
    """On whose terms a compromise is."""
    names = scenario.names
    if following := outcome.following:
        return f"with {names[following.follower]} following {names[following.leader]}"
    gaps = [abs(group.preferred - outcome.camps[0].position) for group in scenario.groups]
    nearest = gaps.index(min(gaps))
    if max(gaps) < 0.01:
        return "as they prefer"
    if max(gaps) - min(gaps) < 0.01:
        return "midway between their preferred positions"
    if min(gaps) < 0.01:
        return f"the preference of {names[nearest]}"
    return (
        f"{'nearer' if len(gaps) == 2 else 'nearest'} to the preference of {names[nearest]} "
        f"({scenario.groups[nearest].preferred:.2f})"
    )


def _following(outcome: Outcome, scenario: LineScenario) -> str:
    assert outcome.following
    following, names = outcome.following, scenario.names
    return (
        f"{percent(following.share)} of {names[following.follower]} follow "
        f"{names[following.leader]} to {following.position:.2f}"
    )


def _stayers(outcome: Outcome) -> list[Peak]:
    assert outcome.following
    following = outcome.following
    others = sorted(outcome.camps, key=lambda camp: abs(camp.position - following.position))[1:]
    return sorted(others)


def _camps(outcome: Outcome, scenario: LineScenario) -> str:
    camps = outcome.camps
    if len(camps) > _MOST_PEAKS_NAMED:
        return f"people gather {_at(camps)}."
    if len(outcome.P) > 2:
        shares = listed(percent(camp.share) for camp in camps)
        return f"people gather {_at(camps)}, in shares of {shares}."
    places = (
        f"{name} at {_among(camps, p)}" for name, p in zip(scenario.names, outcome.P, strict=True)
    )
    return f"{'; '.join(places)}."


def _among(camps: list[Peak], p: Floats) -> str:
    """The camps in which one group has members, with its shares if there are several."""
    shares = [(camp.position, p[camp.basin].sum()) for camp in camps]
    held = [(place, share) for place, share in shares if share > _ROUNDS_TO_ZERO] or shares
    if len(held) == 1:
        return f"{held[0][0]:.2f}"
    return listed(f"{place:.2f} ({percent(share)})" for place, share in held)


def _averages(outcome: Outcome, scenario: LineScenario) -> str:
    # A symmetric group has the mean 0.525, and the last bit must not decide how that prints.
    centres = means(outcome.P).round(9)
    if len(outcome.P) == 1:
        return f"the mean opinion is {centres[0]:.2f}"
    averages = listed(
        f"{mean:.2f} ({name})" for name, mean in zip(scenario.names, centres, strict=True)
    )
    return f"the overlap is {percent(outcome.overlap)}, and the mean opinions are {averages}"
