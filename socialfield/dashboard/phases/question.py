"""What the Phases page asks about, as it stands in a request and in the page's address."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from socialfield.dashboard.service import servable
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.formats.links import from_token, to_token
from socialfield.models.registry import from_mapping
from socialfield.phases.cells import sweeps_of
from socialfield.phases.maps import Window, maps_of, read_span, ready_maps, window_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.wording import quoted, unknown

LINK_VERSION = "1"
MOMENTS = {"long-time": "Long-time limit", "end": "End of the run"}


@dataclass(frozen=True)
class Question:
    """A map: its window, what colours it, and the moment that it shows."""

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
        return {"regime": "Outcome"} | {key: measures[key].title for key in measures}

    @property
    def long_time(self) -> bool:
        return self.moment == "long-time"

    def as_data(self) -> Json:
        """The type `Question` of assets/js/phases/phases.js."""
        return {
            "scenario": self.window.scenario.model_dump(),
            "across": asdict(self.window.across),
            "up": asdict(self.window.up),
            "colour": self.colour,
            "moment": self.moment,
        }

    def as_query(self) -> dict[str, str]:
        """The parts of a link."""
        spans = {"across": self.window.across, "up": self.window.up}
        return {
            "v": LINK_VERSION,
            **{key: f"{span.name}_{span.low!r}_{span.high!r}" for key, span in spans.items()},
            "colour": self.colour,
            "moment": self.moment,
            "s": to_token(self.window.scenario),
        }


def mappable(scenario: Scenario) -> Scenario:
    """The same scenario, if the page can map it."""
    maps_of(servable(scenario), "The Phases page")
    return scenario


def ready_question(name: str) -> Question | None:
    """That of a ready-made map, if there is one of this name."""
    ready = ready_maps().get(name)
    return Question(window_of(ready)) if ready else None


def from_data(data: Mapping[str, Any]) -> Question:
    """Validate what `Question.as_data` gives."""
    scenario = mappable(from_mapping(data.get("scenario")))
    spans = (read_span(data.get(key), scenario) for key in ("across", "up"))
    settings = {key: str(data[key]) for key in ("colour", "moment") if key in data}
    return Question(Window(scenario, *spans), **settings)


def from_query(query: Mapping[str, str]) -> Question:
    """Validate what `Question.as_query` gives."""
    if query["v"] != LINK_VERSION:
        raise ScenarioError(
            f"The map's version must be {LINK_VERSION}, not {quoted(query['v'])}. "
            "A link from a newer socialfield needs that release."
        )
    spans = {key: _span_data(query.get(key, "")) for key in ("across", "up")}
    return from_data({**query, **spans, "scenario": from_token(query.get("s", "")).model_dump()})


def _span_data(text: str) -> Json:
    try:
        name, low, high = text.rsplit("_", 2)
        return {"name": name, "low": float(low), "high": float(high)}
    except ValueError:
        raise ScenarioError(f"An axis in a link reads like L1_3_12, not {quoted(text)}.") from None
