"""What sets one scenario apart from another, in plain words."""

from collections.abc import Iterator
from typing import Any

from socialfield.models.line.scenario import EQUATION_NAMES
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label
from socialfield.scenario.parameters import put, value_at

_WORDS = {"changes": "timed changes", "followed": "followed person", "start shape": "start"}


def twins(old: Scenario, new: Scenario) -> dict[int, int]:
    """For each group of `old`, the one of `new` with its name. The others pair up in order."""
    named = {a: new.names.index(name) for a, name in enumerate(old.names) if name in new.names}
    left = (a for a in range(len(old.names)) if a not in named)
    free = (b for b in range(len(new.names)) if b not in named.values())
    return named | dict(zip(left, free, strict=False))


def differences(old: Scenario, new: Scenario) -> list[str]:
    """Phrases such as "Indifference of Flexible 12 → 6", with the weightiest first."""
    if old.model != new.model:
        return [f"Model {old.model} → {new.model}"]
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
        settings[parameter_label(parameter, names)] = value_at(data, parameter.path)
        put(data, parameter.path, ...)
    for name, group in zip(names, data.pop("groups", ()), strict=False):
        del group["name"]
        settings |= {f"{label} of {name}": value for label, value in _flat(group)}
    return settings | dict(_flat(data))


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
    return "none" if value is None else EQUATION_NAMES.get(value, str(value))
