"""Split a scenario into segments at its timed changes."""

from collections.abc import Mapping
from typing import Any, Generic, NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.scenario.base import Kind, Scenario
from socialfield.scenario.parameters import Path


class Segment(NamedTuple, Generic[Kind]):
    """From `start` on, the parameters are those of `scenario`."""

    start: float
    scenario: Kind


def segments(scenario: Kind) -> list[Segment[Kind]]:
    """The segments in order of time. Of two changes at one time, the one listed later wins."""
    if not scenario.changes:
        return [Segment(0.0, scenario)]
    current = scenario.model_copy(update={"changes": ()})
    by_start = {0.0: current}
    for change in sorted(scenario.changes, key=lambda change: change.at):
        current = by_start[change.at] = with_checked_values(current, change.set)
    return [Segment(*item) for item in by_start.items()]


def with_checked_values(scenario: Kind, values: Mapping[str, float]) -> Kind:
    """As `with_values`, for parameters known to be within their limits. It spares validation."""

    def replaced(part: Any, path: Path, value: float) -> Any:
        if not path:
            return value
        if isinstance(key := path[0], int):
            return (*part[:key], replaced(part[key], path[1:], value), *part[key + 1 :])
        return part.model_copy(update={key: replaced(getattr(part, key), path[1:], value)})

    for name, value in values.items():
        scenario = replaced(scenario, scenario.parameter(name).path, value)
    return scenario


def last_segment(scenario: Kind, end: float) -> Segment[Kind]:
    """The last segment that has any effect on a run until `end`."""
    return [segment for segment in segments(scenario) if segment.start < end][-1]


def in_force(scenario: Kind, time: float) -> Kind:
    """The parameters at a time. A change at that very time counts."""
    return [each for start, each in segments(scenario) if start <= time][-1]


def frame_times(scenario: Scenario) -> Floats:
    """The times of the frames, for a scenario with a fixed duration."""
    return np.linspace(0.0, float(scenario.duration), scenario.frames)


def segment_of_frames(scenario: Kind, t: Floats) -> tuple[list[Kind], Integers]:
    """The parameters of each segment, and for each of the times the index of those in force."""
    starts, scenarios = zip(*segments(scenario), strict=True)
    return list(scenarios), np.array(starts).searchsorted(t, "right") - 1


def frames_by_segment(scenario: Kind, t: Floats, frames: Floats) -> list[tuple[Kind, Floats]]:
    """The parameters of each segment that has frames, with those frames."""
    if not scenario.changes:
        return [(scenario, frames)]
    scenarios, index = segment_of_frames(scenario, t)
    pieces = np.split(frames, index.searchsorted(range(1, len(scenarios))))
    return [pair for pair in zip(scenarios, pieces, strict=True) if len(pair[1])]
