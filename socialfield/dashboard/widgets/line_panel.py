"""The controls of a scenario on the line of opinions."""

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.sections import (
    name_row,
    parameter_row,
    rate_rows,
    section,
    setting_row,
    sympathy_matrix,
)
from socialfield.figures.style import COLOURS, NEUTRAL, Json
from socialfield.models.line.scenario import (
    EQUATION_NAMES,
    SMOOTH_LIMITS,
    GaussianStart,
    Group,
    LineScenario,
    UniformStart,
)
from socialfield.scenario import quantities
from socialfield.scenario.parameters import Path, parameters

_SHAPES = {"uniform": "Even", "gaussian": "Bell curve", "drawn": "Drawn"}


def script_settings() -> Json:
    """The type `PanelSettings` of assets/js/panel/scenario-panel.js."""
    return {
        "symbols": controls.symbols_by_path(parameters(quantities.MAX_GROUPS).values()),
        "newGroup": Group(preferred=0.5, indifference=6).model_dump(),
        "starts": {start.shape: start.model_dump() for start in (UniformStart(), GaussianStart())},
    }


def main_controls(scenario: LineScenario) -> list[Component]:
    """What is always in view."""
    return [
        *(_tastes(scenario, a) for a in range(len(scenario.groups))),
        html.Section(parameter_row(scenario, "R", NEUTRAL, symbol="R")),
        sympathy_matrix(scenario),
        *([_individuals(scenario)] if scenario.has_individuals else []),
    ]


def more_controls(scenario: LineScenario, for_maps: bool = False) -> list[Component]:
    """What is folded away. Maps take neither individuals nor memory."""
    count = len(scenario.groups)
    return [
        *(_habits(scenario, a) for a in range(count)),
        controls.button(
            "Add a group", "add-group", "plus", "outlined", disabled=count == quantities.MAX_GROUPS
        ),
        _run_settings(scenario, for_maps),
    ]


def _tastes(scenario: LineScenario, a: int) -> Component:
    label = f"Draw the start of {scenario.names[a]}"
    draw = controls.button(label, "draw", "pencil", "bare small", data_group=a)
    rows = [
        parameter_row(scenario, f"{letter}{a + 1}", COLOURS[a], [letter, html.Sub(a + 1)])
        for letter in "xL"
    ]
    return section(scenario.names[a], rows, a, draw)


def _individuals(scenario: LineScenario) -> Component:
    count, rows = quantities.INDIVIDUALS, []
    for a, name in enumerate(scenario.names):
        path = ("groups", a, "individuals")
        field = controls.number_field(f"{count.label} of {name}", path, count, COLOURS[a])
        rows.append(controls.row(name, count.help, field))
    rows += [setting_row("seed", quantities.SEED), setting_row("followed", quantities.FOLLOWED)]
    return section("Individuals", rows)


def _habits(scenario: LineScenario, a: int) -> Component:
    name, group = scenario.names[a], scenario.groups[a]
    lone = len(scenario.groups) == 1
    remove = controls.button(
        f"Remove {name}", "remove-group", "close", "bare small", data_group=a, disabled=lone
    )
    start: Path = ("groups", a, "start")
    shape = controls.choice(f"Start of {name}", (*start, "shape"), group.start.shape, _SHAPES)
    rows = [
        name_row(a, group.name, placeholder=name),
        *rate_rows(scenario, a),
        controls.row("Start", "The group's opinions at time 0.", shape),
    ]
    if group.start.shape == "gaussian":
        for key, quantity in ("center", quantities.CENTER), ("width", quantities.WIDTH):
            label = f"{quantity.label} of {name}"
            slider = controls.number_field(label, (*start, key), quantity, COLOURS[a])
            rows.append(controls.row(quantity.label, quantity.help, slider))
    return section(name, rows, a, remove)


def _run_settings(scenario: LineScenario, for_maps: bool) -> Component:
    hidden = SMOOTH_LIMITS if for_maps else ()
    names = {key: name for key, name in EQUATION_NAMES.items() if key not in hidden}
    equation = controls.choice("Equation", ("equation",), scenario.equation, names)
    return html.Section([
        html.Header(html.H2("The run")),
        controls.row("Equation", "The full equation, its Taylor form, or individuals.", equation),
        None if for_maps else setting_row("memory", quantities.MEMORY),
        setting_row("points", quantities.POINTS),
        setting_row("frames", quantities.FRAMES),
        setting_row("duration", quantities.DURATION),
        controls.switch("Duration follows the dynamics", "auto", scenario.duration == "auto"),
    ])  # fmt: skip
