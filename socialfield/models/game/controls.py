"""The controls of game dynamics."""

from itertools import product

import numpy as np

from socialfield.models import controls as c
from socialfield.models.choices.scenario import SHARE
from socialfield.models.game import edits
from socialfield.models.game.scenario import GameScenario, payoff_symbol

_MOST_EDITABLE = 6  # strategies; more come from a file, and have no fields for their payoffs
_IN_VIEW = 2  # matrices; the others are under More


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
    if len(scenario.strategies) > _MOST_EDITABLE:
        note = f"With over {_MOST_EDITABLE} strategies, edit them in the scenario's file."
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
    full = count >= _MOST_EDITABLE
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
        "start": edits.with_start_at,
        "add-group": lambda scenario, _: edits.with_group(scenario),
        "remove-group": edits.without_group,
        "add-strategy": lambda scenario, _: edits.with_strategy(scenario),
        "remove-strategy": edits.without_strategy,
    },
)
