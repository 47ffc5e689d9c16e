"""The kinds of scenario, by the value of their key `model`."""

from collections.abc import Mapping

from socialfield.errors import ScenarioError
from socialfield.models.choices.scenario import ChoiceScenario, GravityScenario, LogisticScenario
from socialfield.models.game.scenario import GameScenario
from socialfield.models.line.scenario import LineScenario
from socialfield.models.network.scenario import NetworkScenario
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.base import Scenario
from socialfield.scenario.wording import quoted, suggestion

KINDS: dict[str, type[Scenario]] = {
    "line": LineScenario,
    "choices": ChoiceScenario,
    "logistic": LogisticScenario,
    "gravity": GravityScenario,
    "game": GameScenario,
    "network": NetworkScenario,
    "weidlich-haag": WeidlichHaagScenario,
    "plane": PlaneScenario,
}


def from_mapping(data: object) -> Scenario:
    """Validate plain data, as read from TOML or JSON."""
    if not isinstance(data, Mapping):
        raise ScenarioError(f"A scenario must be a table of keys and values, not {quoted(data)}.")
    if "model" not in data:
        _check_is_a_line(data)
    model = data.get("model", "line")
    if not isinstance(model, str) or model not in KINDS:
        hint = suggestion(model if isinstance(model, str) else "", KINDS)
        raise ScenarioError(f"Unknown model {quoted(model)}. {hint}")
    return KINDS[model].from_data(data)


def _check_is_a_line(data: Mapping[object, object]) -> None:
    """Keys that are all another kind's point to a lost `model`, not to a slip of the pen."""
    fitting = [name for name, kind in KINDS.items() if data.keys() <= kind.model_fields.keys()]
    if fitting and "line" not in fitting:
        raise ScenarioError(
            f"model is missing. These keys are those of model = {' or '.join(map(repr, fitting))}."
        )
