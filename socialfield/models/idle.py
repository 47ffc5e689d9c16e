"""Which controls have no effect on a run, whatever their value, and why.

A model gives a rule for one segment between timed changes. The rules go by which rates vanish, so
they need no run.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from socialfield.models.controls import movers
from socialfield.scenario.base import Kind
from socialfield.scenario.parameters import Path
from socialfield.scenario.timeline import Segment, in_force
from socialfield.theory import rates

Reasons = dict[Path, str]
"""For the path of each control without effect, a phrase to follow "No effect:"."""

IdleRule = Callable[[Kind, bool], Reasons]
"""From a segment's parameters, and whether that segment begins with the scenario's start."""

NOBODY_MOVES = "nobody in any group moves."


class Group(rates.Group, Protocol):
    """A group with all three processes."""

    @property
    def spontaneous(self) -> float: ...


class Society(Protocol):
    """A scenario whose groups have sympathies for each other."""

    @property
    def names(self) -> tuple[str, ...]: ...
    @property
    def groups(self) -> Sequence[Group]: ...
    @property
    def sympathy(self) -> Sequence[Sequence[float]]: ...


def idle_by_segment(
    rule: IdleRule[Kind], scenario: Kind, timeline: Sequence[Segment[Kind]]
) -> list[Reasons]:
    """The controls that are idle from each segment on, until a timed change sets them anew."""
    found = [rule(each, not start) for start, each in midway(timeline)]
    for k in reversed(range(len(found) - 1)):
        # A ramp sets out from the old value, which so counts until the ramp ends.
        following = (it for it in scenario.changes if it.at + it.over == timeline[k + 1].start)
        set_anew = {scenario.parameter(name).path for change in following for name in change.set}
        found[k] = {p: why for p, why in found[k].items() if p in found[k + 1] or p in set_anew}
    return found


def midway(timeline: Sequence[Segment[Kind]]) -> list[Segment[Kind]]:
    """Each segment with its ramps half done. A rate that is 0 there is 0 all along."""
    found = list(timeline)
    for k, (start, each) in enumerate(timeline):
        if each.changes:
            found[k] = Segment(start, in_force(each, (start + timeline[k + 1].start) / 2))
    return found


def meets(society: Society, a: int, b: int) -> bool:
    """Whether one group is open to meeting another. Only the line has contacts and broadcasters."""
    contacts = vars(society).get("contacts")
    return not vars(society.groups[a]).get("broadcaster") and (not contacts or contacts[a][b] > 0)


def imitates(society: Society, a: int, b: int) -> bool:
    """Whether the rate at which one group imitates another is above 0."""
    return society.groups[a].imitation > 0 and society.sympathy[a][b] > 0 and meets(society, a, b)


def avoids(society: Society, a: int, b: int) -> bool:
    """Whether the rate at which one group avoids another is above 0."""
    return society.groups[a].avoidance > 0 and society.sympathy[a][b] < 1 and meets(society, a, b)


def reacts(society: Society, a: int, others: Iterable[int] | None = None) -> bool:
    """Whether meeting one of these groups, by default any, can move a member of group `a`."""
    others = range(len(society.groups)) if others is None else others
    return any(imitates(society, a, b) or avoids(society, a, b) for b in others)


def would_react(society: Society, a: int, b: int) -> bool:
    """Whether one group would imitate or avoid another, if they met."""
    group, sympathy = society.groups[a], society.sympathy[a][b]
    return (group.imitation > 0 and sympathy > 0) or (group.avoidance > 0 and sympathy < 1)


def unmoved(society: Society) -> dict[int, str]:
    """The groups whose rates all vanish, each with the reason and a way out."""
    found = {}
    for a in movers(society):
        if (group := society.groups[a]).spontaneous or reacts(society, a):
            continue
        why = "all their rates are 0. Choose Imitation or Avoidance"
        if any(would_react(society, a, b) for b in range(len(society.groups))):
            why = "they meet no one whom they would imitate or avoid. Raise their contacts"
        elif group.avoidance:
            why = "they only avoid, and dislike no one. Lower their sympathy, or choose Both"
        elif group.imitation:
            why = "they only imitate, and like no one. Raise their sympathy, or choose Both"
        found[a] = f"nobody in {society.names[a]} moves, since {why}."
    return found


def idle_in_meetings(society: Society) -> Reasons:
    """Rates, sizes and sympathies."""
    found: Reasons = {}
    everyone = range(len(society.groups))
    for a, (name, group) in enumerate(zip(society.names, society.groups, strict=True)):
        if max(society.sympathy[a]) == 0:
            found["groups", a, "imitation"] = f"every sympathy of {name} is 0: no one to imitate."
        if min(society.sympathy[a]) == 1:
            found["groups", a, "avoidance"] = f"every sympathy of {name} is 1: no one to avoid."
        if not any(reacts(society, b, [a]) for b in everyone):
            found["groups", a, "size"] = f"nobody imitates or avoids {name}."
        if not (group.imitation or group.avoidance):
            why = f"nobody in {name} imitates or avoids. Choose one of the two, or Both."
            found |= {("sympathy", a, b): why for b in everyone}
    return found


def idle_on_a_scale(society: Society, preferred: Sequence[Path]) -> Reasons:
    """On the line or in the plane. `preferred` has the paths of that position within a group."""
    found, still = idle_in_meetings(society), unmoved(society)
    for a, why in still.items():
        found |= {("groups", a, *path): why for path in (*preferred, ("indifference",))}
    if len(still) == len(movers(society)):
        found["range",] = NOBODY_MOVES
    return found


def idle_start(group: int, start: Sequence[float] | None) -> Reasons:
    """The one share of a start that is above 0."""
    held = [x for x, share in enumerate(start or ()) if share]
    why = "shares count relative to each other, and the others are 0."
    return {("groups", group, "start", held[0]): why} if len(held) == 1 else {}
