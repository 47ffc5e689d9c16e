"""Parameters in plain words."""

from socialfield.scenario.parameters import Parameter


def parameter_label(parameter: Parameter, names: tuple[str, ...]) -> str:
    """A name that stands alone, such as "Indifference of Followers"."""
    label = parameter.quantity.label
    match parameter.path:
        case ("groups", int(a), _):
            return f"{label} of {names[a]}"
        case ("sympathy", int(a), int(b)):
            return f"{label} of {names[a]} for {names[b]}"
    return label
