"""Say in one sentence what became of the groups."""

from socialfield.arrays import Floats
from socialfield.models.line.equations import homes
from socialfield.models.line.outcome.audience import NO_AUDIENCE, audiences
from socialfield.models.line.outcome.measures import (
    BROAD,
    NEAR,
    Peak,
    is_gathered,
    means,
    pair_overlaps,
    points_near,
    share_at,
    travel,
)
from socialfield.models.line.outcome.regimes import Outcome, Regime, avoiding_pairs, outcome_of
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.theory.spaces import positions
from socialfield.wording import listed, percent

_MOST_PEAKS_NAMED = 4
_VISIBLE = 0.05  # the least share of a group whose place is worth naming
_ROUNDS_TO_ZERO = 0.005
_EVERYONE = 0.99
_CENTRAL = 0.6  # of a peak's width: a summit further from the mean is not its middle
_UNSEEN = 1e-5  # a travel that no plot shows


def summarise(result: LineResult) -> tuple[str, str]:
    """The sentence in two parts: the name of the outcome, and its numbers."""
    outcome = outcome_of(result)
    name, details = describe(outcome, result.P)
    if outcome.regime is not Regime.STILL_MOVING:
        return name, details
    end = result.scenario.time_in_words(result.t[-1])
    # The last frame alone mostly settles it.
    if all(travel(P, result.P[0]).max() < _UNSEEN for P in (result.P[-1], result.P)):
        return name, f"change is so slow that none can be seen by t = {end}."
    return name, f"at t = {end} {details}"


def describe(outcome: Outcome, frames: Floats | None = None) -> tuple[str, str]:
    """The name of an outcome, and its numbers. `frames` tell where a broadcaster lost people."""
    if not outcome.people:
        return NO_AUDIENCE
    name, details = _describe_people(outcome)
    if len(outcome.people) < len(outcome.P):
        following = outcome.following if _is_about_following(outcome) else None
        told = (following.follower, following.leader) if following else None
        details += audiences(outcome.scenario, outcome.P[None] if frames is None else frames, told)
    return name, details


def _describe_people(outcome: Outcome) -> tuple[str, str]:
    if len(outcome.people) == 1 and outcome.regime in (Regime.CONSENSUS, Regime.OVERLAPPING):
        if not outcome.camps:
            return "Spread out", "all opinions are about equally common."
        if outcome.camps[0].width > BROAD:
            return "Spread out", f"opinions {_wide_range(outcome)}."
    return outcome.regime.capitalize(), _details(outcome, outcome.scenario)


def _is_central(outcome: Outcome) -> bool:
    """Whether the only camp lies around its summit, and not on a slope or a plateau beside it."""
    (camp,), crowd = outcome.camps, outcome.P[outcome.people]
    tops = positions(crowd.shape[1])[crowd.argmax(axis=1)]
    return all(abs(it - camp.position) <= _CENTRAL * camp.width for it in (*means(crowd), *tops))


def _wide_range(outcome: Outcome) -> str:
    if _is_central(outcome):
        return f"range widely around {outcome.scenario.place_in_words(outcome.camps[0].position)}"
    return f"range widely, and {_averages(outcome, outcome.scenario)}"


def _consensus(outcome: Outcome, scenario: LineScenario) -> str:
    (camp,), p = outcome.camps, outcome.P[outcome.people[0]]
    place = scenario.place_in_words(camp.position)
    if p[points_near(camp, len(p), NEAR)].sum() >= _EVERYONE:
        return f"everyone gathers at {place}."
    near = p[abs(positions(len(p)) - camp.position) <= NEAR + 1e-9].sum()
    return f"people gather around {place}, with {percent(near)} within {NEAR} of it."


def _is_about_following(outcome: Outcome) -> bool:
    return outcome.regime is Regime.FOLLOWING or (
        outcome.regime is Regime.TWO_CAMPS and _has_no_bystanders(outcome)
    )


def _has_no_bystanders(outcome: Outcome) -> bool:
    """Whether some follow, and all people belong to their group or the leader's."""
    following = outcome.following
    return following is not None and {following.follower, following.leader} >= {*outcome.people}


def _details(outcome: Outcome, scenario: LineScenario) -> str:
    if _is_about_following(outcome):
        return _following(outcome, scenario)
    match outcome.regime:
        case Regime.FROZEN:
            return "no process can change anyone's opinion from this start."
        case Regime.CONSENSUS:
            return _consensus(outcome, scenario)
        case Regime.COMPROMISE:
            return _compromise(outcome, scenario)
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
        case _ if len(outcome.people) > 1:
            return f"{_overlap(outcome)}, and {_averages(outcome, scenario)}."
        case _:
            return f"{_averages(outcome, scenario)}."


def _at(scenario: LineScenario, peaks: list[Peak]) -> str:
    if not peaks:
        return "spread evenly"
    if len(peaks) > _MOST_PEAKS_NAMED:
        first, last = (scenario.place_in_words(peaks[k].position) for k in (0, -1))
        return f"in {len(peaks)} places from {first} to {last}"
    return "at " + listed([scenario.place_in_words(peak.position) for peak in peaks])


def _share(share: float) -> str:
    """Of a peak, which is never nobody."""
    return percent(share) if share > _ROUNDS_TO_ZERO else f"under {percent(0.01)}"


def _overlap(outcome: Outcome) -> str:
    whose = "the overlap" if len(outcome.people) == 2 else "the average overlap of two groups"
    return f"{whose} is {percent(outcome.overlap)}"


