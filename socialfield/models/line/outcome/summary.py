"""Say in one sentence what became of the groups."""

from socialfield.arrays import Floats
from socialfield.models.line.outcome.measures import (
    BROAD,
    Peak,
    is_gathered,
    means,
    pair_overlaps,
    share_at,
    travel,
)
from socialfield.models.line.outcome.regimes import Outcome, Regime, avoiding_pairs, outcome_of
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.wording import listed, percent

_MOST_PEAKS_NAMED = 4
_VISIBLE = 0.05  # the least share of a group whose place is worth naming
_ROUNDS_TO_ZERO = 0.005
_UNSEEN = 1e-5  # a travel that no plot shows


def summarise(result: LineResult) -> tuple[str, str]:
    """The sentence in two parts: the name of the outcome, and its numbers."""
    outcome = outcome_of(result)
    name, details = describe(outcome)
    if outcome.regime is not Regime.STILL_MOVING:
        return name, details
    # The last frame alone mostly settles it.
    if all(travel(P, result.P[0]).max() < _UNSEEN for P in (result.P[-1], result.P)):
        return name, f"change is so slow that none can be seen by t = {result.t[-1]:.4g}."
    return name, f"at t = {result.t[-1]:.4g} {details}"


def describe(outcome: Outcome) -> tuple[str, str]:
    """The name of an outcome, and its numbers."""
    if len(outcome.P) == 1 and outcome.regime in (Regime.CONSENSUS, Regime.OVERLAPPING):
        if not outcome.camps:
            return "Spread out", "all opinions are about equally common."
        if outcome.camps[0].width > BROAD:
            return "Spread out", f"opinions range widely around {outcome.camps[0].position:.2f}."
    return outcome.regime.capitalize(), _details(outcome, outcome.scenario)


def _details(outcome: Outcome, scenario: LineScenario) -> str:
    match outcome.regime:
        case Regime.FROZEN:
            return "no process can change anyone's opinion from this start."
        case Regime.CONSENSUS:
            return f"everyone gathers at {outcome.camps[0].position:.2f}."
        case Regime.COMPROMISE:
            return _compromise(outcome, scenario)
        case Regime.FOLLOWING:
            return _following(outcome, scenario)
        case Regime.TWO_CAMPS if outcome.following and len(outcome.P) == 2:
            return _following(outcome, scenario)
        case Regime.TWO_CAMPS | Regime.SEVERAL_CAMPS:
            return _camps(outcome, scenario)
        case Regime.POLARIZATION:
            return _polarization(outcome, scenario)
        case Regime.OVERLAPPING if avoiding_pairs(scenario):
            shared, a, b = _closest_foes(outcome)
            return (
                f"despite the dislike of {scenario.names[a]} for {scenario.names[b]}, "
                f"{'the' if len(outcome.P) == 2 else 'their'} overlap is {percent(shared)}, "
                f"and {_averages(outcome, scenario)}."
            )
        case _ if len(outcome.P) > 1:
            return f"{_overlap(outcome)}, and {_averages(outcome, scenario)}."
        case _:
            return f"{_averages(outcome, scenario)}."


def _at(peaks: list[Peak]) -> str:
    if not peaks:
        return "spread evenly"
    if len(peaks) > _MOST_PEAKS_NAMED:
        return f"in {len(peaks)} places from {peaks[0].position:.2f} to {peaks[-1].position:.2f}"
    return "at " + listed(f"{peak.position:.2f}" for peak in peaks)


def _share(share: float) -> str:
    """Of a peak, which is never nobody."""
    return percent(share) if share > _ROUNDS_TO_ZERO else f"under {percent(0.01)}"


def _overlap(outcome: Outcome) -> str:
    whose = "the overlap" if len(outcome.P) == 2 else "the average overlap of two groups"
    return f"{whose} is {percent(outcome.overlap)}"


def _closest_foes(outcome: Outcome) -> tuple[float, int, int]:
    """The largest overlap of a group with one that it avoids, and those two."""
    if len(outcome.P) == 2:
        return outcome.overlap, *avoiding_pairs(outcome.scenario)[0]
    shared = pair_overlaps(outcome.P)
    pair = max(avoiding_pairs(outcome.scenario), key=lambda pair: shared[pair])
    return float(shared[pair]), *pair


