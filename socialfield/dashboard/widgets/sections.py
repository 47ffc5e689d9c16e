"""The pieces of a panel, for any kind of scenario."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.widgets import controls
from socialfield.figures.style import COLOURS, DASHES, NEUTRAL
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.quantities import SYMPATHY, Quantity


def swatch(group: int) -> Component:
    """A sample of a group's line."""
    stops, offset = [], 0
    for k, length in enumerate(DASHES[group] or (1,)):
        stops.append(f"{'transparent' if k % 2 else COLOURS[group]} {offset}px {offset + length}px")
        offset += length
    pattern = f"repeating-linear-gradient(90deg, {', '.join(stops)})"
    return html.Span(className="swatch", style={"background": pattern})


def legend(scenario: Scenario) -> list[Component]:
    """Which line on the stage is whose."""
    return [html.Div([swatch(a), html.Span(name)]) for a, name in enumerate(scenario.names)]


def section(
    title: str, rows: Sequence[Component], group: int | None = None, aside: Component | None = None
) -> Component:
    """Rows under a heading, which has a group's line before it and a button or hint after it."""
    heading = [None if group is None else swatch(group), html.H2(title, title=title), aside]
    return html.Section([html.Header(heading), *rows])


def parameter_slider(scenario: Scenario, name: str, colour: str = NEUTRAL) -> Component:
    """The slider and box of a parameter, by its symbol."""
    parameter = scenario.parameter(name)
    label = parameter_label(parameter, scenario.names)
    return controls.number_field(label, parameter.path, parameter.quantity, colour)


def parameter_row(
    scenario: Scenario, name: str, colour: str = NEUTRAL, symbol: object = None, words: str = ""
) -> Component:
    """A parameter's slider after `words`, which are by default the name of its quantity."""
    quantity, slider = scenario.parameter(name).quantity, parameter_slider(scenario, name, colour)
    return controls.row(words or quantity.label, words or quantity.help, slider, symbol=symbol)


def name_row(group: int, name: str, **extra: Any) -> Component:
    """The box for a group's name."""
    box = controls.text_box(f"Name of group {group + 1}", ("groups", group, "name"), name, **extra)
    return controls.row("Name", "What to call this group.", box)


def rate_rows(scenario: Scenario, group: int) -> list[Component]:
    """A group's three rates, and its size."""
    keys = ("imitation", "avoidance", "spontaneous", "size")
    return [parameter_row(scenario, f"{key}{group + 1}", COLOURS[group]) for key in keys]


def setting_row(key: str, quantity: Quantity) -> Component:
    """The field of a top-level key that is no parameter."""
    field = controls.number_field(quantity.label, (key,), quantity, NEUTRAL)
    return controls.row(quantity.label, quantity.help, field)


def choice_name_rows(names: Sequence[str]) -> list[Component]:
    """A box for each name under the key `choices`."""
    return [
        controls.row(
            f"Choice {x + 1}",
            "Its name.",
            controls.text_box(f"Name of choice {x + 1}", ("choices", x), name),
        )
        for x, name in enumerate(names)
    ]


def matrix(
    rows: Sequence[str], columns: Sequence[str | Component], cell: Callable[[int, int], Component]
) -> Component:
    """A grid of fields with a heading for each row and column."""
    cells: list[Component] = [html.Span()]
    cells += [html.Span(head, title=head if isinstance(head, str) else None) for head in columns]
    for a, name in enumerate(rows):
        cells += [html.Span(name, title=name), *(cell(a, b) for b in range(len(columns)))]
    crowded = "crowded" * (len(columns) > 2)
    return html.Div(cells, className=f"matrix {crowded}", style={"--groups": len(columns)})


def sympathy_matrix(scenario: Scenario) -> Component:
    """The sliders of the parameters s11, s12 and so on."""
    names = scenario.names
    # With many groups a column has room for a sample of its line, but not for a name.
    heads = [swatch(b) if len(names) > 3 else f"for {name}" for b, name in enumerate(names)]
    grid = matrix(
        [f"of {name}" for name in names],
        heads,
        lambda a, b: parameter_slider(scenario, f"s{a + 1}{b + 1}", COLOURS[a]),
    )
    hint = html.Small("1 imitates; 0 ignores, or avoids", title=SYMPATHY.help)
    return section("Sympathy", [grid], aside=hint)
