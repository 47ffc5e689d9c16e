"""Which controls of the line have no effect, and why."""

from socialfield.models.controls import movers
from socialfield.models.idle import Reasons, idle_on_a_scale, meets, reacts, unmoved, would_react
from socialfield.models.line.own_functions import variables_of
from socialfield.models.line.scenario import LineScenario


def idle_line(scenario: LineScenario, _at_start: bool) -> Reasons:
    """An `IdleRule`."""
    found = idle_on_a_scale(scenario, [("preferred",), ("range",)])
    if scenario.has_individuals:
        found["memory",] = "individuals have no memory. Choose one of the first two equations."
    elif ("range",) in found and not scenario.changes:
        found["memory",] = found["range",]  # memory outlasts a change
    if any(group.range is not None for group in scenario.groups):
        moving = {*movers(scenario)} - {*unmoved(scenario)}
        if moving and all(scenario.groups[a].range is not None for a in moving):
            found["range",] = "every group that moves has a range of its own."
    if scenario.contacts:
        found = _idle_contacts(scenario) | found
    if scenario.has_own_utilities or scenario.own_parameters:
        found |= _idle_utilities(scenario)
    return found


def _idle_contacts(scenario: LineScenario) -> Reasons:
    found: Reasons = {}
    names, everyone = scenario.names, range(len(scenario.groups))
    for a in movers(scenario):
        for b in everyone:
            if not would_react(scenario, a, b):
                found["contacts", a, b] = f"nobody in {names[a]} imitates or avoids {names[b]}."
            if not meets(scenario, a, b):
                found["sympathy", a, b] = f"the contacts of {names[a]} with {names[b]} are 0."
        felt = [scenario.sympathy[a][b] for b in everyone if meets(scenario, a, b)]
        for key, verb, indifferent in ("imitation", "imitate", 0), ("avoidance", "avoid", 1):
            if all(it == indifferent for it in felt):
                found["groups", a, key] = f"the contacts of {names[a]} leave no one to {verb}."
    return found


def _idle_utilities(scenario: LineScenario) -> Reasons:
    """Utilities that no process goes by, and own parameters that only those have."""
    found: Reasons = {}
    still, used, felt = unmoved(scenario), set[str](), set[str]()
    for a, (name, group) in enumerate(zip(scenario.names, scenario.groups, strict=True)):
        first, second = still.get(a, ""), ""
        if group.interaction_utility is not None:
            if not reacts(scenario, a):
                second = f"no meeting moves anyone in {name}."
            elif not group.spontaneous:
                first = f"meetings have their own utility, and {name} has no spontaneous change."
        if first:
            found |= {("groups", a, key): first for key in ("preferred", "indifference", "utility")}
        if second:
            found["groups", a, "interaction_utility"] = second
        for utility, why in (group.utility, first), (group.interaction_utility, second):
            names = () if utility is None else variables_of(utility, scenario.own_parameters)
            used.update(names)
            felt.update(() if why else names)
    for name in (it for it in scenario.own_parameters if it not in felt):
        why = "is only in a utility that moves no one" if name in used else "is in no formula"
        found["parameters", name] = f"{name} {why}."
    return found
