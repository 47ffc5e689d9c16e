"""What the controls of the line do to a scenario."""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from socialfield.errors import ScenarioError
from socialfield.models.line.duration import duration_of
from socialfield.models.line.equations import utilities
from socialfield.models.line.own_functions import Utility, variables_of
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario import quantities as q
from socialfield.scenario.formulas.parser import fault, parse
from socialfield.scenario.parameters import optional_parameters, parameters
from socialfield.theory.spaces import UNIT
from socialfield.wording import quoted

Data = dict[str, Any]
Slot = tuple[int, str]
"""A group, and "utility" or "interaction_utility"."""

# A file holds a drawing as plain values, so it is known by their number. Every second one
# lies on the default grid.
DRAWN_POINTS = 191
_DECIMALS = 6  # imitation amplifies a utility's steps and kinks, even those of 1e-4
_ALIKE = 0.7  # of two names, as difflib measures it: "tlit" is a slip for "tilt", "h2" none for "h"
_PLACES = [step / 20 for step in range(2, 19)]


def with_group(scenario: LineScenario, **keys: object) -> LineScenario:
    """One more group, which prefers the emptiest place, and likes and is liked by all."""

    def room(x: float) -> float:
        return round(min(abs(group.preferred - x) for group in scenario.groups), 9)

    data = scenario.model_dump()
    newcomer = {"preferred": max(_PLACES, key=room), "indifference": 6} | keys
    for key in {"sympathy", "contacts"} & data.keys():
        data[key] = [*([*row, 1] for row in data[key]), [1] * (len(scenario.groups) + 1)]
    return scenario.from_data(data | {"groups": [*data["groups"], newcomer]})


def with_broadcaster(scenario: LineScenario) -> LineScenario:
    """As `with_group`, for a medium or a party."""
    return with_group(scenario, name="Broadcaster", broadcaster=True, indifference=1)


def without_group(scenario: LineScenario, gone: int) -> LineScenario:
    """Timed changes follow the other groups to their new numbers."""
    data, kept = scenario.model_dump(), list(range(len(scenario.groups)))
    kept.remove(gone)
    renamed = {name: name for name in scenario.own_parameters}
    for symbols in (parameters, optional_parameters):
        old = {it.path: name for name, it in symbols(len(scenario.groups)).items()}
        for name, it in symbols(len(kept)).items():
            renamed[old[tuple(kept[k] if isinstance(k, int) else k for k in it.path)]] = name
    for change in data["changes"]:
        change["set"] = {renamed[k]: value for k, value in change["set"].items() if k in renamed}
    for key in {"sympathy", "contacts"} & data.keys():
        data[key] = [[data[key][a][b] for b in kept] for a in kept]
    return _tidied(scenario, data | {"groups": [data["groups"][a] for a in kept]})


def _tidied(before: LineScenario, data: Data, dropped: Collection[str] = ()) -> LineScenario:
    """Drop these symbols, and the own parameters that have lost their formula, from everywhere."""
    lost = _lost_names(before, data) | {*dropped}
    own = {name: value for name, value in data.get("parameters", {}).items() if name not in lost}
    changes = [
        change | {"set": values}
        for change in data["changes"]
        if (values := {name: value for name, value in change["set"].items() if name not in lost})
    ]
    return before.from_data(data | {"parameters": own, "changes": changes})


def _lost_names(before: LineScenario, data: Data) -> set[str]:
    keys = ("utility", "interaction_utility")
    now = [group[key] for group in data["groups"] for key in keys if group.get(key) is not None]
    return _own_names(before.own_utilities) - _own_names(now)


def _own_names(given: Collection[Utility]) -> set[str]:
    return {name for utility in given for name in variables_of(utility)} - {"x", "t"}


def without_parameter(scenario: LineScenario, name: str) -> LineScenario:
    """For one that no formula has."""
    return _tidied(scenario, scenario.model_dump(), [name])


