"""Give a scenario on the line other groups, another start, or a duration that fits."""

from collections.abc import Mapping
from typing import Any

from socialfield.models.line.duration import duration_of
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.parameters import parameters

_PLACES = [step / 20 for step in range(2, 19)]


def with_group(scenario: LineScenario) -> LineScenario:
    """One more group, which prefers the emptiest place, and likes and is liked by all."""

    def room(x: float) -> float:
        return round(min(abs(group.preferred - x) for group in scenario.groups), 9)

    newcomer = {"preferred": max(_PLACES, key=room), "indifference": 6}
    sympathy = [*([*row, 1] for row in scenario.sympathy), [1] * (len(scenario.groups) + 1)]
    return scenario.with_values(groups=[*scenario.groups, newcomer], sympathy=sympathy)


def without_group(scenario: LineScenario, gone: int) -> LineScenario:
    """Timed changes follow the other groups to their new numbers."""
    kept = list(range(len(scenario.groups)))
    kept.remove(gone)
    old = {parameter.path: name for name, parameter in scenario.parameters.items()}
    renamed = {
        old[tuple(kept[key] if isinstance(key, int) else key for key in parameter.path)]: name
        for name, parameter in parameters(len(kept)).items()
    }
    changes = [
        {"at": change.at, "set": values}
        for change in scenario.changes
        if (values := {renamed[name]: it for name, it in change.set.items() if name in renamed})
    ]
    return scenario.with_values(
        groups=[scenario.groups[a] for a in kept],
        sympathy=[[scenario.sympathy[a][b] for b in kept] for a in kept],
        changes=changes,
    )


def with_start_shape(scenario: LineScenario, chosen: tuple[int, str]) -> LineScenario:
    """A group's start with the defaults of another shape. A drawing begins level."""
    a, shape = chosen
    groups = scenario.model_dump()["groups"]
    groups[a]["start"] = {"shape": shape} | ({"values": [1, 1]} if shape == "drawn" else {})
    return scenario.with_values(groups=groups)


def with_auto_duration(scenario: LineScenario, on: bool) -> LineScenario:
    """Switched off, the duration stays what it came to."""
    return scenario.with_values(duration="auto" if on else duration_of(scenario))


def following(scenario: LineScenario, dot: Mapping[str, Any]) -> LineScenario:
    """Follow the person whose dot was pressed."""
    return scenario.with_values(followed=dot["index"] + 1)
