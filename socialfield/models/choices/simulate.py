"""Run a scenario on labelled choices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import ScenarioError
from socialfield.model.general import gain_minus_loss
from socialfield.models.choices.equations import Setting, setting_of, start_of
from socialfield.models.choices.scenario import LabelledScenario
from socialfield.models.result import Result
from socialfield.solvers.stepping import (
    Method,
    Slope,
    frame_times,
    integrate,
    integrate_unchanged,
)

UserRates = ArrayLike | Callable[[float], ArrayLike]
"""An array of rates, or a function that gives one for a time."""

_Timed = Callable[[float], Floats]
_MOST_EVALUATIONS, _MOST_WORK = 60_000, 2e9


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
    scenario: LabelledScenario, rates: UserRates | None = None, pair_rates: UserRates | None = None
) -> ChoiceResult:
    """The user's rates are added to the scenario's own."""
    t = frame_times(scenario)
    P = choice_frames(scenario, t, start_of(scenario), rates, pair_rates)
    return ChoiceResult(scenario, read_only(t), read_only(P))


def choice_frames(
    scenario: LabelledScenario,
    times: Floats,
    start: Floats,
    rates: UserRates | None = None,
    pair_rates: UserRates | None = None,
) -> Floats:
    """P as [frame, group, choice] at the given times."""
    groups, choices = start.shape
    spontaneous = _checked(rates, "rates", "group, to, from", (groups, choices, choices))
    pair_axes = "group, other group, to, other's to, from, other's from"
    pairs = _checked(pair_rates, "pair_rates", pair_axes, (groups, groups, *[choices] * 4))

    def slope_of(stage: LabelledScenario) -> Slope:
        return _slope(setting_of(stage), spontaneous, pairs)

    return as_probabilities(integrate(scenario, slope_of, start, times, _method(start)))


def setting_frames(setting: Setting, start: Floats, times: Floats) -> Floats:
    """The same for rates that come from no scenario, such as fitted ones."""
    return as_probabilities(integrate_unchanged(_slope(setting), start, times, _method(start)))


def _slope(
    setting: Setting, spontaneous: _Timed | None = None, pairs: _Timed | None = None
) -> Slope:
    def slope(t: float, p: Floats) -> Floats:
        p = np.maximum(p, 0.0)  # a share lost in the tolerance must not regrow below zero
        w = setting.rates(p)
        if spontaneous:
            w = w + spontaneous(t)
        if pairs:
            w = w + np.einsum("abXYxy,by->aXx", pairs(t), p)
        return gain_minus_loss(w, p)

    return slope


def _method(start: Floats) -> Method:
    budget = min(_MOST_EVALUATIONS, _MOST_WORK / (start.size * start.shape[1]))
    # Imitation regrows a tiny share exponentially, so the control of the error is relative.
    advice = "Shorten the duration, or lower the rates or the differences of the utilities."
    return Method("LSODA", rtol=1e-9, atol=1e-140, budget=budget, advice=advice)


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
