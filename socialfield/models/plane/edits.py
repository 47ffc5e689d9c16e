"""Move a preferred position in the plane, and add or remove a group."""

from collections.abc import Mapping
from typing import Any

from socialfield.models.plane.scenario import PlaneScenario
from socialfield.scenario import quantities as q
from socialfield.scenario.reshaping import reshaped


def preferring(scenario: PlaneScenario, point: Mapping[str, Any]) -> PlaneScenario:
    """Move a preferred position to the pointer, in the steps of its sliders."""
    a = range(len(scenario.groups)).index(point["index"])
    place = [round(min(max(point[key], q.PREFERRED.low), q.PREFERRED.high), 2) for key in "xy"]
    return scenario.with_values(**{f"x{a + 1}_{i + 1}": x for i, x in enumerate(place)})


def with_group(scenario: PlaneScenario) -> PlaneScenario:
    """One more group, which likes and is liked by all, and prefers a place of its own."""
    count = len(scenario.groups)
    place = [(0.2, 0.5, 0.85)[(count + i * (1 + count // 3)) % 3] for i in range(4)]
    newcomer = {"preferred": place[: scenario.dimensions], "indifference": 8}
    sympathy = [*([*row, 1] for row in scenario.sympathy), [1] * (count + 1)]
    return reshaped(scenario, groups=[*scenario.groups, newcomer], sympathy=sympathy)


def without_last_group(scenario: PlaneScenario) -> PlaneScenario:
    """One group fewer."""
    sympathy = [row[:-1] for row in scenario.sympathy[:-1]]
    return reshaped(scenario, groups=scenario.groups[:-1], sympathy=sympathy)
