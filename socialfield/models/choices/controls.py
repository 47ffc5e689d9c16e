"""The controls of labelled choices, logistic growth and gravity, and the edits that they make."""

from dataclasses import replace
from typing import Any, TypeVar

from socialfield.models import controls as c
from socialfield.models.choices.scenario import (
    ADOPTERS,
    DISTANCE,
    NEAREST,
    SHARE,
    ChoiceScenario,
    GravityScenario,
    LabelledScenario,
    LogisticScenario,
)
from socialfield.models.controls import reshaped
from socialfield.models.sympathy import sympathy_captions, sympathy_section, with_process

Distant = TypeVar("Distant", ChoiceScenario, GravityScenario)

_PER_CHOICE = ("utilities", "interaction_utilities", "start")

_APART = replace(DISTANCE, low=NEAREST)  # only the distance to itself may be 0
_MOST_IN_A_GRID = 6  # choices


def with_group(scenario: ChoiceScenario) -> ChoiceScenario:
    """One more group, which has no tastes, and likes and is liked by all."""
    count = len(scenario.labels)
    newcomer = {"utilities": [0] * count, "start": [1] * count}
    sympathy = [[*row, 1] for row in scenario.sympathy]
    sympathy.append([1] * len(sympathy[0]))
    return reshaped(scenario, groups=[*_groups(scenario), newcomer], sympathy=sympathy)


def without_group(scenario: ChoiceScenario, gone: int) -> ChoiceScenario:
    """The others keep the names that they went by."""
    groups = [g | {"name": name} for g, name in zip(_groups(scenario), scenario.names, strict=True)]
    sympathy = [list(row) for row in scenario.sympathy]
    for row in sympathy:
        del row[gone]
    del sympathy[gone], groups[gone]
    return reshaped(scenario, groups=groups, sympathy=sympathy)


def with_choice(scenario: ChoiceScenario) -> ChoiceScenario:
    """One more choice, of utility 0 and distance 1, that a few people start with."""
    groups, count = _groups(scenario), len(scenario.choices)
    for group in groups:
        for key in filter(group.get, _PER_CHOICE):
            group[key].append(round(0.1 * max(group[key]), 6) if key == "start" else 0)
    distances = scenario.distances and [
        *([*row, 1] for row in scenario.distances),
        [1] * count + [0],
    ]
    return reshaped(scenario, choices=[*scenario.choices, ""], groups=groups, distances=distances)


def without_last_choice(scenario: ChoiceScenario) -> ChoiceScenario:
    """One choice fewer."""
    groups = _groups(scenario)
    for group in groups:
        for key in filter(group.get, _PER_CHOICE):
            group[key].pop()
    distances = scenario.distances and [row[:-1] for row in scenario.distances[:-1]]
    return reshaped(scenario, choices=scenario.choices[:-1], groups=groups, distances=distances)


def with_utilities_toggled(scenario: ChoiceScenario, a: int) -> ChoiceScenario:
    """Give a group utilities of their own for meetings, or take those away."""
    groups = _groups(scenario)
    own = None if groups[a]["interaction_utilities"] else groups[a]["utilities"]
    groups[a]["interaction_utilities"] = own
    return reshaped(scenario, groups=groups)


def with_distances(scenario: Distant) -> Distant:
    """The same run, with its distances written out."""
    choices = range(len(scenario.labels))
    ones = [[int(x != y) for y in choices] for x in choices]
    return scenario.with_values(distances=scenario.distances or ones)


def _groups(scenario: ChoiceScenario) -> list[dict[str, Any]]:
    return [group.model_dump(mode="json") for group in scenario.groups]


def _utility_rows(scenario: LabelledScenario, prefix: str, group: int) -> list[c.Row]:
    return [
        c.parameter_row(scenario, f"{prefix}{x + 1}", group, words=label)
        for x, label in enumerate(scenario.labels[: c.MOST_EDITABLE])
    ]


def _tastes(scenario: ChoiceScenario) -> list[c.Control]:
    return [
        *(
            c.Section(f"Utilities of {name}", _utility_rows(scenario, f"U{a + 1}_", a), a)
            for a, name in enumerate(scenario.names)
        ),
        sympathy_section(scenario),
    ]


