"""Game dynamics on the Models page."""

from collections.abc import Mapping
from itertools import product

import numpy as np
from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.models.view import (
    ModelView,
    add_group_button,
    edit_button,
    remove_group_button,
    start_rows,
    time_rows,
)
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.sections import (
    matrix,
    name_row,
    parameter_row,
    parameter_slider,
    section,
)
from socialfield.figures.style import COLOURS
from socialfield.models.choices.equations import start_of
from socialfield.models.game import edits as reshaping
from socialfield.models.game.scenario import GameScenario, payoff_symbol
from socialfield.models.game.simplex import shape_of
from socialfield.models.game.steady_states import game_rest_points
from socialfield.scenario.timeline import segments

_MOST_EDITABLE = 6  # strategies; more come from a file, and have no fields for their payoffs
_IN_VIEW = 2  # matrices; the others are under More
_SNAP = 0.02  # about the radius of a rest point's mark


def _with_start_at(scenario: GameScenario, pointer: Mapping[str, float]) -> GameScenario:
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
    return scenario.with_values(groups=reshaping.groups_starting_at(scenario, start.tolist()))


def _payoffs(scenario: GameScenario, a: int, b: int) -> Component:
    names, labels = scenario.names, scenario.labels
    grid = matrix(
        labels,
        labels,
        lambda x, y: parameter_slider(scenario, payoff_symbol(a, b, x, y), COLOURS[a]),
    )
    if len(names) == 1:
        return section("Payoffs", [grid], aside=html.Small("of the row against the column"))
    return section(f"{names[a]} against {'each other' if a == b else names[b]}", [grid], a)


def _matrices(scenario: GameScenario, part: slice) -> list[Component]:
    """A part of the list of all matrices, in which those of zeros come last."""
    if len(scenario.strategies) > _MOST_EDITABLE:
        note = f"With over {_MOST_EDITABLE} strategies, edit them in the scenario's file."
        return [section("Payoffs", [html.Small(note)])][part]
    pairs = list(product(range(len(scenario.groups)), repeat=2))
    pairs.sort(key=lambda pair: not np.any(scenario.groups[pair[0]].payoffs[pair[1]]))
    return [_payoffs(scenario, a, b) for a, b in pairs[part]]


def _main(scenario: GameScenario) -> list[Component]:
    several = len(scenario.groups) > 1
    rows = [
        parameter_row(scenario, f"mutation{a + 1}", COLOURS[a], words=name if several else "Rate")
        for a, name in enumerate(scenario.names)
    ]
    return [*_matrices(scenario, slice(_IN_VIEW)), section("Mutation", rows)]


def _group(scenario: GameScenario, a: int) -> Component:
    name, colour = scenario.names[a], COLOURS[a]
    rows = [name_row(a, scenario.groups[a].name)]
    rows.append(parameter_row(scenario, f"imitation{a + 1}", colour))
    rows += start_rows(scenario, a, scenario.labels)
    rows += [
        parameter_row(scenario, f"A{a + 1}_{x + 1}", colour, words=f"Environment: {label}")
        for x, label in enumerate(scenario.labels)
    ]
    return section(name, rows, a, remove_group_button(scenario, a))


def _strategies(scenario: GameScenario) -> Component:
    count, rows = len(scenario.strategies), []
    for x, (name, label) in enumerate(zip(scenario.strategies, scenario.labels, strict=True)):
        remove = edit_button(
            f"Remove strategy {label}", "remove-strategy", x, "close", "bare small",
            disabled=count == 2,
        )  # fmt: skip
        box = controls.text_box(f"Name of strategy {x + 1}", ("strategies", x), name)
        both = html.Div([box, remove], className="removable")
        rows.append(controls.row(f"Strategy {x + 1}", "Its name.", both))
    full = count >= _MOST_EDITABLE
    rows.append(edit_button("Add a strategy", "add-strategy", picture="plus", disabled=full))
    return section("Strategies", rows)


def _more(scenario: GameScenario) -> list[Component]:
    return [
        *_matrices(scenario, slice(_IN_VIEW, None)),
        _strategies(scenario),
        *(_group(scenario, a) for a in range(len(scenario.groups))),
        add_group_button(scenario),
        section("The run", time_rows()),
    ]


GAME = ModelView[GameScenario](
    "The general model with imitation within each group, at the readiness max(E\u2032 \u2212 E, 0) "
    "for a gain in success E, and with mutation as spontaneous change.",
    _main,
    _more,
    {
        "start": _with_start_at,
        "add-group": lambda scenario, _: reshaping.with_group(scenario),
        "remove-group": reshaping.without_group,
        "add-strategy": lambda scenario, _: reshaping.with_strategy(scenario),
        "remove-strategy": reshaping.without_strategy,
    },
)
