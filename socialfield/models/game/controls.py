"""The controls of a game, and the edits that they make."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from socialfield.models import controls as c
from socialfield.models.choices.equations import start_of
from socialfield.models.choices.scenario import SHARE
from socialfield.models.controls import reshaped
from socialfield.models.game.equations import game_rest_points
from socialfield.models.game.idle import MOST_EDITABLE
from socialfield.models.game.scenario import GameScenario, groups_starting_at, payoff_symbol
from socialfield.models.game.simplex import shape_of
from socialfield.scenario.timeline import segments

_SNAP = 0.02  # about the radius of a rest point's mark

_IN_VIEW = 2  # matrices; the others are under More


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


def _payoffs(scenario: GameScenario, a: int, b: int) -> c.Section:
    names, labels, choices = scenario.names, scenario.labels, range(len(scenario.labels))
    cells = [
        [c.parameter_number(scenario, payoff_symbol(a, b, x, y), a) for y in choices]
        for x in choices
    ]
    grid = c.Matrix(labels, labels, cells)
    if len(names) == 1:
        return c.Section("Payoffs", [grid], aside=c.Hint("of the row against the column"))
    return c.Section(f"{names[a]} against {'each other' if a == b else names[b]}", [grid], a)


def _matrices(scenario: GameScenario, part: slice) -> list[c.Section]:
    """A part of the list of all matrices, in which those of zeros come last."""
    if len(scenario.strategies) > MOST_EDITABLE:
        note = f"With over {MOST_EDITABLE} strategies, edit them in the scenario's file."
        return [c.Section("Payoffs", [c.Hint(note)])][part]
    pairs = list(product(range(len(scenario.groups)), repeat=2))
    pairs.sort(key=lambda pair: not np.any(scenario.groups[pair[0]].payoffs[pair[1]]))
    return [_payoffs(scenario, a, b) for a, b in pairs[part]]


def _main(scenario: GameScenario) -> list[c.Control]:
    several = len(scenario.groups) > 1
    rows = [
        c.parameter_row(scenario, f"mutation{a + 1}", a, words=name if several else "Rate")
        for a, name in enumerate(scenario.names)
    ]
    return [*_matrices(scenario, slice(_IN_VIEW)), c.Section("Mutation", rows)]


def _group(scenario: GameScenario, a: int) -> c.Section:
    rows = [
        c.name_row(a, scenario.groups[a].name),
        c.parameter_row(scenario, f"imitation{a + 1}", a),
        *c.start_rows(scenario, a, scenario.labels, SHARE),
        *(
            c.parameter_row(scenario, f"A{a + 1}_{x + 1}", a, words=f"Environment: {label}")
            for x, label in enumerate(scenario.labels)
        ),
    ]
    return c.Section(scenario.names[a], rows, a, c.remove_group_button(scenario, a))


def _strategies(scenario: GameScenario) -> c.Section:
    count = len(scenario.strategies)
    rows: list[c.Control] = []
    for x, (name, label) in enumerate(zip(scenario.strategies, scenario.labels, strict=True)):
        words = f"Remove strategy {label}"
        remove = c.Button(words, "remove-strategy", x, "close", small=True, disabled=count == 2)
        box = c.Text(f"Name of strategy {x + 1}", ("strategies", x), name)
        rows.append(c.Row(f"Strategy {x + 1}", "Its name.", box, aside=remove))
    full = count >= MOST_EDITABLE
    rows.append(c.Button("Add a strategy", "add-strategy", icon="plus", disabled=full))
    return c.Section("Strategies", rows)


def _more(scenario: GameScenario) -> list[c.Control]:
    return [
        *_matrices(scenario, slice(_IN_VIEW, None)),
        _strategies(scenario),
        *(_group(scenario, a) for a in range(len(scenario.groups))),
        c.add_group_button(scenario),
        *c.run_settings(scenario),
    ]


GAME_CONTROLS = c.Controls[GameScenario](
    "The general model with imitation within each group, at the readiness max(E\u2032 \u2212 E, 0) "
    "for a gain in success E, and with mutation as spontaneous change.",
    _main,
    _more,
    {
        "start": with_start_at,
        "add-group": lambda scenario, _: with_group(scenario),
        "remove-group": without_group,
        "add-strategy": lambda scenario, _: with_strategy(scenario),
        "remove-strategy": without_strategy,
    },
)
