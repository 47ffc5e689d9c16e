"""The controls of the Weidlich-Haag model that have no effect."""

from socialfield.models.idle import Reasons, idle_start
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario


def idle_weidlich_haag(scenario: WeidlichHaagScenario, at_start: bool) -> Reasons:
    """An `IdleRule`. A group that stays evenly split, as a new one does, favours no choice."""
    groups, found = range(len(scenario.groups)), Reasons()
    even = {
        a
        for a, group in enumerate(scenario.groups)
        if at_start and len(set(group.preferences)) == len(set(group.start or [1])) == 1
    }
    for _ in groups:  # a lead may pass along a chain of groups
        even = {a for a in even if all(b in even for b in groups if scenario.coupling[a][b])}
    for b in even:
        why = f"the shares of {scenario.names[b]} stay even. Give them a preference."
        found |= {("coupling", a, b): why for a in groups} | {("groups", b, "spontaneous"): why}
    for a, group in enumerate(scenario.groups):
        found |= idle_start(a, group.start)
    return found
