"""Turn a validation failure into one sentence: the field, the value, what is allowed."""

from collections import ChainMap
from collections.abc import Mapping
from typing import get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from socialfield.scenario import quantities as q
from socialfield.scenario.fields import keys_of
from socialfield.scenario.parameters import GROUP_SYMBOLS, Path, parameters
from socialfield.wording import quoted, suggestion

_PRECEDENCE = {"extra_forbidden": 0, "missing": 2, "too_short": 3}  # a bad entry shortens its list
_REQUIRED = {
    "range": q.RANGE.allowed,
    "sympathy": "a matrix with a row and a column for each group",
    "duration": f"'auto' or {q.DURATION.allowed}",
    "groups": f"a list of 1 to {q.MAX_GROUPS} groups",
    "preferred": q.PREFERRED.allowed,
    "indifference": q.INDIFFERENCE.allowed,
    "values": f"a list of 2 to {q.MAX_DRAWN_VALUES} heights",
    "at": q.CHANGE_TIME.allowed,
    "set": "a table of new values, such as { L1 = 12 }",
}


def describe_fault(error: ValidationError, table: type[BaseModel]) -> str:
    """Describe the first fault. A misspelt key goes first, since it also leaves one missing."""
    fault = min(error.errors(), key=lambda fault: _PRECEDENCE.get(fault["type"], 1))
    path = fault["loc"]
    if fault["type"] == "extra_forbidden":
        return _unknown_key(path, _keys_by_place(table))
    subject = _field_name(path) or ("" if fault["type"] == "value_error" else "A key")
    sentence = f"{subject} {_complaint(fault)}".strip()
    return sentence if sentence.endswith((".", "?")) else f"{sentence}."


def _keys_by_place(annotation: object, place: str = "") -> dict[str, tuple[str, ...]]:
    """The keys of each table within a type, by the key or the shape that leads to it."""
    if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return dict(ChainMap(*(_keys_by_place(part, place) for part in get_args(annotation))))
    fields = annotation.model_fields
    found = {place: keys_of(annotation)}
    if "shape" in fields:
        found[fields["shape"].default] = tuple(fields)
    for key, field in fields.items():
        found |= _keys_by_place(field.annotation, key)
    return found


def _unknown_key(path: Path, keys_by_place: Mapping[str, tuple[str, ...]]) -> str:
    key, parent = str(path[-1]), path[:-1]
    place = next((part for part in reversed(parent) if isinstance(part, str)), "")
    where = f" in {_field_name(parent)}" if parent else ""
    spelled_out = _key_for_symbol(key)
    if place == "changes" and key in parameters(q.MAX_GROUPS):
        hint = f"New values go inside set, as in set = {{ {key} = ... }}."
    elif parent and key in keys_by_place[""]:
        hint = "It belongs at the top level, above the first [[groups]]."
    elif not parent and spelled_out in keys_by_place.get("groups", ()):
        hint = f"Write '{spelled_out}' inside one of the [[groups]]."
    else:
        hint = suggestion(spelled_out, keys_by_place[place])
    return f"Unknown key {quoted(key)}{where}. {hint}"


def _key_for_symbol(word: str) -> str:
    """`indifference` for `L` or `L2`, and so on. Any other word stays as it is."""
    keys = {"R": "range", "s": "sympathy"}
    keys |= {symbol: key for key, (symbol, _) in GROUP_SYMBOLS.items()}
    return keys.get(word.rstrip("0123456789"), word)


def _field_name(path: Path) -> str:
    match path:
        case ("range",):
            return "range (R)"
        case ("sympathy", int(a), int(b)):
            return f"sympathy of group {a + 1} for group {b + 1} (s{a + 1}{b + 1})"
        case ("contacts", int(a), int(b)):
            return f"contacts of group {a + 1} with group {b + 1} (contacts{a + 1}{b + 1})"
        case ("parameters", str(name)):
            return f"the parameter {quoted(name)}"
        case ("sympathy", int(a)):
            return f"row {a + 1} of sympathy"
        case ("groups", int(a), str(key)) if key in GROUP_SYMBOLS:
            return f"{key} of group {a + 1} ({GROUP_SYMBOLS[key][0]}{a + 1})"
        case ("groups", int(a), "start", str(shape), *rest):
            return _within(rest, f"the {shape} start of group {a + 1}")
        case ("changes", int(a), "set", _, "[key]"):
            return f"a name in set of change {a + 1}"
        case (("groups" | "changes") as table, int(a), *rest):
            return _within(rest, f"{table[:-1]} {a + 1}")
    return _within(list(path[1:]), str(path[0])) if path else ""


def _within(path: list[str | int], owner: str) -> str:
    parts = [f"entry {part + 1}" if isinstance(part, int) else part for part in reversed(path)]
    return " of ".join([*parts, owner])


def _complaint(fault: ErrorDetails) -> str:
    context, value = fault.get("ctx", {}), quoted(fault["input"])
    match fault["type"]:
        case "value_error":
            return str(context["error"])
        case "missing":
            allowed = _REQUIRED.get(str(fault["loc"][-1]))
            return f"is missing. It must be {allowed}" if allowed else "is missing"
        case "literal_error":
            return f"must be {context['expected']}, not {value}"
        case "too_short":
            count = context["actual_length"]
            return f"must have {context['min_length']} or more entries, not {count}"
        case "too_long":
            count = context["actual_length"] or "more"
            return f"must have at most {context['max_length']} entries, not {count}"
        case "tuple_type":
            return f"must be a list, not {value}"
        case "model_type" | "dict_type":
            return f"must be a table of keys and values, not {value}"
    return f"cannot be {value}"
