"""The one list of models. Files, links, runs, sweeps, figures and pages all look here."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any

from socialfield.errors import ScenarioError
from socialfield.models.interface import Model
from socialfield.scenario.base import Scenario
from socialfield.scenario.fields import keys_of
from socialfield.wording import quoted, suggestion

# By the value of the key `model`, in the order of the menus. As with entry points, each is imported
# at its first use, so that a run loads only its own model.
MODELS = {
    "line": "socialfield.models.line.model:LINE",
    "choices": "socialfield.models.choices.model:CHOICES",
    "logistic": "socialfield.models.choices.model:LOGISTIC",
    "gravity": "socialfield.models.choices.model:GRAVITY",
    "game": "socialfield.models.game.model:GAME",
    "network": "socialfield.models.network.model:NETWORK",
    "weidlich-haag": "socialfield.models.weidlich_haag.model:WEIDLICH_HAAG",
    "plane": "socialfield.models.plane.model:PLANE",
}
_DEFAULT = "line"


def model_named(name: object) -> Model[Any, Any]:
    """Raises `ScenarioError` if there is none."""
    if not isinstance(name, str) or name not in MODELS:
        hint = suggestion(name if isinstance(name, str) else "", MODELS)
        raise ScenarioError(f"Unknown model {quoted(name)}. {hint}")
    model: Model[Any, Any] = resolve_name(MODELS[name])
    return model


def model_of(scenario: Scenario) -> Model[Any, Any]:
    """The model that runs a scenario."""
    return model_named(scenario.model)


def from_mapping(data: object) -> Scenario:
    """Validate plain data, as read from TOML or JSON."""
    if not isinstance(data, Mapping):
        raise ScenarioError(f"A scenario must be a table of keys and values, not {quoted(data)}.")
    if "model" not in data:
        _check_keys_of_default(data)
    scenario: Scenario = model_named(data.get("model", _DEFAULT)).scenario.from_data(data)
    return scenario


def _check_keys_of_default(data: Mapping[object, object]) -> None:
    """If the keys are all those of another model, `model` was lost, and no key is misspelt."""

    def fits(name: str) -> bool:
        return data.keys() <= set(keys_of(model_named(name).scenario))

    if not fits(_DEFAULT) and (fitting := [repr(name) for name in MODELS if fits(name)]):
        raise ScenarioError(
            f"model is missing. These keys are those of model = {' or '.join(fitting)}."
        )
