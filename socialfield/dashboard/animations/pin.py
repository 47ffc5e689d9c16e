"""Compare a run with a pinned one, in numbers and in words."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from socialfield.arrays import Floats
from socialfield.dashboard.server.api import servable
from socialfield.errors import ScenarioError, SimulationError
from socialfield.figures.style import Json
from socialfield.models.line.controls import KERNELS, START_SHAPES
from socialfield.models.line.outcome.measures import misplaced_share, on_fewer_points
from socialfield.models.line.scenario import EQUATION_NAMES, LineScenario
from socialfield.models.result import Result
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.parameters import optional_parameters, put, value_at

_MOST_DIFFERENCES = 4
# The panel's words, where they differ from the keys and values of a file.
_WORDS = {
    "changes": "timed changes",
    "diagram": "parameter of the diagram",
    "edges": "edge list",
    "followed": "followed person",
    "points": "grid points",
    "start center": "start centre",
    "start shape": "start",
    "start values": "drawn start",
    "sympathy": "sympathy at first",
    "width": "start width",
}
_VALUES = {
    **EQUATION_NAMES,
    **START_SHAPES,
    "two-cliques": "two cliques",
    "edges": "edge list",
}


@dataclass(frozen=True)
class Pin:
    """A pinned scenario, with the sentence and the duration of its own run."""

    scenario: Scenario
    summary: tuple[str, str]
    duration: float | None  # None if that run failed
    run: Callable[[Scenario], Result]

    def compare(
        self, scenario: Scenario, result: Result
    ) -> tuple[Json, Result | None, dict[int, int]]:
        """The words, the pinned run if it can be drawn, and the `twins` among the groups.

        The pinned scenario runs again for the times of `result`, so nothing is interpolated.
        """
        pairs, end = twins(self.scenario, scenario), float(result.t[-1])
        other, why_not = None, _obstacle(self.scenario, scenario)
        if not why_not and self.duration:
            try:
                timed = self.scenario.with_values(duration=end, frames=len(result.t))
                other = _recent(self.run, servable(timed))
            except (ScenarioError, SimulationError) as error:
                why_not = f"The pinned run cannot be drawn for these times: {error}"
        people = _without_broadcasters(pairs, self.scenario, scenario)
        apart = _apart(other.P, result.P, people) if other and people else None
        return self.words(scenario, end, why_not) | {"apart": apart}, other, pairs

    def words(self, scenario: Scenario, end: float | None = None, remark: str = "") -> Json:
        """Its outcome, and how it differs from a scenario whose run lasts until `end`."""
        is_same_end = end is None or self.duration in (None, end)
        when = "" if is_same_end else f" at its own end, t = {self.duration:g}"
        return {
            "outcome": f"{self.summary[0]}{when}: {self.summary[1]}",
            "differences": f"{_listed(differences(self.scenario, scenario))} {remark}".strip(),
        }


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


def _without_broadcasters(pairs: dict[int, int], old: Scenario, new: Scenario) -> dict[int, int]:
    if not (isinstance(old, LineScenario) and isinstance(new, LineScenario)):
        return pairs
    return {a: b for a, b in pairs.items() if a in old.people and b in new.people}


def _apart(pinned: Floats, present: Floats, pairs: Mapping[int, int]) -> Floats:
    """For each frame, over the groups that both have, on the coarser grid."""
    points = min(pinned.shape[-1], present.shape[-1])
    both = pinned[:, list(pairs)], present[:, list(pairs.values())]
    shares = misplaced_share(*(on_fewer_points(P, points) for P in both))
    largest: Floats = shares.max(axis=1).round(5)
    return largest


def twins(old: Scenario, new: Scenario) -> dict[int, int]:
    """For each group of `old`, the one of `new` with its name. The others pair up in order."""
    named = {a: new.names.index(name) for a, name in enumerate(old.names) if name in new.names}
    left = (a for a in range(len(old.names)) if a not in named)
    free = (b for b in range(len(new.names)) if b not in named.values())
    return named | dict(zip(left, free, strict=False))


def differences(old: Scenario, new: Scenario) -> list[str]:
    """Phrases such as "Indifference of Flexible 12 → 6", with the weightiest first."""
    if old.model != new.model:
        return ["Another model"]
    if hasattr(old, "groups"):
        pairs = twins(old, new)
        phrases = [f"{name} removed" for a, name in enumerate(old.names) if a not in pairs]
        phrases += [f"{name} added" for b, name in enumerate(new.names) if b not in pairs.values()]
        names = [new.names[pairs[a]] if a in pairs else name for a, name in enumerate(old.names)]
        renamed = [f"{a} is now {b}" for a, b in zip(old.names, names, strict=True) if a != b]
        # Under the same names, the same settings have the same labels.
        groups = zip(old.groups, names, strict=True)
        update = {"groups": tuple(g.model_copy(update={"name": name}) for g, name in groups)}
        return [*phrases, *_changed(old.model_copy(update=update), new), *renamed]
    return list(_changed(old, new))


def _changed(old: Scenario, new: Scenario) -> Iterator[str]:
    before = _settings(old)
    for label, now in _settings(new).items():
        if (was := before.get(label, now)) == now:
            continue
        if isinstance(was, list) or isinstance(now, list):
            yield f"Different {label}"
        else:
            yield f"{label[0].upper()}{label[1:]} {_spelled(was)} → {_spelled(now)}"


def _settings(scenario: Scenario) -> dict[str, Any]:
    """All that a scenario holds, by plain labels."""
    data, names, settings = scenario.model_dump(mode="json"), scenario.names, {}
    for parameter in scenario.parameters.values():
        label = "parameter " * (parameter.path[0] == "parameters")
        settings[label + parameter_label(parameter, names)] = value_at(data, parameter.path)
        put(data, parameter.path, ...)  # taken: it has its label
    if isinstance(scenario, LineScenario):
        _spell_out(scenario, data, settings)
    for name, group in zip(names, data.pop("groups", ()), strict=False):
        del group["name"]
        settings |= {f"{label} of {name}": value for label, value in _flat(group)}
    if "diagram" in data:
        data["diagram"] = parameter_label(scenario.parameter(data["diagram"]), names)
    return settings | dict(_flat(data))


def _spell_out(scenario: LineScenario, data: Json, settings: dict[str, Any]) -> None:
    """Add the keys that a dump leaves out while unused. One in a list is only called different."""
    for it in optional_parameters(len(scenario.groups)).values():
        unset = 1.0 if it.path[0] == "contacts" else "shared"
        settings.setdefault(parameter_label(it, scenario.names), unset)
    data |= {"kernel": KERNELS.get(str(scenario.kernel)), "scale": [data.get("scale")]}
    for group, given in zip(data["groups"], scenario.groups, strict=True):
        group["broadcaster role"] = group.pop("broadcaster", False)
        group["utility"] = [given.utility]
        group["utility in meetings"] = [group.pop("interaction_utility", None)]
        if given.start.shape == "histogram":
            group["start counts"] = group["start"].pop("values")


def _flat(data: dict[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in data.items():
        label = above + key.replace("_", " ")
        if isinstance(value, dict):
            yield from _flat(value, f"{label} ")
        elif not _is_taken(value):
            yield _WORDS.get(label, label), value


def _is_taken(value: Any) -> bool:
    """Whether it holds parameters, which have labels of their own."""
    return any(map(_is_taken, value)) if isinstance(value, list) else value is ...


def _spelled(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "none" if value is None else _VALUES.get(value, str(value))
