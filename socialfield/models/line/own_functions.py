"""A user's own utilities and kernel: what a scenario may hold, and its values on the grid."""

import inspect
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator, SerializationInfo

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.scenario import quantities as q
from socialfield.scenario.formulas.formula import CONSTANTS, FUNCTIONS
from socialfield.scenario.formulas.parser import check_variables, parse
from socialfield.theory.kernels import LOG_KERNELS, NEVER
from socialfield.theory.utilities import through_values
from socialfield.wording import quoted, suggestion

Function = Callable[..., Any]

_HIGHEST_KERNEL = 1e6
_SYMBOL = re.compile(r"[xt]|R\d?|(x|L|s|at|imitation|avoidance|spontaneous|size|contacts)\d+")


def _refuse_lost_function(value: object) -> None:
    if isinstance(value, str) and value == _NO_DATA:
        raise ValueError(f"was {_NO_DATA}, which no file can hold. Write it as a formula or a name")


def _check_utility(value: object) -> object:
    _refuse_lost_function(value)
    if isinstance(value, str):
        parse(value)
    if isinstance(value, str) or callable(value):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return (q.UTILITY_VALUE.check(value),) * 2
    if not (isinstance(value, list | tuple) or np.ndim(value) == 1):  # type: ignore[arg-type]
        raise ValueError(f"must be a formula in quotes or a list of values, not {quoted(value)}")
    values = tuple(value)  # type: ignore[arg-type, var-annotated]
    if not 2 <= len(values) <= q.MAX_DRAWN_VALUES:
        raise ValueError(f"must have 2 to {q.MAX_DRAWN_VALUES} values, not {len(values)}")
    try:
        return tuple(map(q.UTILITY_VALUE.check, values))
    except ValueError as error:
        raise ValueError(f"has a value that {error}") from None


def _check_kernel(value: object) -> object:
    _refuse_lost_function(value)
    if callable(value) or (isinstance(value, str) and value in LOG_KERNELS):
        return value
    hint = suggestion(value if isinstance(value, str) else "", LOG_KERNELS)
    raise ValueError(f"cannot be {quoted(value)}. {hint}")


def _as_data(value: object, info: SerializationInfo) -> object:
    return _NO_DATA if callable(value) and info.mode_is_json() else value


_NO_DATA = "a Python function"  # a result file records this much of it

Utility = Annotated[
    str | tuple[float, ...] | Function,
    PlainValidator(_check_utility),
    PlainSerializer(_as_data),
]
DistanceKernel = Annotated[str | Function, PlainValidator(_check_kernel), PlainSerializer(_as_data)]


def check_parameter_name(name: str, keys: Collection[str]) -> None:
    """Raise a ValueError unless a formula and `--set` can both tell the name from all else."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,29}", name):
        raise ValueError(
            f"{quoted(name)} cannot name one of the parameters. Begin with a letter, and use up "
            "to 30 plain letters, digits and underscores"
        )
    is_key = name in keys or re.fullmatch(r"(interaction_)?utility\d+", name)
    if is_key or name in FUNCTIONS or name in CONSTANTS or _SYMBOL.fullmatch(name):
        raise ValueError(
            f"{quoted(name)} cannot name one of the parameters, since it has a meaning already. "
            f"Call it {quoted(f'my_{name}')}, for instance"
        )


def check_names(utility: Utility, known: Collection[str], subject: str) -> None:
    """Raise a ValueError if the utility needs a value that it will not get."""
    if not (unknown := [name for name in variables_of(utility) if name not in known]):
        return
    try:
        if isinstance(utility, str):
            check_variables(utility, known)
    except ValueError as error:
        raise ValueError(f"{subject} {error}") from None
    raise ValueError(
        f"{subject} has the argument {quoted(unknown[0])}. After the opinions, a function may take "
        "t and any of the scenario's own parameters, by their names"
    )


def variables_of(utility: Utility, known: Collection[str] = ("t",)) -> tuple[str, ...]:
    """The names that a utility depends on. A function's first argument is x, whatever its name.

    An argument that has a default counts only if it is `known`.
    """
    if isinstance(utility, str):
        return tuple(parse(utility).variables)
    with suppress(TypeError, ValueError):  # values, and some of NumPy's functions, have none
        _, *rest = inspect.signature(utility).parameters.values()  # type: ignore[arg-type]
        named = (it for it in rest if it.kind in (it.POSITIONAL_OR_KEYWORD, it.KEYWORD_ONLY))
        return ("x", *(it.name for it in named if it.default is it.empty or it.name in known))
    return ("x",)


def utility_values(utility: Utility, values: Mapping[str, Any], subject: str) -> Floats:
    """U at the points `values["x"]`. If `values["t"]` is an array, it is a further, last axis."""
    x, t = values["x"], values["t"]
    if isinstance(utility, str):
        return parse(utility)(values)
    if not callable(utility):
        return through_values(x, utility)
    given = {name: values[name] for name in variables_of(utility, values)[1:]}
    if not (np.ndim(t) and given):
        return _called(utility, x.ravel(), given, subject).reshape(x.shape)
    moments = np.column_stack([np.broadcast_to(each, t.shape) for each in given.values()]).tolist()
    calls = (
        _called(utility, x.ravel(), dict(zip(given, it, strict=True)), subject) for it in moments
    )
    return np.column_stack(list(calls))


def log_kernel_values(kernel: DistanceKernel, z: Floats) -> Floats:
    """log k, for distances over ranges."""
    if isinstance(kernel, str):
        return LOG_KERNELS[kernel](z)
    jumps = z[:, 1:].ravel()  # staying is no change, so a kernel may be infinite at 0
    k = _called(kernel, jumps, {}, "The kernel")
    if len(bad := np.flatnonzero(~((k >= 0) & (k <= _HIGHEST_KERNEL)))):
        raise ScenarioError(
            f"The kernel must be a number from 0 to {_HIGHEST_KERNEL:g}, but at a distance of "
            f"{jumps[bad[0]]:.3g} ranges it is {k[bad[0]]:.3g}."
        )
    logs = np.zeros(z.shape)
    logs[:, 1:] = np.log(k, where=k > 0, out=np.full_like(k, NEVER)).reshape(z[:, 1:].shape)
    return logs


@np.errstate(all="ignore")
def _called(function: Function, places: Floats, given: Mapping[str, Any], subject: str) -> Floats:
    """On the whole array, or one by one if the function takes only numbers."""
    try:
        found = function(places, **given)
    except (TypeError, ValueError):
        found = [function(place, **given) for place in places.tolist()]
    try:
        return np.broadcast_to(np.asarray(found, np.float64), places.shape)
    except (TypeError, ValueError):
        raise ScenarioError(
            f"{subject} must give a number for each of {len(places)} places, not {quoted(found)}."
        ) from None
