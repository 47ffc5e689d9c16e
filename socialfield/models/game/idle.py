"""The controls of a game that have no effect."""

from itertools import product

from socialfield.models.game.scenario import GameScenario
from socialfield.models.idle import Reasons, idle_start

MOST_EDITABLE = 6  # strategies; more come from a file, and have no fields for their payoffs


def idle_game(scenario: GameScenario, at_start: bool) -> Reasons:
    """An `IdleRule`. Only mutation brings in a strategy that nobody plays."""
    names, labels, found = scenario.names, scenario.labels, Reasons()
    strategies = range(len(labels))
    absent = [
        {
            x: f"nobody among {name} starts with {labels[x]}, and there is no mutation."
            for x, share in enumerate(group.start)
            if at_start and not (share or group.mutation)
        }
        for name, group in zip(names, scenario.groups, strict=True)
    ]
    for a, (name, group) in enumerate(zip(names, scenario.groups, strict=True)):
        found |= idle_start(a, group.start)
        unmoved = "" if group.imitation else f"the imitation of {name} is 0."
        all_equal = all(len(set(rows)) == 1 for rows in (*group.payoffs, group.environment))
        if at_start and len(set(group.start)) == 1 and (all_equal or not group.imitation):
            found["groups", a, "mutation"] = f"the shares of {name} are even, and stay so."
        if len(absent[a]) == len(labels) - 1:
            unmoved = f"all among {name} start alike, and there is no mutation."
            found["groups", a, "imitation"] = unmoved
        elif all_equal:
            found["groups", a, "imitation"] = f"all strategies earn the same among {name}."
        if not (unmoved or any(absent)):
            continue
        for x in strategies:
            if why := unmoved or absent[a].get(x):
                found["groups", a, "environment", x] = why
        cells = product(range(len(names)), strategies, strategies)
        for b, x, y in cells if len(labels) <= MOST_EDITABLE else ():
            if why := unmoved or absent[a].get(x) or absent[b].get(y):
                found["groups", a, "payoffs", b, x, y] = why
    return found