def _polarization(outcome: Outcome, scenario: LineScenario) -> str:
    places = (
        f"{name} {_at([peak for peak in peaks if peak.share > _VISIBLE] or peaks)}"
        for name, peaks in zip(scenario.names, outcome.peaks, strict=True)
    )
    whose = "the overlap is" if len(outcome.P) == 2 else "groups overlap those they avoid by up to"
    return f"{'; '.join(places)}; {whose} {percent(_closest_foes(outcome)[0])}."


def _compromise(outcome: Outcome, scenario: LineScenario) -> str:
    (camp,) = outcome.camps
    verb = "range widely around" if camp.width > BROAD else "gather at"
    count = "both" if len(scenario.groups) == 2 else "all"
    stragglers = f"; {_overlap(outcome)}" * (outcome.overlap < 0.95)
    return f"{count} groups {verb} {camp.position:.2f}, {_terms(outcome, scenario)}{stragglers}."


def _terms(outcome: Outcome, scenario: LineScenario) -> str:
    """On whose terms a compromise is."""
    names, homes = scenario.names, [group.preferred for group in scenario.groups]
    if following := outcome.following:
        return f"with {names[following.follower]} following {names[following.leader]}"
    place = outcome.camps[0].position
    gaps = [abs(home - place) for home in homes]
    nearest = gaps.index(min(gaps))
    if max(gaps) < 0.01:
        return "as they prefer"
    if max(gaps) - min(gaps) < 0.01:
        if min(homes) < place < max(homes):
            return "midway between their preferred positions"
        return f"although they prefer {homes[nearest]:.2f}"
    if min(gaps) < 0.01:
        return f"the preference of {names[nearest]}"
    return (
        f"{'nearer' if len(gaps) == 2 else 'nearest'} to the preference of {names[nearest]} "
        f"({homes[nearest]:.2f})"
    )


def _following(outcome: Outcome, scenario: LineScenario) -> str:
    assert outcome.following
    following, names = outcome.following, scenario.names
    others = [peak for peak in outcome.peaks[following.follower] if peak is not following.peak]
    # Stragglers on the way are at no peak, so they are not "the rest".
    who = "the rest" if following.share == following.peak.share else "others"
    stayers = f"; {who} stay {_at(others)}" * (bool(others) and len(names) == 2)
    return (
        f"{_share(following.share)} of {names[following.follower]} follow "
        f"{names[following.leader]} to {following.position:.2f}{stayers}."
    )


def _camps(outcome: Outcome, scenario: LineScenario) -> str:
    camps = outcome.camps
    if len(camps) > _MOST_PEAKS_NAMED:
        return f"people gather {_at(camps)}."
    if len(outcome.P) > 2:
        shares = listed(_share(share_at(outcome.P.mean(axis=0), camp)) for camp in camps)
        return f"people gather {_at(camps)}, in shares of {shares}."
    places = (
        f"{name} {_whereabouts(p, peaks, camps)}"
        for name, p, peaks in zip(scenario.names, outcome.P, outcome.peaks, strict=True)
    )
    return f"{'; '.join(places)}."


def _whereabouts(p: Floats, peaks: list[Peak], camps: list[Peak]) -> str:
    """A group's own peaks, or the camps that hold it. A tail that passes a camp is not in it."""
    if len(peaks) < len(camps):
        joined = [camp for camp in camps if p[camp.basin].sum() > _ROUNDS_TO_ZERO]
        if len(joined) > len(peaks) and all(is_gathered(p, camp) for camp in joined):
            peaks = joined
    if not 1 < len(peaks) <= _MOST_PEAKS_NAMED:
        return _at(peaks)
    return "at " + listed(f"{peak.position:.2f} ({_share(share_at(p, peak))})" for peak in peaks)


def _averages(outcome: Outcome, scenario: LineScenario) -> str:
    # A symmetric group has the mean 0.525, and the last bit must not decide how that prints.
    centres = means(outcome.P).round(9)
    if len(outcome.P) == 1:
        return f"the mean opinion is {centres[0]:.2f}"
    return "the mean opinions are " + listed(
        f"{mean:.2f} ({name})" for name, mean in zip(scenario.names, centres, strict=True)
    )
