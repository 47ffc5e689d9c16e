"""Split a scenario at its timed changes."""

from typing import NamedTuple

from socialfield.scenario.schema import Scenario


class Stage(NamedTuple):
    """From `start` on, the parameters are those of `scenario`."""

    start: float
    scenario: Scenario


def stages(scenario: Scenario) -> list[Stage]:
    """The stages in order of time. Of two changes at one time, the one listed later wins."""
    if not scenario.changes:
        return [Stage(0.0, scenario)]
    current = scenario.with_values(changes=[])
    by_start = {0.0: current}
    for change in sorted(scenario.changes, key=lambda change: change.at):
        current = by_start[change.at] = current.with_values(**change.set)
    return [Stage(*item) for item in by_start.items()]


def last_stage(scenario: Scenario, end: float) -> Stage:
    """The last stage that has any effect on a run until `end`."""
    return [stage for stage in stages(scenario) if stage.start < end][-1]
