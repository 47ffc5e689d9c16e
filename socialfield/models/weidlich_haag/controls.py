"""The controls of the Weidlich-Haag model, and the edits that they make."""

from collections.abc import Mapping

from socialfield.models import controls as c
from socialfield.models.choices.scenario import SHARE
from socialfield.models.controls import reshaped
from socialfield.models.weidlich_haag.scenario import COUPLING, WeidlichHaagScenario
from socialfield.scenario.labels import parameter_labels

_MOST_FRAMES = 601  # with timed changes, each frame carries a whole portrait


def started_at(scenario: WeidlichHaagScenario, place: Mapping[str, float]) -> WeidlichHaagScenario:
    """Start at a place in the phase portrait."""
    keys = "xy"[: len(scenario.groups)]
    return scenario.starting_at([round(min(max(place[key], 0), 1), 3) for key in keys])


def with_group(scenario: WeidlichHaagScenario) -> WeidlichHaagScenario:
    """One more group, which has no preferences and is coupled to nobody."""
    count = len(scenario.choices)
    newcomer = {"preferences": [0] * count, "start": [round(1 / count, 3)] * count}
    coupling = [[*row, 0] for row in scenario.coupling] + [[0] * (len(scenario.groups) + 1)]
    groups = [*scenario.model_dump()["groups"], newcomer]
    return reshaped(scenario, groups=groups, coupling=coupling)


def without_last_group(scenario: WeidlichHaagScenario) -> WeidlichHaagScenario:
    """One group fewer."""
    coupling = [row[:-1] for row in scenario.coupling[:-1]]
    groups = scenario.model_dump()["groups"][:-1]
    return reshaped(scenario, groups=groups, coupling=coupling, diagram="kappa11")


def _forces(scenario: WeidlichHaagScenario) -> list[c.Control]:
    """The couplings and the preferences. Of two choices, one preference says it all."""
    names, count = scenario.names, len(scenario.labels)
    shown = range(1 if count == 2 else min(count, c.MOST_EDITABLE))
    coupling: c.Control = c.group_matrix(scenario, "kappa", "to")
    if len(names) == 1:
        coupling = c.parameter_row(scenario, "kappa11", 0, "κ", "Social pressure")
    hint = c.Hint("above 0 conforms; below 0 opposes", COUPLING.help)
    return [
        c.Section("Coupling", [coupling], aside=hint),
        *(
            c.Section(f"Preference of {name}", [_preference(scenario, a, x) for x in shown], a)
            for a, name in enumerate(names)
        ),
    ]


def _preference(scenario: WeidlichHaagScenario, a: int, x: int) -> c.Row:
    return c.parameter_row(scenario, f"delta{a + 1}_{x + 1}", a, "δ", f"For {scenario.labels[x]}")


def _groups(scenario: WeidlichHaagScenario) -> list[c.Control]:
    sections: list[c.Control] = []
    for a, group in enumerate(scenario.groups):
        rows = [c.name_row(a, group.name), c.parameter_row(scenario, f"spontaneous{a + 1}", a)]
        if len(scenario.labels) == 2:
            rows.append(_preference(scenario, a, 1))
        if group.start:
            rows += c.start_rows(scenario, a, scenario.labels[: c.MOST_EDITABLE], SHARE)
        sections.append(c.Section(scenario.names[a], rows, a))
    return sections


def _main(scenario: WeidlichHaagScenario) -> list[c.Control]:
    if not scenario.is_planar:
        return _forces(scenario)
    options = parameter_labels(scenario)
    along = c.Menu("Parameter of the diagram", scenario.diagram, options, ("diagram",))
    row = c.Row("Diagram along", "The parameter of the bifurcation diagram.", along)
    hint = c.Hint("a click in the portrait sets the start")
    return [*_forces(scenario), c.Section("Plots", [row], aside=hint)]


def _more(scenario: WeidlichHaagScenario) -> list[c.Control]:
    regroup = c.add_group_button(scenario)
    if len(scenario.groups) > 1:
        regroup = c.Button("Remove the last group", "remove-group", icon="close")
    choices = c.Section("Choices", c.choice_name_rows(scenario.choices[: c.MOST_EDITABLE]))
    return [*_groups(scenario), regroup, choices, *c.run_settings(scenario)]


WEIDLICH_HAAG_CONTROLS = c.Controls[WeidlichHaagScenario](
    "The general model with spontaneous changes alone: the utility of a choice is the preference δ "
    "for it, plus the coupling κ to each group times its share there.",
    _main,
    _more,
    {
        "start": started_at,
        "add-group": lambda scenario, _: with_group(scenario),
        "remove-group": lambda scenario, _: without_last_group(scenario),
    },
    most_frames=lambda scenario: _MOST_FRAMES if scenario.is_planar else None,
    map_main=_forces,
    map_more=lambda scenario: [*_groups(scenario), *c.run_settings(scenario)],
)
