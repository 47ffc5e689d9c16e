"""Split a scenario into segments at its timed changes."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, Generic, NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.scenario.base import Change, Kind, Scenario
from socialfield.scenario.parameters import Path, value_at


class Segment(NamedTuple, Generic[Kind]):
    """From `start` on, the parameters are those of `scenario`, whose changes are its ramps."""

    start: float
    scenario: Kind


def segments(scenario: Kind) -> list[Segment[Kind]]:
    """The segments in order of time. Of two changes at one time, the one listed later wins."""
    if not scenario.changes:
        return [Segment(0.0, scenario)]
    ordered = sorted(scenario.changes, key=lambda change: change.at)
    times = {0.0, *(it.at for it in ordered), *(it.at + it.over for it in ordered)}
    current, found = scenario.model_copy(update={"changes": ()}), list[Segment[Kind]]()
    ramps: dict[str, tuple[float, float]] = {}  # for each symbol, when it arrives and where
    for now in sorted(times):
        due = [change for change in ordered if change.at == now]
        arrived = {name: goal for name, (end, goal) in ramps.items() if end <= now}
        if found and not (due or arrived):  # the end of a ramp that a later change cut short
            continue
        current = with_checked_values(_moved_on(current, now), arrived)
        ramps = {name: ramp for name, ramp in ramps.items() if name not in arrived}
        for change in due:
            ramps = {name: ramp for name, ramp in ramps.items() if name not in change.set}
            if now + change.over > now:
                current = current._spelled_out(change.set)
                ramps |= {name: (now + change.over, goal) for name, goal in change.set.items()}
            else:
                current = with_checked_values(current, change.set)
        if ramps:
            under_way = [Change(at=now, over=e - now, set={k: v}) for k, (e, v) in ramps.items()]
            current = current.model_copy(update={"changes": tuple(under_way)})
        found.append(Segment(now, current))
    return found


def _ramped_values(segment: Scenario, t: Any) -> dict[str, Any]:
    data, values = segment.model_dump(), {}
    for ramp in segment.changes:
        ((name, goal),) = ramp.set.items()
        first, part = value_at(data, segment.parameter(name).path), (t - ramp.at) / ramp.over
        # Rounding must not carry a value past its goal, which may be one of its limits.
        values[name] = np.clip(first + part * (goal - first), min(first, goal), max(first, goal))
    return values


def _moved_on(segment: Kind, time: float) -> Kind:
    """A segment's parameters at a time within it."""
    if not segment.changes:
        return segment
    values = {name: float(value) for name, value in _ramped_values(segment, time).items()}
    return with_checked_values(segment, values).model_copy(update={"changes": ()})


def along(segment: Kind, t: Floats) -> Kind:
    """A segment in which each parameter is an array of its values at the times `t`.

    Formulas that are written for numbers then take all times at once. It is not valid otherwise.
    """
    data, zeros = segment.model_dump(), np.zeros(t.shape)
    values = {name: value_at(data, it.path) + zeros for name, it in segment.parameters.items()}
    return with_checked_values(segment, values | _ramped_values(segment, t))


def with_checked_values(scenario: Kind, values: Mapping[str, Any]) -> Kind:
    """As `with_values`, for parameters known to be within their limits. It spares validation."""
    known = scenario.parameters
    paths = {(known.get(name) or scenario.parameter(name)).path: it for name, it in values.items()}
    changed: Kind = _replaced(scenario._spelled_out(values), paths)
    return changed


def _replaced(part: Any, values: Mapping[Path, Any]) -> Any:
    if () in values:
        return values[()]
    by_key: dict[Any, dict[Path, Any]] = defaultdict(dict)
    for (key, *rest), value in values.items():
        by_key["own_parameters" if key == "parameters" else key][tuple(rest)] = value
    if isinstance(part, tuple):
        return tuple(_replaced(it, by_key[k]) if k in by_key else it for k, it in enumerate(part))
    if isinstance(part, dict):
        return part | {key: own[()] for key, own in by_key.items()}
    return part.model_copy(update={k: _replaced(getattr(part, k), it) for k, it in by_key.items()})


def last_segment(scenario: Kind, end: float) -> Segment[Kind]:
    """The last segment that has any effect on a run until `end`."""
    return [segment for segment in segments(scenario) if segment.start < end][-1]


def in_force(scenario: Kind, time: float) -> Kind:
    """The parameters at a time. A change at that very time counts."""
    return _moved_on([each for start, each in segments(scenario) if start <= time][-1], time)


def at_the_end(scenario: Kind, end: float) -> Segment[Kind]:
    """As `last_segment`, with any ramp's value at `end`."""
    start, segment = last_segment(scenario, end)
    return Segment(start, _moved_on(segment, end))


def frame_times(scenario: Scenario, given: Floats | None = None) -> Floats:
    """The times of the frames, for a fixed duration. Given ones ascend from 0 to that."""
    return np.linspace(0.0, float(scenario.duration), scenario.frames) if given is None else given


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
