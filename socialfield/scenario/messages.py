"""Turn a validation failure into one sentence: the field, the value, what is allowed."""

from collections.abc import Mapping

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from socialfield.scenario.parameters import GROUP_SYMBOLS, Path
from socialfield.scenario.wording import quoted, suggestion

_SHAPES = "'uniform', 'gaussian' or 'drawn'"


def describe_fault(error: ValidationError, keys_by_place: Mapping[str, tuple[str, ...]]) -> str:
    """Describe the first fault. A misspelt key goes first, since it also leaves one missing."""
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    path = fault["loc"]
    if fault["type"] == "extra_forbidden":
        return _unknown_key(path, keys_by_place)
    sentence = f"{_field_name(path)} {_complaint(fault)}".strip()
    return sentence if sentence.endswith((".", "?")) else f"{sentence}."


def _unknown_key(path: Path, keys_by_place: Mapping[str, tuple[str, ...]]) -> str:
    key, parent = str(path[-1]), path[:-1]
    place = next((part for part in reversed(parent) if isinstance(part, str)), "")
    where = f" in {_field_name(parent)}" if parent else ""
    symbols = {"R": "range"} | {symbol: name for name, (symbol, _) in GROUP_SYMBOLS.items()}
    if parent and key in keys_by_place[""]:
        hint = "It belongs at the top level, above the first [[groups]]."
    else:
        hint = suggestion(symbols.get(key, key), keys_by_place[place])
    return f"Unknown key {quoted(key)}{where}. {hint}"


def _field_name(path: Path) -> str:
    match path:
        case ("range",):
            return "range (R)"
        case ("sympathy", int(a), int(b)):
            return f"sympathy of group {a + 1} for group {b + 1} (s{a + 1}{b + 1})"
        case ("sympathy", int(a)):
            return f"row {a + 1} of sympathy"
        case ("groups", int(a), str(key)) if key in GROUP_SYMBOLS:
            return f"{key} of group {a + 1} ({GROUP_SYMBOLS[key][0]}{a + 1})"
        case ("groups", int(a), "start", str(shape), *rest):
            return _within(rest, f"the {shape} start of group {a + 1}")
        case (("groups" | "changes") as table, int(a), *rest):
            return _within(rest, f"{table[:-1]} {a + 1}")
    return ".".join(map(str, path))


def _within(path: list[str | int], owner: str) -> str:
    parts = [f"entry {part + 1}" if isinstance(part, int) else part for part in reversed(path)]
    return " of ".join([*parts, owner])


def _complaint(fault: ErrorDetails) -> str:
    context, value = fault.get("ctx", {}), quoted(fault["input"])
    match fault["type"]:
        case "value_error":
            return str(context["error"])
        case "missing":
            return "is missing"
        case "literal_error":
            return f"must be {context['expected']}, not {value}"
        case "union_tag_invalid":
            return f"must have the shape {_SHAPES}, not {quoted(context['tag'])}"
        case "union_tag_not_found" | "model_attributes_type":
            return f"must be a table with the shape {_SHAPES}, not {value}"
        case "too_short":
            return f"must have {context['min_length']} or more entries, not {len(fault['input'])}"
        case "too_long":
            return f"must have at most {context['max_length']} entries, not {len(fault['input'])}"
        case "tuple_type":
            return f"must be a list, not {value}"
        case "model_type" | "dict_type":
            return f"must be a table of keys and values, not {value}"
    return f"cannot be {value}: {fault['msg']}"
