"""Give a scenario on labelled choices another number of groups or choices."""

from typing import Any, TypeVar

from socialfield.models.choices.scenario import ChoiceScenario, GravityScenario
from socialfield.scenario.reshaping import reshaped

Distant = TypeVar("Distant", ChoiceScenario, GravityScenario)

_PER_CHOICE = ("utilities", "interaction_utilities", "start")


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
