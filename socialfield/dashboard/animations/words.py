"""The words that go with an animation."""

from collections.abc import Sequence

from socialfield.figures.style import Json
from socialfield.formats.links import to_token
from socialfield.models.controls import dotted
from socialfield.models.idle import idle_by_segment, midway
from socialfield.models.interface import Notice
from socialfield.models.registry import model_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.parameters import value_at
from socialfield.scenario.timeline import segments, with_checked_values


def words(
    scenario: Scenario,
    summary: tuple[str, str],
    notices: Sequence[Notice],
    varied: Sequence[str] = (),
) -> Json:
    """All of an animation but its pictures. `varied` names the parameters along a map's axes."""

    def setting(name: str, value: float) -> str:
        return f"{parameter_label(scenario.parameter(name), scenario.names)} → {value:g}"

    return {
        "summary": summary,
        "notices": [notice._asdict() for notice in notices],
        "changes": [
            {
                "at": change.at,
                "over": change.over if scenario.takes_ramps else None,
                "set": change.set,
                "text": ", ".join(setting(*item) for item in change.set.items()),
                "values": {dotted(scenario.parameter(k).path): it for k, it in change.set.items()},
            }
            for change in sorted(scenario.changes, key=lambda change: change.at)
        ],
        "panel": _panel(scenario, varied),
        "time_unit": scenario.time_unit,
        "link": to_token(scenario),
    }


def _panel(scenario: Scenario, varied: Sequence[str]) -> list[Json]:
    """For each segment, the captions of the controls, why some have no effect, and its ramps."""
    model, timeline = model_of(scenario), segments(scenario)
    # Somewhere on a map, an axis is neither 0 nor 1, where rates vanish.
    typical = segments(with_checked_values(scenario, dict.fromkeys(varied, 0.5))) if varied else ()
    idle = idle_by_segment(model.idle, scenario, typical or timeline)
    return [
        {
            "at": start,
            "captions": model.controls.captions(half if start else each),
            "idle": {dotted(path): why for path, why in reasons.items()},
            "ramps": _ramps(each),
        }
        for (start, each), (_, half), reasons in zip(timeline, midway(timeline), idle, strict=True)
    ]


def _ramps(segment: Scenario) -> Json:
    """For the path of each value on its way: from where, to where, and in what time."""
    found = {}
    for ramp in segment.changes:
        ((name, goal),) = ramp.set.items()
        path = segment.parameter(name).path
        found[dotted(path)] = value_at(segment.model_dump(), path), goal, ramp.over
    return found