def form_of(utility: Utility | None) -> str:
    """How the panel shows a utility: "usual", "formula", "drawn" or "values"."""
    if isinstance(utility, tuple):
        return "drawn" if len(utility) == DRAWN_POINTS else "values"
    return "usual" if utility is None else "formula"


def with_utility_form(scenario: LineScenario, chosen: tuple[Slot, str]) -> LineScenario:
    """The utility in another form. Values set out from its curve, and a formula from its bell."""
    (a, key), form = chosen
    group = scenario.groups[a]
    if form == form_of(getattr(group, key)):
        return scenario
    if form == "usual":
        return _with_utility(scenario, (a, key), None)
    if form == "formula":
        bell = f"-((x - {group.preferred:g}) / {group.indifference * UNIT:g})^2 / 2"
        formula = group.utility if isinstance(group.utility, str) else bell
        return _with_utility(scenario, (a, key), formula)
    # A value for each grid point keeps the run. If they would pass for a drawing, add midpoints.
    listed = 2 * DRAWN_POINTS - 1 if scenario.points == DRAWN_POINTS else scenario.points
    points = {"drawn": DRAWN_POINTS, "values": listed}[form]
    U = utilities(scenario.model_copy(update={"points": points}), in_meetings=key != "utility")
    return _with_utility(scenario, (a, key), tuple(np.round(U[a], _DECIMALS).tolist()))


def with_formula(scenario: LineScenario, typed: tuple[Slot, str]) -> LineScenario:
    """Each new name becomes a parameter of 1, unless it looks like a slip."""
    (a, key), text = typed
    return _with_typed(scenario, (a, key), str(text))


def with_utility_values(scenario: LineScenario, typed: tuple[Slot, str]) -> LineScenario:
    """From a typed list."""
    return _with_typed(scenario, typed[0], _numbers(typed[1]))


def _with_typed(scenario: LineScenario, slot: Slot, utility: Utility) -> LineScenario:
    """A fault is told in the panel's words."""
    try:
        return _with_utility(scenario, slot, utility)
    except ScenarioError as error:
        message = re.sub("^interaction_utility", "utility in meetings", str(error))
        raise ScenarioError(message) from None


def _with_utility(scenario: LineScenario, slot: Slot, utility: Utility | None) -> LineScenario:
    (a, key), data = slot, scenario.model_dump()
    data["groups"][a][key] = utility
    try:
        names = () if utility is None else variables_of(utility)
    except ValueError:
        return scenario.from_data(data)  # it words the fault
    # Whoever types e means Euler's number, and is told to write exp.
    new = [name for name in names if name not in ("x", "t", "e", *scenario.own_parameters)]
    if isinstance(utility, str):
        _refuse_slips(utility, new, _lost_names(scenario, data), f"{key} of group {a + 1}")
    data["parameters"] = scenario.own_parameters | dict.fromkeys(new, 1.0)
    if "t" in names and scenario.duration == "auto":
        data["duration"] = duration_of(scenario)
    has_no_bell = key == "utility" and utility is not None
    return _tidied(scenario, data, [f"x{a + 1}", f"L{a + 1}"] if has_no_bell else [])


def _refuse_slips(formula: str, new: Collection[str], lost: Collection[str], subject: str) -> None:
    """Point at a new name that is like x, t, or a parameter that would go with its value."""
    meant = {name.casefold(): name for name in (*sorted(lost), "x", "t")}
    for name in new:
        if alike := difflib.get_close_matches(name.casefold(), meant, n=1, cutoff=_ALIKE):
            what = (
                f"{quoted(name)} is unknown. Did you mean {quoted(meant[alike[0]])}? "
                "For a new parameter, choose a name less like it."
            )
            raise ScenarioError(f"{subject} {fault(formula, parse(formula).variables[name], what)}")


