"""Parameters in plain words."""

from socialfield.scenario.parameters import Parameter, parameters
from socialfield.scenario.schema import Scenario


def parameter_label(parameter: Parameter, names: tuple[str, ...]) -> str:
    """A name that stands alone, such as "Indifference of Followers"."""
    label = parameter.quantity.label
    match parameter.path:
        case ("groups", int(a), _):
            return f"{label} of {names[a]}"
        case ("sympathy", int(a), int(b)):
            return f"{label} of {names[a]} for {names[b]}"
    return label


def parameter_labels(scenario: Scenario) -> dict[str, str]:
    """The label of each of a scenario's parameters, by symbol."""
    names = scenario.names
    return {symbol: parameter_label(p, names) for symbol, p in parameters(len(names)).items()}
