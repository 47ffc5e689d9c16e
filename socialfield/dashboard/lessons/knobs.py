"""The numbers of a scenario that a step can set, and can hand to the student."""

from collections.abc import Mapping
from typing import NamedTuple

from socialfield.models.line.scenario import LineScenario
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.parameters import Path, put

_SETTINGS = {"duration": q.DURATION, "memory": q.MEMORY, "seed": q.SEED}


class Knob(NamedTuple):
    """One number, which goes to each of these places in the scenario."""

    label: str
    quantity: q.Quantity
    paths: tuple[Path, ...]


def knobs_of(scenario: Scenario) -> dict[str, Knob]:
    """By the names that a lesson gives them."""
    knobs = {
        name: Knob(parameter_label(each, scenario.names), each.quantity, (each.path,))
        for name, each in scenario.parameters.items()
    }
    for key, quantity in _SETTINGS.items():
        if key in type(scenario).model_fields:
            knobs[key] = Knob(quantity.label, quantity, ((key,),))
    if isinstance(scenario, LineScenario):
        paths = tuple(("groups", a, "individuals") for a in range(len(scenario.groups)))
        knobs["individuals"] = Knob("People in each group", q.INDIVIDUALS, paths)
    return knobs


def with_settings(scenario: Scenario, settings: Mapping[str, object]) -> Scenario:
    """As `with_values`, but `individuals` sets the size of every group."""
    if "individuals" not in settings or not isinstance(scenario, LineScenario):
        return scenario.with_values(**settings)
    others = {name: value for name, value in settings.items() if name != "individuals"}
    scenario = scenario.with_values(**others)
    data = scenario.model_dump(mode="json")
    for path in knobs_of(scenario)["individuals"].paths:
        put(data, path, settings["individuals"])
    return scenario.from_data(data)
