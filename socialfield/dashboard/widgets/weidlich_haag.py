"""The Weidlich-Haag model on the Models page."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.widgets.controls import number_field, row
from socialfield.dashboard.widgets.sections import (
    matrix,
    name_row,
    parameter_row,
    parameter_slider,
    section,
    setting_row,
    swatch,
)
from socialfield.figures.style import COLOURS
from socialfield.models.choices.scenario import SHARE
from socialfield.models.controls import MOST_EDITABLE
from socialfield.models.weidlich_haag.scenario import COUPLING, WeidlichHaagScenario
from socialfield.scenario.base import Scenario
from socialfield.scenario.quantities import DURATION, FRAMES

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


def start_rows(scenario: Scenario, group: int, labels: Sequence[str]) -> list[Component]:
    """A group's share of each choice at time 0."""
    rows = []
    for x, label in enumerate(labels):
        name, path = f"Start of {scenario.names[group]} at {label}", ("groups", group, "start", x)
        share = number_field(name, path, SHARE, COLOURS[group])
        rows.append(row(f"Start: {label}", SHARE.help, share))
    return rows


def time_rows() -> list[Component]:
    """The duration and the frames."""
    return [setting_row("duration", DURATION), setting_row("frames", FRAMES)]