def _closest_foes(outcome: Outcome) -> tuple[float, int, int]:
    """The largest overlap of a group with one that it avoids, and those two."""
    if len(outcome.people) == 2:
        return outcome.overlap, *avoiding_pairs(outcome.scenario)[0]
    shared = pair_overlaps(outcome.P)
    pair = max(avoiding_pairs(outcome.scenario), key=lambda pair: shared[pair])
    return float(shared[pair]), *pair


def _polarization(outcome: Outcome, scenario: LineScenario) -> str:
    names, peaks, is_pair = scenario.names, outcome.peaks, len(outcome.people) == 2
    places = [
        f"{names[a]} {_at(scenario, [it for it in peaks[a] if it.share > _VISIBLE] or peaks[a])}"
        for a in outcome.people
    ]
    whose = "the overlap is" if is_pair else "groups overlap those they avoid by up to"
    return f"{'; '.join(places)}; {whose} {percent(_closest_foes(outcome)[0])}."


def _compromise(outcome: Outcome, scenario: LineScenario) -> str:
    (camp,) = outcome.camps
    is_broad = camp.width > BROAD
    where = (
        _wide_range(outcome) if is_broad else f"gather at {scenario.place_in_words(camp.position)}"
    )
    count = "both" if len(outcome.people) == 2 else "all"
    stragglers = f"; {_overlap(outcome)}" * (outcome.overlap < 0.95)
    has_place = not is_broad or _is_central(outcome)
    terms = f", {words}" if has_place and (words := _terms(outcome, scenario)) else ""
    return f"{count} groups {where}{terms}{stragglers}."


def preferences(outcome: Outcome) -> list[float]:
    """The favourite opinion of each group of people. Empty unless all have just one."""
    favourites = homes(outcome.scenario, outcome.t)
    known = [home for a in outcome.people if (home := favourites[a]) is not None]
    return known if len(known) == len(outcome.people) else []


def _terms(outcome: Outcome, scenario: LineScenario) -> str:
    """On whose terms a compromise is, if that can be said."""
    names = scenario.names
    if following := outcome.following:
        return f"with {names[following.follower]} following {names[following.leader]}"
    if not (liked := preferences(outcome)):
        return ""
    place = outcome.camps[0].position
    gaps = [abs(home - place) for home in liked]
    nearest = gaps.index(min(gaps))
    name, home = names[outcome.people[nearest]], liked[nearest]
    if max(gaps) < 0.01:
        return "as they prefer"
    if max(gaps) - min(gaps) < 0.01:
        if min(liked) < place < max(liked):
            return "midway between their preferred positions"
        return f"although they prefer {scenario.place_in_words(home)}"
    if min(gaps) < 0.01:
        return f"the preference of {name}"
    return f"{'nearer' if len(gaps) == 2 else 'nearest'} to the preference of {name} ({home:.2f})"


def _following(outcome: Outcome, scenario: LineScenario) -> str:
    assert outcome.following
    following, names = outcome.following, scenario.names
    others = [peak for peak in outcome.peaks[following.follower] if peak is not following.peak]
    # Stragglers on the way are at no peak, so they are not "the rest".
    who = "the rest" if following.share == following.peak.share else "others"
    is_told = others and _has_no_bystanders(outcome)
    stayers = f"; {who} stay {_at(scenario, others)}" if is_told else ""
    return (
        f"{_share(following.share)} of {names[following.follower]} follow "
        f"{names[following.leader]} to {scenario.place_in_words(following.position)}{stayers}."
    )


def _camps(outcome: Outcome, scenario: LineScenario) -> str:
    camps, people = outcome.camps, outcome.people
    if len(camps) > _MOST_PEAKS_NAMED:
        return f"people gather {_at(scenario, camps)}."
    if len(people) > 2:
        everyone = outcome.P[people].mean(axis=0)
        shares = listed(_share(share_at(everyone, camp)) for camp in camps)
        return f"people gather {_at(scenario, camps)}, in shares of {shares}."
    names = scenario.names
    places = [f"{names[a]} {_whereabouts(outcome, a)}" for a in people]
    return f"{'; '.join(places)}."


def _whereabouts(outcome: Outcome, a: int) -> str:
    """A group's own peaks, or the camps that hold it. A tail that passes a camp is not in it."""
    scenario, p, peaks, camps = outcome.scenario, outcome.P[a], outcome.peaks[a], outcome.camps
    if len(peaks) < len(camps):
        joined = [camp for camp in camps if p[camp.basin].sum() > _ROUNDS_TO_ZERO]
        if len(joined) > len(peaks) and all(is_gathered(p, camp) for camp in joined):
            peaks = joined
    if not 1 < len(peaks) <= _MOST_PEAKS_NAMED:
        return _at(scenario, peaks)
    at = scenario.place_in_words
    return "at " + listed([at(peak.position, _share(share_at(p, peak))) for peak in peaks])


def _averages(outcome: Outcome, scenario: LineScenario) -> str:
    # A symmetric group has the mean 0.525, and the last bit must not decide how that prints.
    centres, names, people = means(outcome.P).round(9).tolist(), scenario.names, outcome.people
    if len(people) == 1:
        return f"the mean opinion is {scenario.place_in_words(centres[people[0]])}"
    places = [scenario.place_in_words(centres[a], names[a]) for a in people]
    return f"the mean opinions are {listed(places)}"
