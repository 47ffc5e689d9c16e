"""Compare a run with a pinned one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from socialfield.arrays import Floats
from socialfield.dashboard.animations.differences import differences, twins
from socialfield.dashboard.server.api import servable
from socialfield.errors import ScenarioError, SimulationError
from socialfield.figures.style import Json
from socialfield.models.line.outcome.measures import misplaced_share, on_fewer_points
from socialfield.models.line.scenario import LineScenario
from socialfield.models.result import Result
from socialfield.scenario.base import Scenario

_MOST_DIFFERENCES = 4


class Compared(NamedTuple):
    """What an animation gets from a pin."""

    words: Json
    run: Result | None  # the pinned scenario at the animation's times, if it can be drawn there
    twins: Mapping[int, int]


@dataclass(frozen=True)
class Pin:
    """A pinned scenario, with the sentence and the duration of its own run."""

    scenario: Scenario
    summary: tuple[str, str]
    duration: float | None  # None if that run failed
    run: Callable[[Scenario], Result]

    def compare(self, scenario: Scenario, result: Result) -> Compared:
        """The pinned scenario runs again for the times of `result`, so nothing is interpolated."""
        pairs, end = twins(self.scenario, scenario), float(result.t[-1])
        other, why_not = None, _obstacle(self.scenario, scenario)
        if not why_not and self.duration:
            try:
                timed = self.scenario.with_values(duration=end, frames=len(result.t))
                other = _recent(self.run, servable(timed))
            except (ScenarioError, SimulationError) as error:
                why_not = f"The pinned run cannot be drawn for these times: {error}"
        when = "" if self.duration in (None, end) else f" at its own end, t = {self.duration:g}"
        words = {
            "outcome": f"{self.summary[0]}{when}: {self.summary[1]}",
            "differences": f"{_listed(differences(self.scenario, scenario))} {why_not}".strip(),
            "apart": other and _apart(other.P, result.P, pairs),
        }
        return Compared(words, other, pairs)


# Each step of a drag asks for the same pinned run.
@lru_cache(maxsize=2)
def _recent(run: Callable[[Scenario], Result], scenario: Scenario) -> Result:
    return run(scenario)


def _obstacle(pinned: Scenario, scenario: Scenario) -> str:
    """Why the two cannot share a plot, if so."""
    if pinned.model != scenario.model:
        return "The two cannot share a plot."
    if isinstance(scenario, LineScenario):
        return ""
    if not (hasattr(pinned, "labels") and hasattr(scenario, "labels")):
        return "This model's plots have no room for a second run."
    return "" if pinned.labels == scenario.labels else "The two cannot share a plot."


def _listed(phrases: list[str]) -> str:
    if not phrases:
        return "Now change something, and compare."
    if len(phrases) > _MOST_DIFFERENCES + 1:
        phrases = [*phrases[:_MOST_DIFFERENCES], f"and {len(phrases) - _MOST_DIFFERENCES} more"]
    return f"Changed: {'; '.join(phrases)}."


def _apart(pinned: Floats, present: Floats, pairs: Mapping[int, int]) -> Floats:
    """For each frame, over the groups that both have, on the coarser grid."""
    points = min(pinned.shape[-1], present.shape[-1])
    both = pinned[:, list(pairs)], present[:, list(pairs.values())]
    shares = misplaced_share(*(on_fewer_points(P, points) for P in both))
    largest: Floats = shares.max(axis=1).round(5)
    return largest
