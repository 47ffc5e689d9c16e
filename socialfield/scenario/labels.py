"""Parameters in plain words."""

from socialfield.scenario.base import Scenario
from socialfield.scenario.parameters import Parameter

_LETTERS = {"R": "R", "x": "x", "L": "L", "s": "s", "kappa": "κ", "delta": "δ"}
_SUBSCRIPTS = str.maketrans("0123456789_", "₀₁₂₃₄₅₆₇₈₉,")


def parameter_label(parameter: Parameter, names: tuple[str, ...]) -> str:
    """A name that stands alone, such as "Indifference of Followers"."""
    if parameter.label:
        return parameter.label
    label = parameter.quantity.label
    match parameter.path:
        case ("groups", int(a), _):
            return f"{label} of {names[a]}"
        case ("sympathy", int(a), int(b)):
            return f"{label} of {names[a]} for {names[b]}"
        case ("contacts", int(a), int(b)):
            return f"{label} of {names[a]} with {names[b]}"
    return label


def parameter_labels(scenario: Scenario) -> dict[str, str]:
    """The label of each of a scenario's parameters, by symbol."""
    names = scenario.names
    return {symbol: parameter_label(p, names) for symbol, p in scenario.parameters.items()}


def printed_symbol(name: str) -> str:
    """A symbol as in print, κ₁₂ for `kappa12`. Empty for a name that is a word, such as `size1`."""
    word = name.rstrip("0123456789_")
    if word not in _LETTERS:
        return ""
    return _LETTERS[word] + name.removeprefix(word).translate(_SUBSCRIPTS)
