"""Run a scenario on labelled choices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import ScenarioError
from socialfield.models.choices.equations import start_of
from socialfield.models.choices.scenario import LabelledScenario
from socialfield.models.result import Result
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers.master_equation import master_problem
from socialfield.solvers.problem import solve
from socialfield.theory.rates import Rates

UserRates = ArrayLike | Callable[[float], ArrayLike]
"""An array of rates, or a function that gives one for a time."""

_Timed = Callable[[float], Floats]
Labelled = TypeVar("Labelled", bound=LabelledScenario)


@dataclass(frozen=True, eq=False)
class ChoiceResult(Result):
    """`P` is [frame, group, choice], and `x` holds the names of the choices."""

    scenario: LabelledScenario

    @property
    def x(self) -> tuple[str, ...]:
        return self.scenario.labels

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {"t": self.t, "x": np.array(self.x), "P": self.P}

    def columns(self) -> tuple[dict[str, Sequence[str] | Floats], dict[str, Floats]]:
        return {"choice": self.x}, {"P": self.P}


def simulate_choices(
    rates_of: Callable[[Labelled], Rates],
    scenario: Labelled,
    rates: UserRates | None = None,
    pair_rates: UserRates | None = None,
) -> ChoiceResult:
    """Run a scenario whose rates `rates_of` gives. The user's rates are added to those."""
    t, start = frame_times(scenario), start_of(scenario)
    groups, choices = start.shape
    spontaneous = _checked(rates, "rates", "group, to, from", (groups, choices, choices))
    pair_axes = "group, other group, to, other's to, from, other's from"
    pairs = _checked(pair_rates, "pair_rates", pair_axes, (groups, groups, *[choices] * 4))
    timeline = [(begin, rates_of(each)) for begin, each in segments(scenario)]
    P = as_probabilities(solve(master_problem(start, timeline, spontaneous, pairs), t).frames)
    return ChoiceResult(scenario, read_only(t), read_only(P))


def _checked(
    given: UserRates | None, name: str, axes: str, shape: tuple[int, ...]
) -> _Timed | None:
    if given is None:
        return None

    def at(t: float) -> Floats:
        values = given(t) if callable(given) else given
        try:
            rates = np.asarray(values, dtype=np.float64)
        except (TypeError, ValueError):
            raise ScenarioError(f"{name} must be an array of numbers, as [{axes}].") from None
        if rates.shape != shape:
            raise ScenarioError(f"{name} must have the shape {shape} [{axes}], not {rates.shape}.")
        if not (np.isfinite(rates) & (rates >= 0)).all():
            raise ScenarioError(f"{name} must be finite and at least 0, but at t = {t:g} is not.")
        return rates

    first = at(0.0)
    return at if callable(given) else lambda _: first
