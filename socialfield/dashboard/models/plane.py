"""The opinion plane on the Models page."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.models.view import ModelView, add_group_button, edit_button, time_rows
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.sections import (
    name_row,
    parameter_row,
    rate_rows,
    section,
    setting_row,
    sympathy_matrix,
)
from socialfield.figures.style import COLOURS
from socialfield.models.plane.scenario import POINTS, BellStart, PlaneScenario
from socialfield.scenario import quantities as q
from socialfield.scenario.reshaping import reshaped

_MOST_FRAMES = 101  # each one carries its own contours and arrows
_EQUATIONS = {"boltzmann": "Boltzmann-like", "fokker-planck": "Fokker-Planck"}


def _prefer(scenario: PlaneScenario, point: Mapping[str, Any]) -> PlaneScenario:
    """Move a preferred position to the pointer, in the steps of its sliders."""
    a = range(len(scenario.groups)).index(point["index"])
    place = [round(min(max(point[key], q.PREFERRED.low), q.PREFERRED.high), 2) for key in "xy"]
    return scenario.with_values(**{f"x{a + 1}_{i + 1}": x for i, x in enumerate(place)})


def _with_group(scenario: PlaneScenario, _: object) -> PlaneScenario:
    """One more group, which likes and is liked by all, and prefers a place of its own."""
    count = len(scenario.groups)
    place = [(0.2, 0.5, 0.85)[(count + i * (1 + count // 3)) % 3] for i in range(4)]
    newcomer = {"preferred": place[: scenario.dimensions], "indifference": 8}
    sympathy = [*([*row, 1] for row in scenario.sympathy), [1] * (count + 1)]
    return reshaped(scenario, groups=[*scenario.groups, newcomer], sympathy=sympathy)


def _without_last_group(scenario: PlaneScenario, _: object) -> PlaneScenario:
    sympathy = [row[:-1] for row in scenario.sympathy[:-1]]
    return reshaped(scenario, groups=scenario.groups[:-1], sympathy=sympathy)


def _tastes(scenario: PlaneScenario, a: int) -> Component:
    rows = [
        parameter_row(scenario, f"x{a + 1}_{i}", COLOURS[a], words=f"Preferred opinion {i}")
        for i in range(1, scenario.dimensions + 1)
    ]
    rows.append(parameter_row(scenario, f"L{a + 1}", COLOURS[a]))
    hint = html.Small("or drag its dot in the plane") if scenario.dimensions == 2 else None
    return section(scenario.names[a], rows, a, hint)


def _main(scenario: PlaneScenario) -> list[Component]:
    return [
        *(_tastes(scenario, a) for a in range(len(scenario.groups))),
        sympathy_matrix(scenario),
        section("Everyone", [parameter_row(scenario, "R")]),
    ]


def _habits(scenario: PlaneScenario, a: int) -> Component:
    name, group, colour = scenario.names[a], scenario.groups[a], COLOURS[a]
    rows = [name_row(a, group.name), *rate_rows(scenario, a)]

    def start_row(words: str, quantity: q.Quantity, *keys: str | int) -> Component:
        path = ("groups", a, "start", *keys)
        field = controls.number_field(f"{words} of {name}", path, quantity, colour)
        return controls.row(words, quantity.help, field)

    if isinstance(group.start, BellStart):
        axes = range(scenario.dimensions)
        rows += [start_row(f"Start centre {i + 1}", q.CENTER, "center", i) for i in axes]
        rows.append(start_row("Start width", q.WIDTH, "width"))
    return section(name, rows, a)


def _more(scenario: PlaneScenario) -> list[Component]:
    count = len(scenario.groups)
    equation = controls.choice("Equation", ("equation",), scenario.equation, _EQUATIONS)
    run = [controls.row("Equation", "The equation to solve.", equation)]
    return [
        *(_habits(scenario, a) for a in range(count)),
        add_group_button(scenario),
        edit_button("Remove the last group", "remove-group", picture="close", disabled=count == 1),
        section("The run", [*run, *time_rows(), setting_row("points", POINTS)]),
    ]


PLANE = ModelView[PlaneScenario](
    "The general model with a vector of opinions. A change is rarer by exp(-distance / R), in the "
    "city-block metric: the distances along the axes add up.",
    _main,
    _more,
    {"prefer": _prefer, "add-group": _with_group, "remove-group": _without_last_group},
    most_frames=lambda scenario: _MOST_FRAMES if scenario.dimensions == 2 else None,
)