def _habits(scenario: ChoiceScenario, a: int) -> c.Section:
    group = scenario.groups[a]
    differ = group.interaction_utilities is not None
    rows: list[c.Control] = [
        c.name_row(a, group.name),
        *c.rate_rows(scenario, a),
        *c.start_rows(
            scenario, a, scenario.labels[: c.MOST_EDITABLE] if group.start else (), SHARE
        ),
        c.Button(f"{'Same' if differ else 'Other'} utilities in meetings", "split", a),
        *(_utility_rows(scenario, f"I{a + 1}_", a) if differ else ()),
    ]
    return c.Section(scenario.names[a], rows, a, c.remove_group_button(scenario, a))


def _choice_list(scenario: ChoiceScenario) -> list[c.Control]:
    count = len(scenario.labels)
    if count > c.MOST_EDITABLE:
        return []
    rows: list[c.Control] = [
        *c.choice_name_rows(scenario.choices),
        c.Button("Add a choice", "add-choice", icon="plus", disabled=count == c.MOST_EDITABLE),
        c.Button("Remove the last choice", "remove-choice", icon="close", disabled=count == 2),
    ]
    return [c.Section("Choices", rows), *_distances(scenario)]


def _distances(scenario: ChoiceScenario | GravityScenario) -> list[c.Control]:
    """A box for each pair: in a triangle, or if that is too wide in a folded list a choice."""
    labels, count = scenario.labels, len(scenario.labels)
    if count > c.MOST_EDITABLE:
        return []
    if not scenario.distances:
        button = c.Button("Edit the distances", "distances")
        return [c.Section("Distances", [button], aside=c.Hint("all are 1"))]

    def box(x: int, y: int) -> c.Number:
        label = f"Distance between {labels[x]} and {labels[y]}"
        return c.Number(label, ("distances", x, y), _APART, copies=(("distances", y, x),))

    def fold(y: int) -> c.Section:
        rows = [c.Row(labels[x], DISTANCE.help, box(x, y)) for x in range(y + 1, count)]
        return c.Section(f"From {labels[y]}", rows, folded=True)

    firsts = range(count - 1)
    items: list[c.Control] = [fold(y) for y in firsts]
    if count <= _MOST_IN_A_GRID:
        cells = [[box(x, y) if y < x else None for y in firsts] for x in range(1, count)]
        items = [c.Matrix(labels[1:], labels[:-1], cells)]
    return [c.Section("Distances", items, aside=c.Hint("the same both ways"))]


def _more(scenario: ChoiceScenario) -> list[c.Control]:
    return [
        *(_habits(scenario, a) for a in range(len(scenario.groups))),
        c.add_group_button(scenario),
        *_choice_list(scenario),
        *c.run_settings(scenario),
    ]


def _habit(scenario: LogisticScenario) -> list[c.Control]:
    rates = [c.parameter_row(scenario, name) for name in scenario.parameters]
    return [c.Section("The habit", [*rates, c.setting_row("start", ADOPTERS)])]


CHOICES_CONTROLS = c.Controls[ChoiceScenario](
    "The general model itself, with named behaviours in place of a scale of opinions.",
    _tastes,
    _more,
    {
        "add-group": lambda scenario, _: with_group(scenario),
        "remove-group": without_group,
        "add-choice": lambda scenario, _: with_choice(scenario),
        "remove-choice": lambda scenario, _: without_last_choice(scenario),
        "split": with_utilities_toggled,
        "distances": lambda scenario, _: with_distances(scenario),
        "process": with_process,
    },
    captions=sympathy_captions,
)
LOGISTIC_CONTROLS = c.Controls[LogisticScenario](
    "The general model with one group and two behaviours: imitation leads only to the habit, and "
    "spontaneous change only away from it.",
    _habit,
)
GRAVITY_CONTROLS = c.Controls[GravityScenario](
    "The general model with one group and imitation alone: the flow between two places is in "
    "proportion to both populations, divided by their distance.",
    lambda scenario: [
        c.Section("Utilities", _utility_rows(scenario, "U", 0)),
        c.Section("Exchange", [c.parameter_row(scenario, "rate")]),
    ],
    lambda scenario: [*_distances(scenario), *c.run_settings(scenario)],
    {"distances": lambda scenario, _: with_distances(scenario)},
)
