"""The equations of the models on labelled choices: special cases of `theory.rates.Rates`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import ScenarioError
from socialfield.models.choices.rest import broken_tie, lost_lead
from socialfield.models.choices.scenario import (
    ChoiceScenario,
    GravityScenario,
    LabelledScenario,
    LogisticScenario,
)
from socialfield.models.result import Result
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers.master_equation import master_problem
from socialfield.solvers.problem import solve, spans
from socialfield.theory.kernels import inverse_distances
from socialfield.theory.rates import Rates, interaction_rates, readiness

UserRates = ArrayLike | Callable[[float], ArrayLike]
"""An array of rates, or a function that gives one for a time."""

_Timed = Callable[[float], Floats]
Labelled = TypeVar("Labelled", bound=LabelledScenario)


def start_of(scenario: LabelledScenario) -> Floats:
    """P at time 0, as [group, choice]."""
    shares = np.array([start or [1.0] * len(scenario.labels) for start in scenario.starts])
    start: Floats = shares / shares.sum(axis=1, keepdims=True)
    return start


def choice_rates(scenario: ChoiceScenario) -> Rates:
    """All three processes. Meetings may have utilities of their own."""
    groups, kernel = scenario.groups, inverse_distances(len(scenario.choices), scenario.distances)
    own = np.array([group.utilities for group in groups])
    in_meetings = np.array([group.interaction_utilities or group.utilities for group in groups])
    spontaneous = np.array([group.spontaneous for group in groups])[:, None, None]
    return Rates(
        spontaneous * readiness(own, kernel),
        readiness(in_meetings, kernel),
        *interaction_rates(groups, scenario.sympathy),
    )


def logistic_rates(scenario: LogisticScenario) -> Rates:
    """Imitation leads only to the habit, and spontaneous change only away from it."""
    adopting = np.array([[[0.0, 0.0], [1.0, 0.0]]])
    giving_up = scenario.giving_up * adopting.transpose(0, 2, 1)
    return Rates(giving_up, adopting, np.array([[scenario.imitation]]), np.zeros((1, 1)))


def gravity_rates(scenario: GravityScenario) -> Rates:
    """One group, and imitation alone."""
    kernel = inverse_distances(len(scenario.places), scenario.distances)
    meeting = readiness(np.array([scenario.utilities]), kernel)
    return Rates(np.zeros_like(meeting), meeting, np.array([[scenario.rate]]), np.zeros((1, 1)))


@dataclass(frozen=True, eq=False)
class ChoiceResult(Result):
    """`P` is [frame, group, choice], and `x` holds the names of the choices."""

    scenario: LabelledScenario
    # Those in force at the end, unless they are functions or the user has added to them.
    rates: Rates | None = field(default=None, kw_only=True, repr=False)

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
    times: Floats | None = None,
) -> ChoiceResult:
    """Run a scenario whose rates `rates_of` gives. The user's rates are added to those."""
    t, start = frame_times(scenario, times), start_of(scenario)
    groups, choices = start.shape
    spontaneous = _checked(rates, "rates", "group, to, from", (groups, choices, choices))
    pair_axes = "group, other group, to, other's to, from, other's from"
    pairs = _checked(pair_rates, "pair_rates", pair_axes, (groups, groups, *[choices] * 4))
    timeline = spans(segments(scenario), t[-1])
    starts, _, in_force = zip(*timeline, strict=True)
    times = np.union1d(t, starts) if starts[1:] else t
    problem = master_problem(
        start, list(zip(starts, in_force, strict=True)), spontaneous, pairs, rates_of
    )
    states = as_probabilities(solve(problem, times).frames)
    P, final = states[times.searchsorted(t)], rates_of(in_force[-1])
    if spontaneous or pairs or not final.is_fixed:
        return ChoiceResult(scenario, read_only(t), read_only(P))
    kept = states[times.searchsorted([*starts, t[-1]])]
    ties = [
        (begin, broken_tie(partial(rates_of, current), before, after, P[-1]))
        for begin, current, before, after in zip(starts, in_force, kept, kept[1:], strict=False)
    ]
    if starts[1:]:
        ties.append((starts[-1], lost_lead(final, start, P[-1])))
    cautions = tuple(
        _on_rounding(time, *(scenario.labels[x] for x in sorted(tie))) for time, tie in ties if tie
    )
    return ChoiceResult(scenario, read_only(t), read_only(P), cautions=cautions[-1:], rates=final)


def _on_rounding(time: float, first: str, second: str) -> str:
    return (
        f"At t = {time:.4g} {first} and {second} are level to within rounding, so rounding decides "
        "which of them pulls ahead. To decide it yourself, make one a little more attractive."
    )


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
