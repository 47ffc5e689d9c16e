"""Edit and show any scenario as its page does."""

from socialfield import simulate
from socialfield.dashboard.components.panel import part
from socialfield.models.registry import model_of


def edit(scenario, name, argument=None):
    return model_of(scenario).controls.edited(scenario, name, argument)


def show(scenario):
    return model_of(scenario).display(simulate(scenario))


def has_controls(scenario):
    return all(part(name, scenario).children for name in ("main", "more"))
