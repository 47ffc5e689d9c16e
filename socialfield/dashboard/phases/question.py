"""The map that the Phases page asks for: its link, its opening, and the edits of its axes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from socialfield.dashboard.server.api import servable
from socialfield.errors import ScenarioError
from socialfield.formats.links import from_token
from socialfield.formats.presets import preset
from socialfield.models.sweeping import Span, value_of
from socialfield.phases.cells import sweeps_of
from socialfield.phases.maps import (
    Window,
    checked_span,
    first_span,
    first_window,
    maps_of,
    ready_maps,
    window_of,
)
from socialfield.scenario.base import Scenario
from socialfield.wording import quoted, unknown

LINK_VERSION = "1"
MOMENTS = {"long-time": "Long-time limit", "end": "End of the run"}
AXES = ("across", "up")


@dataclass(frozen=True)
class Question:
    """A map: its window, what colours it, and the moment that it shows.

    The scenario's own values of the two axes place the marker.
    """

    window: Window
    colour: str = "regime"
    moment: str = "long-time"

    def __post_init__(self) -> None:
        for key, known in ("colour", self.colours), ("moment", MOMENTS):
            if (value := getattr(self, key)) not in known:
                raise ScenarioError(unknown(key, value, known))

    @property
    def colours(self) -> dict[str, str]:
        """The titles of all that can colour this kind of scenario."""
        measures = sweeps_of(self.window.scenario).measures
        return {"regime": "Outcome"} | {key: measure.title for key, measure in measures.items()}

    @property
    def long_time(self) -> bool:
        return self.moment == "long-time"

    def check_moment(self) -> None:
        """Raise `SimulationError` or `ScenarioError` for a long-time limit that cannot be had."""
        if self.long_time:
            sweeps_of(self.window.scenario).check_long_time(self.window.scenario, {})

    def options(self) -> dict[str, str]:
        """The parts of its link, but for the scenario."""
        spans = (
            f"{span.name}_{float(span.low)!r}_{float(span.high)!r}" for span in self.window.spans
        )
        axes = dict(zip(AXES, spans, strict=True))
        return {"v": LINK_VERSION, **axes, "colour": self.colour, "moment": self.moment}


def mappable(scenario: Scenario) -> Scenario:
    """The same scenario, if the page can map it."""
    maps_of(servable(scenario), "The Phases page")
    return scenario


def read_question(scenario: Scenario, options: Mapping[str, Any]) -> Question:
    """Validate a scenario with what `Question.options` gives."""
    mappable(scenario)
    spans = (_read_span(scenario, str(options.get(key, ""))) for key in AXES)
    settings = {key: str(options[key]) for key in ("colour", "moment") if key in options}
    return Question(Window(scenario, *spans), **settings)


def from_query(query: Mapping[str, str]) -> Question:
    """Read a map's link."""
    if query["v"] != LINK_VERSION:
        raise ScenarioError(
            f"The map's version must be {LINK_VERSION}, not {quoted(query['v'])}. "
            "A link from a newer socialfield needs that release."
        )
    return read_question(from_token(query.get("s", "")), query)


def ready_question(name: str) -> Question | None:
    """That of a ready-made map, if there is one of this name."""
    ready = ready_maps().get(name)
    return Question(window_of(ready)) if ready else None


def opening(query: Mapping[str, str]) -> tuple[Question, str | None]:
    """For a map's link, the Lab's, or `?map=<name>`: the question, and its ready-made map."""
    maps = ready_maps()
    name = query.get("map") if query.get("map") in maps else None
    if "v" in query:
        return from_query(query), name
    if "s" not in query:
        name = name or next(iter(maps))
        return Question(window_of(maps[name])), name
    scenario = mappable(from_token(query["s"]))
    for name, ready in maps.items():
        if scenario in (window_of(ready).scenario, preset(ready.preset)):
            window = Window(scenario, ready.across, ready.up)
            # The story of a ready-made map holds only if the cells are the same.
            return Question(window), name if window.corner == window_of(ready).corner else None
    return Question(first_window(scenario), moment="end"), None


def with_axis(window: Window, key: str, name: str, low: object, high: object) -> Window:
    """The window after the controls of the axis `key` came to hold these values."""
    span: Span = getattr(window, key)
    if name != span.name:
        if name in window.names:
            return replace(window, across=window.up, up=window.across)
        return with_span(window, key, first_span(window.scenario, name))
    # An end that is typed beyond the other takes that along, so that either can be typed first.
    if isinstance(low, int | float) and isinstance(high, int | float) and low >= high:
        limits, width = window.scenario.parameter(name).quantity, span.high - span.low
        if high == span.high:
            high = min(round(low + width, 12), limits.high)
        elif low == span.low:
            low = max(round(high - width, 12), limits.low)
    return with_span(window, key, checked_span(window.scenario, name, low, high))


def with_span(window: Window, key: str, span: Span) -> Window:
    """Another span for the axis `key`. A marker that would be off the map moves to its middle."""
    scenario = window.scenario
    if span != getattr(window, key) and not span.low <= value_of(scenario, span.name) <= span.high:
        scenario = scenario.with_values(**{span.name: round((span.low + span.high) / 2, 12)})
    return Window(scenario, *(span if it == key else getattr(window, it) for it in AXES))


def _read_span(scenario: Scenario, text: str) -> Span:
    try:
        name, *ends = text.rsplit("_", 2)
        low, high = map(float, ends)
    except ValueError:
        raise ScenarioError(f"An axis in a link reads like L1_3_12, not {quoted(text)}.") from None
    return checked_span(scenario, name, low, high)
