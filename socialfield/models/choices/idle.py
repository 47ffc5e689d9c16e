"""The controls without effect on labelled choices, logistic growth and gravity."""

from itertools import combinations

from socialfield.models import idle
from socialfield.models.choices.scenario import ChoiceScenario, GravityScenario, LogisticScenario
from socialfield.models.controls import MOST_EDITABLE
from socialfield.models.idle import Reasons

_BALANCED = "between equal utilities, imitation moves as many people each way."


def idle_choices(scenario: ChoiceScenario, at_start: bool) -> Reasons:
    """An `IdleRule`."""
    found, still = idle.idle_in_meetings(scenario), idle.unmoved(scenario)
    labels, groups = scenario.labels[:MOST_EDITABLE], range(len(scenario.groups))
    absent = _never_chosen(scenario) if at_start else [set() for _ in groups]
    for a, (name, group) in enumerate(zip(scenario.names, scenario.groups, strict=True)):
        found |= idle.idle_start(a, group.start)
        own, in_meetings = still.get(a), still.get(a)
        if group.interaction_utilities and not own:
            if not group.spontaneous:
                own = "these are for spontaneous change, which is 0. See More for meetings."
            if not idle.reacts(scenario, a):
                in_meetings = f"meetings move nobody in {name}."
        for x, label in enumerate(labels):
            unused = x in absent[a] and f"nobody in {name} starts at {label}, or can get there."
            for key, why in ("utilities", own), ("interaction_utilities", in_meetings):
                if reason := why or unused:
                    found["groups", a, key, x] = reason
        if len(set(group.interaction_utilities or group.utilities)) == 1:
            found = _among_equals(scenario, a) | found
    if len(still) == len(groups):
        found |= {("distances", x, y): idle.NOBODY_MOVES for y, x in _pairs(len(labels))}
    return found


def _never_chosen(scenario: ChoiceScenario) -> list[set[int]]:
    """For each group. Imitation, unlike the other processes, needs someone who is already there."""
    groups = range(len(scenario.groups))
    absent = [{x for x, share in enumerate(g.start or ()) if not share} for g in scenario.groups]
    for _ in groups:  # a choice may pass along a chain of groups
        for a in groups:
            if scenario.groups[a].spontaneous or any(idle.avoids(scenario, a, b) for b in groups):
                absent[a] = set()
            copied = (absent[b] for b in groups if idle.imitates(scenario, a, b))
            absent[a] = absent[a].intersection(*copied)
    return absent


def _among_equals(scenario: ChoiceScenario, a: int) -> Reasons:
    """For a group whose utilities are all equal, as a new one's are: copying itself cancels."""
    others = [b for b in range(len(scenario.groups)) if b != a]
    found: Reasons = {}
    if not scenario.groups[a].avoidance:
        found["sympathy", a, a] = _BALANCED
    if not any(scenario.sympathy[a][b] for b in others):
        found["groups", a, "imitation"] = _BALANCED
    if not (idle.avoids(scenario, a, a) or any(idle.reacts(scenario, b, [a]) for b in others)):
        found["groups", a, "size"] = _BALANCED
    return found


def idle_logistic(scenario: LogisticScenario, at_start: bool) -> Reasons:
    """An `IdleRule`."""
    if scenario.start == 0:
        why = "nobody has the habit. Raise the first adopters."
        return {("imitation",): why, ("giving_up",): why}
    if at_start and scenario.start == 1 and not scenario.giving_up:
        return {("imitation",): "everyone has the habit, and nobody gives it up."}
    return {}


def idle_gravity(scenario: GravityScenario, _at_start: bool) -> Reasons:
    """An `IdleRule`."""
    utilities, labels = scenario.utilities, scenario.labels[:MOST_EDITABLE]
    stopped = "" if scenario.rate else "the rate of exchange is 0."
    empty = [
        f"nobody starts in {label}, so nobody is met there." if scenario.start and not share else ""
        for label, share in zip(labels, scenario.start or utilities, strict=False)
    ]
    found: Reasons = {("utilities", x): stopped or why for x, why in enumerate(empty)}
    for y, x in _pairs(len(labels)):
        balanced = _BALANCED * (utilities[x] == utilities[y])
        found["distances", x, y] = stopped or empty[x] or empty[y] or balanced
    found["rate",] = _BALANCED * (len(set(utilities)) == 1)
    return {path: why for path, why in found.items() if why}


def _pairs(count: int) -> list[tuple[int, int]]:
    return list(combinations(range(count), 2))