def _numbers(text: str) -> tuple[float, ...]:
    """A comma is a decimal point only between digits, in a list with other separators."""
    text = str(text).strip("[]() \t\n").replace("\u2212", "-")
    found = []
    for word in re.split(r"[\s;]+|,(?![0-9])" if re.search(r"[\s;]", text) else ",", text):
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", word):
            raise ScenarioError(f"{quoted(word)} is unclear. Drop the comma, or make it a point.")
        try:
            found += [float(word.replace(",", "."))] if word else []
        except ValueError:
            raise ScenarioError(f"{quoted(word)} is no number. Type a list like 3 1 0.5.") from None
    return tuple(found)


def with_start_shape(scenario: LineScenario, chosen: tuple[int, str]) -> LineScenario:
    """A group's start with the defaults of another shape. Drawings and histograms begin level."""
    a, shape = chosen
    if shape == scenario.groups[a].start.shape:
        return scenario
    bins = min(len(scenario.scale.answers or ()) or 5, scenario.points)
    level = {"drawn": {"values": [1, 1]}, "histogram": {"values": [1] * bins}}
    return _with_key(scenario, a, "start", {"shape": shape} | level.get(shape, {}))


def with_counts(scenario: LineScenario, typed: tuple[int, str]) -> LineScenario:
    """A histogram start from a typed list."""
    a, text = typed
    return _with_key(scenario, a, "start", {"shape": "histogram", "values": _numbers(text)})


def _with_key(scenario: LineScenario, a: int, key: str, value: object) -> LineScenario:
    groups = scenario.model_dump()["groups"]
    groups[a][key] = value
    return scenario.with_values(groups=groups)


def with_own_range(scenario: LineScenario, switched: tuple[int, bool]) -> LineScenario:
    """It sets out from the shared one. Switched off, its timed changes go too."""
    (a, on), data = switched, scenario.model_dump()
    data["groups"][a]["range"] = scenario.ranges[a] if on else None
    return _tidied(scenario, data, [] if on else [f"R{a + 1}"])


def with_contacts(scenario: LineScenario, on: bool) -> LineScenario:
    """They set out from 1. Switched off, their timed changes go too."""
    count = len(scenario.groups)
    if on:
        return scenario.with_values(contacts=scenario.contacts or [[1] * count] * count)
    symbols = [name for name, it in optional_parameters(count).items() if it.path[0] == "contacts"]
    return _tidied(scenario, scenario.model_dump() | {"contacts": None}, symbols)


def with_place(scenario: LineScenario, marker: Mapping[str, Any]) -> LineScenario:
    """Put a broadcaster where its marker was dragged."""
    x = min(max(round(marker["x"], 2), q.PREFERRED.low), q.PREFERRED.high)
    return scenario.with_values(**{f"x{marker['index'] + 1}": x})


def with_scale(scenario: LineScenario, typed: tuple[str, str]) -> LineScenario:
    """One part of the scale. Ends and answers are lists, and take each other's place."""
    (key, text), scale = typed, scenario.model_dump().get("scale", {})
    scale.pop(key, None)
    if not (text := str(text).strip()):
        return scenario.with_values(scale=scale)
    if key not in ("ends", "answers"):
        return scenario.with_values(scale=scale | {key: text})
    words = [it.strip() for it in re.split("[;\n]" if re.search("[;\n]", text) else ",", text)]
    if len(words := [it for it in words if it]) != 2 and (key == "ends" or len(words) < 2):
        count = "two ends" if key == "ends" else "two or more answers"
        raise ScenarioError(f"Give {count} with a semicolon between, as in No; Yes.")
    kept = {name: it for name, it in scale.items() if name not in ("ends", "answers")}
    return scenario.with_values(scale=kept | {key: words})


def with_auto_duration(scenario: LineScenario, on: bool) -> LineScenario:
    """Switched off, the duration stays what it came to."""
    return scenario.with_values(duration="auto" if on else duration_of(scenario))


def following(scenario: LineScenario, dot: Mapping[str, Any]) -> LineScenario:
    """Follow the person whose dot was pressed."""
    return scenario.with_values(followed=dot["index"] + 1)
