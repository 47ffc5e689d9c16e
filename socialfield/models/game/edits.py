"""Give a game another start, or another number of groups or strategies."""

from collections.abc import Sequence
from typing import Any

from socialfield.models.game.scenario import GameScenario
from socialfield.scenario.reshaping import reshaped


def groups_starting_at(scenario: GameScenario, start: Sequence[Sequence[float]]) -> list[Any]:
    """The value of the key `groups`, with other starts."""
    return [group | {"start": list(p)} for group, p in zip(_groups(scenario), start, strict=True)]


def with_group(scenario: GameScenario) -> GameScenario:
    """One more group, which neither earns nor gives anything yet."""
    groups, count = _groups(scenario), len(scenario.strategies)
    nothing = [[0] * count] * count
    for group in groups:
        group["payoffs"].append(nothing)
    return reshaped(scenario, groups=[*groups, {"payoffs": [nothing] * (len(groups) + 1)}])


def without_group(scenario: GameScenario, gone: int) -> GameScenario:
    """The others keep the names that they went by."""
    groups = _groups(scenario)
    for group, name in zip(groups, scenario.names, strict=True):
        group["name"] = name
        del group["payoffs"][gone]
    del groups[gone]
    return reshaped(scenario, groups=groups)


def with_strategy(scenario: GameScenario) -> GameScenario:
    """One more strategy, with payoffs of 0, that a few people start with."""
    groups, count = _groups(scenario), len(scenario.strategies)
    for group in groups:
        for matrix in group["payoffs"]:
            matrix[:] = [*([*row, 0] for row in matrix), [0] * (count + 1)]
        group["environment"].append(0)
        group["start"].append(round(0.25 * max(group["start"]), 6))
    return reshaped(scenario, strategies=[*scenario.strategies, ""], groups=groups)


def without_strategy(scenario: GameScenario, gone: int) -> GameScenario:
    """A group that started with nothing else starts with equal shares."""
    groups, labels = _groups(scenario), list(scenario.labels)
    del labels[gone]
    for group in groups:
        rows = [row for matrix in group["payoffs"] for row in matrix]
        for entries in (*rows, *group["payoffs"], group["environment"], group["start"]):
            del entries[gone]
        if not any(group["start"]):
            del group["start"]
    return reshaped(scenario, strategies=labels, groups=groups)


def _groups(scenario: GameScenario) -> list[dict[str, Any]]:
    return [group.model_dump(mode="json") for group in scenario.groups]
