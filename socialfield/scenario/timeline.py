"""Split a scenario at its timed changes."""

from typing import Generic, NamedTuple

from socialfield.scenario.base import Kind


class Segment(NamedTuple, Generic[Kind]):
    """From `start` on, the parameters are those of `scenario`."""

    start: float
    scenario: Kind


def segments(scenario: Kind) -> list[Segment[Kind]]:
    """The segments in order of time. Of two changes at one time, the one listed later wins."""
    if not scenario.changes:
        return [Segment(0.0, scenario)]
    current = scenario.with_values(changes=[])
    by_start = {0.0: current}
    for change in sorted(scenario.changes, key=lambda change: change.at):
        current = by_start[change.at] = current.with_values(**change.set)
    return [Segment(*item) for item in by_start.items()]


def last_segment(scenario: Kind, end: float) -> Segment[Kind]:
    """The last stage that has any effect on a run until `end`."""
    return [stage for stage in segments(scenario) if stage.start < end][-1]
