"""The paper's symbols (`R`, `x1`, `L2`, `s12`) and where each lives in a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from socialfield.errors import ScenarioError
from socialfield.scenario import quantities
from socialfield.scenario.quantities import Quantity
from socialfield.wording import quoted, suggestion

Path = tuple[str | int, ...]

GROUP_SYMBOLS = {
    "preferred": ("x", quantities.PREFERRED),
    "indifference": ("L", quantities.INDIFFERENCE),
    "imitation": ("imitation", quantities.IMITATION),
    "avoidance": ("avoidance", quantities.AVOIDANCE),
    "spontaneous": ("spontaneous", quantities.SPONTANEOUS),
    "size": ("size", quantities.SIZE),
}


@dataclass(frozen=True)
class Parameter:
    """A number of the model. Each one can change in mid-run."""

    name: str
    path: Path
    quantity: Quantity
    label: str = ""  # plain words that stand alone, unless `labels.py` can find them


@cache
def parameters(group_count: int) -> Mapping[str, Parameter]:
    """The parameters of a scenario with this many groups, by name."""
    groups = range(group_count)
    found = [Parameter("R", ("range",), quantities.RANGE)]
    found += [
        Parameter(f"{symbol}{a + 1}", ("groups", a, key), quantity)
        for key, (symbol, quantity) in GROUP_SYMBOLS.items()
        for a in groups
    ]
    found += [
        Parameter(f"s{a + 1}{b + 1}", ("sympathy", a, b), quantities.SYMPATHY)
        for a in groups
        for b in groups
    ]
    return {parameter.name: parameter for parameter in found}


@cache
def optional_parameters(group_count: int) -> Mapping[str, Parameter]:
    """The ranges `R1`, `R2` and the contacts `contacts12`, which a scenario need not spell out."""
    groups = range(group_count)
    found = [Parameter(f"R{a + 1}", ("groups", a, "range"), quantities.RANGE) for a in groups]
    found += [
        Parameter(f"contacts{a + 1}{b + 1}", ("contacts", a, b), quantities.CONTACTS)
        for a in groups
        for b in groups
    ]
    return {parameter.name: parameter for parameter in found}


def interaction_parameters(group_count: int) -> dict[str, Parameter]:
    """The rates, sizes and sympathies alone, which groups have on any space of behaviours."""
    return {name: p for name, p in parameters(group_count).items() if name[0] not in "RxL"}


def find_parameter(name: str, group_count: int, also_known: tuple[str, ...] = ()) -> Parameter:
    """Look up a symbol. `also_known` adds names to suggest when it is not found."""
    known = parameters(group_count)
    if parameter := known.get("R" if name == "range" else name):
        return parameter
    if name in parameters(9):
        count = "1 group" if group_count == 1 else f"{group_count} groups"
        raise ScenarioError(f"Unknown parameter {quoted(name)}: the scenario has only {count}.")
    word = name.rstrip("0123456789")
    symbol = GROUP_SYMBOLS[word][0] if word in GROUP_SYMBOLS else word
    spelled_out = symbol + (name.removeprefix(word) or "1")
    hint = suggestion(spelled_out if spelled_out in known else name, [*known, *also_known])
    raise ScenarioError(f"Unknown parameter {quoted(name)}. {hint}")


def value_at(data: Any, path: Path) -> Any:
    """The entry of nested lists and dictionaries that `path` leads to."""
    for key in path:
        data = data[key]
    return data


def put(data: Any, path: Path, value: object) -> None:
    """Set the entry of nested lists and dictionaries that `path` leads to."""
    for key in path[:-1]:
        if isinstance(data[key], tuple):
            data[key] = list(data[key])
        data = data[key]
    data[path[-1]] = value
