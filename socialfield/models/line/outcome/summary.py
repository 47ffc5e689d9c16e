"""Say in one sentence what happens in a run."""

from socialfield.arrays import Floats
from socialfield.models.line.outcome.measures import means, travel
from socialfield.models.line.outcome.peaks import Peak
from socialfield.models.line.outcome.regimes import (
    ROUNDING,
    Outcome,
    Regime,
    avoiding_pairs,
    outcome_of,
)
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.wording import listed, percent

_MOST_PEAKS_NAMED = 4
_VISIBLE = 0.05  # the least share of a group whose place is worth naming
_ROUNDS_TO_ZERO = 0.005
_BROAD = 0.17  # a peak as wide as this is no gathering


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
