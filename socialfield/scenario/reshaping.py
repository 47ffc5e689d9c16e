"""Give a scenario another number of groups or choices."""

from typing import Any

from socialfield.scenario.base import Kind
from socialfield.scenario.labels import parameter_labels


def reshaped(scenario: Kind, **keys: Any) -> Kind:
    """A copy with other tables. Timed changes follow their parameters, known by their labels."""
    after = scenario.with_values(**keys, changes=[])
    labels = parameter_labels(scenario)
    symbols = {label: symbol for symbol, label in parameter_labels(after).items()}
    changes = []
    for change in scenario.changes:
        labelled = {labels[name]: value for name, value in change.set.items()}
        if kept := {symbols[label]: value for label, value in labelled.items() if label in symbols}:
            changes.append({"at": change.at, "set": kept})
    return after.with_values(changes=changes)
