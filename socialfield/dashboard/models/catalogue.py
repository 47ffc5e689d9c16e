"""The view of each kind of scenario, and the films and edits that they give."""

from typing import Any

from socialfield.dashboard.film_words import words
from socialfield.dashboard.models import choices, game, network, plane
from socialfield.dashboard.models.view import ModelView
from socialfield.dashboard.models.weidlich_haag import WEIDLICH_HAAG
from socialfield.dashboard.packing import pack, playable_screens
from socialfield.dashboard.pin import Pin
from socialfield.dashboard.widgets.controls import symbols_by_path
from socialfield.errors import ScenarioError
from socialfield.figures.pinned_run import add_pinned_run
from socialfield.models.display import showing
from socialfield.scenario.base import Scenario
from socialfield.scenario.wording import quoted

VIEWS: dict[str, ModelView[Any]] = {
    "choices": choices.CHOICES,
    "logistic": choices.LOGISTIC,
    "gravity": choices.GRAVITY,
    "game": game.GAME,
    "network": network.NETWORK,
    "weidlich-haag": WEIDLICH_HAAG,
    "plane": plane.PLANE,
}


def film(scenario: Scenario, pin: Pin | None = None) -> bytes:
    """Run a scenario, and pack its screens and words."""
    view = VIEWS[scenario.model]
    result = view.run(scenario)
    shown = view.show(scenario, result)
    symbols = symbols_by_path(scenario.parameters.values())
    about = words(scenario, shown.summary, shown.notices)
    if pin:
        about["pin"], pinned, twins = pin.compare(scenario, result)
        others = showing(pinned).screens if pinned else ()
        for screen, other in zip(shown.screens, others, strict=False):
            add_pinned_run(screen, other, twins)
    return pack(
        about
        | playable_screens(shown.screens, shown.t)
        | {"setting": view.setting, "symbols": symbols}
    )


def edit(scenario: Scenario, name: str, argument: object) -> Scenario:
    """Apply an edit of the scenario's view."""
    edits = VIEWS[scenario.model].edits if scenario.model in VIEWS else {}
    if name not in edits:
        raise ScenarioError(f"The model '{scenario.model}' has no edit {quoted(name)}.")
    try:
        edited: Scenario = edits[name](scenario, argument)
    except ScenarioError:
        raise
    except (TypeError, ValueError, LookupError):
        raise ScenarioError(f"The edit '{name}' cannot take {quoted(argument)}.") from None
    return edited
