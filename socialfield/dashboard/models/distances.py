"""The fields for the distances between labelled choices."""

from typing import TypeVar

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.models.view import edit_button
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.sections import matrix, section
from socialfield.models.choices.scenario import DISTANCE, ChoiceScenario, GravityScenario

Distant = TypeVar("Distant", ChoiceScenario, GravityScenario)

_MOST_IN_A_GRID, _MOST_EDITABLE = 6, 12  # choices


def distances(scenario: ChoiceScenario | GravityScenario) -> list[Component]:
    """A field for each pair: in a triangle, or if that is too wide in a folded list a choice."""
    labels, count = scenario.labels, len(scenario.labels)
    if count > _MOST_EDITABLE:
        return []
    if not scenario.distances:
        button = edit_button("Edit the distances", "distances")
        return [section("Distances", [button], aside=html.Small("all are 1"))]

    def field(x: int, y: int) -> Component:
        label = f"Distance between {labels[x]} and {labels[y]}"
        return controls.number_field(label, ("distances", x, y))

    def cell(x: int, y: int) -> Component:
        return field(x + 1, y) if y <= x else html.Span()

    def fold(y: int) -> Component:
        others = range(y + 1, count)
        rows = [controls.row(labels[x], DISTANCE.help, field(x, y)) for x in others]
        return html.Details([html.Summary(f"From {labels[y]}"), *rows])

    if count <= _MOST_IN_A_GRID:
        rows = [matrix(labels[1:], labels[:-1], cell)]
    else:
        rows = [fold(y) for y in range(count - 1)]
    return [section("Distances", rows, aside=html.Small("the same both ways"))]


def with_distances(scenario: Distant, _: object) -> Distant:
    """The same run, with its distances written out."""
    choices = range(len(scenario.labels))
    ones = [[int(x != y) for y in choices] for x in choices]
    return scenario.with_values(distances=scenario.distances or ones)
