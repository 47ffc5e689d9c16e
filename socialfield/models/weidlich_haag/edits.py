"""Give a Weidlich-Haag scenario another start, or another number of groups."""

from collections.abc import Mapping

from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.reshaping import reshaped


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
