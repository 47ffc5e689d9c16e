"""Labelled choices, logistic growth and the gravity model on the Models page."""

from dash.development.base_component import Component

from socialfield.dashboard.models.distances import distances, with_distances
from socialfield.dashboard.models.view import (
    MOST_EDITABLE,
    ModelView,
    add_group_button,
    edit_button,
    remove_group_button,
    start_rows,
    time_rows,
)
from socialfield.dashboard.widgets.sections import (
    choice_name_rows,
    name_row,
    parameter_row,
    rate_rows,
    section,
    setting_row,
    sympathy_matrix,
)
from socialfield.figures.style import COLOURS
from socialfield.models.choices import edits
from socialfield.models.choices.scenario import (
    ADOPTERS,
    ChoiceScenario,
    GravityScenario,
    LabelledScenario,
    LogisticScenario,
)


def _utility_rows(scenario: LabelledScenario, prefix: str, colour: str) -> list[Component]:
    labels = scenario.labels[:MOST_EDITABLE]
    return [
        parameter_row(scenario, f"{prefix}{x + 1}", colour, words=label)
        for x, label in enumerate(labels)
    ]


def _tastes(scenario: ChoiceScenario) -> list[Component]:
    return [
        *(
            section(f"Utilities of {name}", _utility_rows(scenario, f"U{a + 1}_", COLOURS[a]), a)
            for a, name in enumerate(scenario.names)
        ),
        sympathy_matrix(scenario),
    ]


def _habits(scenario: ChoiceScenario, a: int) -> Component:
    name, group, colour = scenario.names[a], scenario.groups[a], COLOURS[a]
    rows = [name_row(a, group.name), *rate_rows(scenario, a)]
    rows += start_rows(scenario, a, scenario.labels[:MOST_EDITABLE] if group.start else ())
    differ = group.interaction_utilities is not None
    rows.append(edit_button(f"{'Same' if differ else 'Other'} utilities in meetings", "split", a))
    if differ:
        rows += _utility_rows(scenario, f"I{a + 1}_", colour)
    return section(name, rows, a, remove_group_button(scenario, a))


def _choice_list(scenario: ChoiceScenario) -> list[Component]:
    count = len(scenario.labels)
    if count > MOST_EDITABLE:
        return []
    rows = choice_name_rows(scenario.choices)
    rows += [
        edit_button("Add a choice", "add-choice", picture="plus", disabled=count == MOST_EDITABLE),
        edit_button(
            "Remove the last choice", "remove-choice", picture="close", disabled=count == 2
        ),
    ]
    return [section("Choices", rows), *distances(scenario)]


def _more(scenario: ChoiceScenario) -> list[Component]:
    return [
        *(_habits(scenario, a) for a in range(len(scenario.groups))),
        add_group_button(scenario),
        *_choice_list(scenario),
        *_run_settings(scenario),
    ]


def _habit(scenario: LogisticScenario) -> list[Component]:
    rates = [parameter_row(scenario, name) for name in scenario.parameters]
    return [section("The habit", [*rates, setting_row("start", ADOPTERS)])]


def _run_settings(_scenario: LabelledScenario) -> list[Component]:
    return [section("The run", time_rows())]


CHOICES = ModelView[ChoiceScenario](
    "The general model itself, with named behaviours in place of a scale of opinions.",
    _tastes,
    _more,
    {
        "add-group": lambda scenario, _: edits.with_group(scenario),
        "remove-group": edits.without_group,
        "add-choice": lambda scenario, _: edits.with_choice(scenario),
        "remove-choice": lambda scenario, _: edits.without_last_choice(scenario),
        "split": edits.with_utilities_toggled,
        "distances": with_distances,
    },
)
LOGISTIC = ModelView[LogisticScenario](
    "The general model with one group and two behaviours: imitation leads only to the habit, and "
    "spontaneous change only away from it.",
    _habit,
    _run_settings,
)
GRAVITY = ModelView[GravityScenario](
    "The general model with one group and imitation alone: the flow between two places is in "
    "proportion to both populations, divided by their distance.",
    lambda scenario: [
        section("Utilities", _utility_rows(scenario, "U", COLOURS[0])),
        section("Exchange", [parameter_row(scenario, "rate")]),
    ],
    lambda scenario: [*distances(scenario), *_run_settings(scenario)],
    {"distances": with_distances},
)
