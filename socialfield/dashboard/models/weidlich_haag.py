"""The Weidlich-Haag model on the Models page."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.models.view import (
    MOST_EDITABLE,
    ModelView,
    edit_button,
    start_rows,
    time_rows,
)
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.sections import (
    choice_name_rows,
    matrix,
    name_row,
    parameter_row,
    parameter_slider,
    section,
    swatch,
)
from socialfield.figures.style import COLOURS
from socialfield.models.weidlich_haag.scenario import COUPLING, WeidlichHaagScenario
from socialfield.scenario.labels import parameter_labels
from socialfield.scenario.reshaping import reshaped

_MOST_FRAMES = 601  # with timed changes, each frame carries a whole portrait


def forces(scenario: WeidlichHaagScenario) -> list[Component]:
    """The couplings and the preferences. Of two choices, one preference says it all."""
    names, labels = scenario.names, scenario.labels
    shown = labels[: 1 if len(labels) == 2 else MOST_EDITABLE]
    preferences = [
        section(f"Preference of {name}", _preference_rows(scenario, a, range(len(shown))), a)
        for a, name in enumerate(names)
    ]
    hint = html.Small("above 0 conforms; below 0 opposes", title=COUPLING.help)
    if len(names) == 1:
        grid = parameter_row(scenario, "kappa11", COLOURS[0], "κ", "Social pressure")
    else:
        grid = matrix(
            [f"of {name}" for name in names],
            [swatch(b) if len(names) > 3 else f"to {name}" for b, name in enumerate(names)],
            lambda a, b: parameter_slider(scenario, f"kappa{a + 1}{b + 1}", COLOURS[a]),
        )
    return [section("Coupling", [grid], aside=hint), *preferences]


def details(scenario: WeidlichHaagScenario) -> list[Component]:
    """Each group's name, pace and start, and the run."""
    return [
        *(_group(scenario, a) for a in range(len(scenario.groups))),
        section("The run", time_rows()),
    ]


def _preference_rows(scenario: WeidlichHaagScenario, a: int, choices: range) -> list[Component]:
    labels = scenario.labels
    return [
        parameter_row(scenario, f"delta{a + 1}_{x + 1}", COLOURS[a], "δ", f"For {labels[x]}")
        for x in choices
    ]


def _group(scenario: WeidlichHaagScenario, a: int) -> Component:
    name, group = scenario.names[a], scenario.groups[a]
    rows = [
        name_row(a, group.name),
        parameter_row(scenario, f"spontaneous{a + 1}", COLOURS[a]),
    ]
    if len(scenario.labels) == 2:
        rows += _preference_rows(scenario, a, range(1, 2))
    rows += start_rows(scenario, a, scenario.labels[:MOST_EDITABLE] if group.start else ())
    return section(name, rows, a)


def _main(scenario: WeidlichHaagScenario) -> list[Component]:
    if not scenario.is_planar:
        return forces(scenario)
    along = controls.choice(
        "Parameter of the diagram",
        ("diagram",),
        scenario.diagram,
        parameter_labels(scenario),
        comboboxProps={"width": 300, "position": "bottom-end"},
    )
    row = controls.row("Diagram along", "The parameter of the bifurcation diagram.", along)
    hint = html.Small("a click in the portrait sets the start")
    return [*forces(scenario), section("Plots", [row], aside=hint)]


def _more(scenario: WeidlichHaagScenario) -> list[Component]:
    if len(scenario.groups) == 1:
        regroup = edit_button("Add a group", "add-group", picture="plus")
    else:
        regroup = edit_button("Remove the last group", "remove-group", picture="close")
    *groups, run = details(scenario)
    choices = section("Choices", choice_name_rows(scenario.choices[:MOST_EDITABLE]))
    return [*groups, regroup, choices, run]


def _started_at(scenario: WeidlichHaagScenario, place: Mapping[str, float]) -> WeidlichHaagScenario:
    keys = "xy"[: len(scenario.groups)]
    return scenario.starting_at([round(min(max(place[key], 0), 1), 3) for key in keys])


def _with_group(scenario: WeidlichHaagScenario, _: object) -> WeidlichHaagScenario:
    """One more group, which has no preferences and is coupled to nobody."""
    count = len(scenario.choices)
    newcomer = {"preferences": [0] * count, "start": [round(1 / count, 3)] * count}
    coupling = [[*row, 0] for row in scenario.coupling] + [[0] * (len(scenario.groups) + 1)]
    groups = [*scenario.model_dump()["groups"], newcomer]
    return reshaped(scenario, groups=groups, coupling=coupling)


def _without_group(scenario: WeidlichHaagScenario, _: object) -> WeidlichHaagScenario:
    coupling = [row[:-1] for row in scenario.coupling[:-1]]
    groups = scenario.model_dump()["groups"][:-1]
    return reshaped(scenario, groups=groups, coupling=coupling, diagram="kappa11")


WEIDLICH_HAAG = ModelView[WeidlichHaagScenario](
    "The general model with spontaneous changes alone: the utility of a choice is the preference δ "
    "for it, plus the coupling κ to each group times its share there.",
    _main,
    _more,
    {"start": _started_at, "add-group": _with_group, "remove-group": _without_group},
    most_frames=lambda scenario: _MOST_FRAMES if scenario.is_planar else None,
)
