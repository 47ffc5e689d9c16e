"""The controls of a scenario. They depend on its groups, and are built anew when those change."""

from collections.abc import Callable

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard import controls
from socialfield.errors import ScenarioError
from socialfield.figures.style import COLOURS, DASHES, NEUTRAL, Json
from socialfield.scenario import quantities
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.parameters import Path, find_parameter, parameters
from socialfield.scenario.schema import (
    EQUATION_NAMES,
    GaussianStart,
    Group,
    Scenario,
    UniformStart,
    from_mapping,
)

_SHAPES = {"uniform": "Even", "gaussian": "Bell curve", "drawn": "Drawn"}


Parts = dict[str, Callable[[Scenario], list[Component]]]


def render(page: str, parts: Parts, scenario: Scenario) -> dict[str, Component]:
    """A container for each part, and the "store" in which the script reports other groups."""
    return {"store": dcc.Store(id=f"{page}-groups")} | {
        name: html.Div(build(scenario), id=f"{page}-{name}", className=f"part-{name}")
        for name, build in parts.items()
    }


def connect(app: Dash, page: str, parts: Parts) -> None:
    """Fill the containers anew when the store changes."""

    @app.callback(
        [Output(f"{page}-{name}", "children") for name in parts],
        Input(f"{page}-groups", "data"),
        prevent_initial_call=True,
    )
    def rebuild(data: object) -> list[list[Component]]:
        try:
            scenario = from_mapping(data)
        except ScenarioError:
            raise PreventUpdate from None  # the request for its results gives the message
        return [build(scenario) for build in parts.values()]


def script_settings() -> Json:
    """The type `PanelSettings` of assets/js/scenario-panel.js."""
    return {
        "symbols": {
            ".".join(map(str, parameter.path)): name
            for name, parameter in parameters(quantities.MAX_GROUPS).items()
        },
        "newGroup": Group(preferred=0.5, indifference=6).model_dump(),
        "starts": {start.shape: start.model_dump() for start in (UniformStart(), GaussianStart())},
    }


def main_controls(scenario: Scenario) -> list[Component]:
    """What is always in view."""
    return [
        *(_tastes(scenario, a) for a in range(len(scenario.groups))),
        html.Section(_parameter_row(scenario, "R", NEUTRAL, symbol="R")),
        _sympathy(scenario),
    ]


def more_controls(scenario: Scenario) -> list[Component]:
    """What is folded away."""
    count = len(scenario.groups)
    return [
        *(_habits(scenario, a) for a in range(count)),
        controls.button(
            "Add a group", "add-group", "plus", "outlined", disabled=count == quantities.MAX_GROUPS
        ),
        _run_settings(scenario),
    ]


def legend(scenario: Scenario) -> list[Component]:
    """Which line on the stage is whose."""
    return [html.Div([_swatch(a), html.Span(name)]) for a, name in enumerate(scenario.names)]


def _swatch(group: int) -> Component:
    """A sample of a group's line."""
    stops, offset = [], 0
    for k, length in enumerate(DASHES[group] or (1,)):
        stops.append(f"{'transparent' if k % 2 else COLOURS[group]} {offset}px {offset + length}px")
        offset += length
    pattern = f"repeating-linear-gradient(90deg, {', '.join(stops)})"
    return html.Span(className="swatch", style={"background": pattern})


def _heading(scenario: Scenario, a: int, button: Component) -> Component:
    return html.Header([_swatch(a), html.H2(scenario.names[a]), button])


def _parameter_slider(scenario: Scenario, name: str, colour: str) -> Component:
    parameter = find_parameter(name, len(scenario.groups))
    label = parameter_label(parameter, scenario.names)
    return controls.number_field(label, parameter.path, parameter.quantity, colour)


def _parameter_row(scenario: Scenario, name: str, colour: str, symbol: object = None) -> Component:
    quantity = find_parameter(name, len(scenario.groups)).quantity
    slider = _parameter_slider(scenario, name, colour)
    return controls.row(quantity.label, quantity.help, slider, symbol=symbol)


def _tastes(scenario: Scenario, a: int) -> Component:
    label = f"Draw the start of {scenario.names[a]}"
    draw = controls.button(label, "draw", "pencil", "bare small", data_group=a)
    rows = [
        _parameter_row(scenario, f"{letter}{a + 1}", COLOURS[a], [letter, html.Sub(a + 1)])
        for letter in "xL"
    ]
    return html.Section([_heading(scenario, a, draw), *rows])


def _sympathy(scenario: Scenario) -> Component:
    names = scenario.names
    # With many groups a column has room for a sample of its line, but not for a name.
    heads = [_swatch(b) if len(names) > 3 else f"for {name}" for b, name in enumerate(names)]
    cells: list[Component] = [html.Span()]
    cells += [html.Span(head, title=f"for {name}") for head, name in zip(heads, names, strict=True)]
    for a, name in enumerate(names):
        cells.append(html.Span(f"of {name}", title=f"of {name}"))
        cells += [
            _parameter_slider(scenario, f"s{a + 1}{b + 1}", COLOURS[a]) for b in range(len(names))
        ]
    hint = html.Small("1 imitates; 0 ignores, or avoids", title=quantities.SYMPATHY.help)
    matrix = html.Div(
        cells, className=f"matrix {'crowded' * (len(names) > 2)}", style={"--groups": len(names)}
    )
    return html.Section([html.Header([html.H2("Sympathy"), hint]), matrix])


def _habits(scenario: Scenario, a: int) -> Component:
    name, group = scenario.names[a], scenario.groups[a]
    lone = len(scenario.groups) == 1
    remove = controls.button(
        f"Remove {name}", "remove-group", "close", "bare small", data_group=a, disabled=lone
    )
    name_box = controls.text_box(
        f"Name of group {a + 1}", ("groups", a, "name"), group.name, placeholder=name
    )
    start: Path = ("groups", a, "start")
    shape = controls.choice(f"Start of {name}", (*start, "shape"), group.start.shape, _SHAPES)
    rows = [
        controls.row("Name", "What to call this group.", name_box),
        *(
            _parameter_row(scenario, f"{key}{a + 1}", COLOURS[a])
            for key in ("imitation", "avoidance", "spontaneous", "size")
        ),
        controls.row("Start", "The group's opinions at time 0.", shape),
    ]
    if group.start.shape == "gaussian":
        for key, quantity in ("center", quantities.CENTER), ("width", quantities.WIDTH):
            label = f"{quantity.label} of {name}"
            slider = controls.number_field(label, (*start, key), quantity, COLOURS[a])
            rows.append(controls.row(quantity.label, quantity.help, slider))
    return html.Section([_heading(scenario, a, remove), *rows])


def _run_settings(scenario: Scenario) -> Component:
    def number_row(key: str, quantity: quantities.Quantity) -> Component:
        box = controls.number_field(quantity.label, (key,), quantity)
        return controls.row(quantity.label, quantity.help, box)

    equation = controls.choice("Equation", ("equation",), scenario.equation, EQUATION_NAMES)
    return html.Section([
        html.Header(html.H2("The run")),
        controls.row("Equation", "The full equation, or its Taylor approximation.", equation),
        number_row("points", quantities.POINTS),
        number_row("frames", quantities.FRAMES),
        number_row("duration", quantities.DURATION),
        controls.switch("Duration follows the dynamics", "auto", scenario.duration == "auto"),
    ])  # fmt: skip
