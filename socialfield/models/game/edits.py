"""Give a game another start, or another number of groups or strategies."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from socialfield.models.choices.equations import start_of
from socialfield.models.game.scenario import GameScenario
from socialfield.models.game.simplex import shape_of
from socialfield.models.game.steady_states import game_rest_points
from socialfield.scenario.reshaping import reshaped
from socialfield.scenario.timeline import segments

_SNAP = 0.02  # about the radius of a rest point's mark


def groups_starting_at(scenario: GameScenario, start: Sequence[Sequence[float]]) -> list[Any]:
    """The value of the key `groups`, with other starts."""
    return [group | {"start": list(p)} for group, p in zip(_groups(scenario), start, strict=True)]


def with_start_at(scenario: GameScenario, pointer: Mapping[str, float]) -> GameScenario:
    """A press on a rest point starts exactly there, which no hand could do otherwise."""
    place = np.array([float(pointer["x"]), float(pointer["y"])])
    if not (np.abs(place) < 1e6).all():
        raise ValueError(place)
    before = start_of(scenario)
    shape = shape_of(*before.shape)
    pressed = shape.state_at(place, before)
    start = np.where(pressed == before, before, pressed.round(3))
    if shape.lattice():
        rests = [rest.P for rest in game_rest_points(segments(scenario)[0].scenario)]
        gaps = [np.linalg.norm(shape.places(p) - shape.places(pressed)) for p in rests]
        if gaps and min(gaps) < _SNAP:
            start = rests[np.argmin(gaps)]
    return scenario.with_values(groups=groups_starting_at(scenario, start.tolist()))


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
