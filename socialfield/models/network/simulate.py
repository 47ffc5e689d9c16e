"""Run a scenario on a network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from inspect import signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import RK45

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import ScenarioError
from socialfield.models.network import equations as network
from socialfield.models.network.scenario import NetworkScenario
from socialfield.models.result import Result
from socialfield.scenario.timeline import frame_times, segments
from socialfield.scenario.wording import quoted
from socialfield.solvers.problem import solve
from socialfield.solvers.scipy_ode import Method, Rhs, ode_problem
from socialfield.theory.spaces import positions

SympathyRule = Callable[[float, Floats, Floats, Floats], ArrayLike]
"""From t, x, P [person, point] and S [who, whom], the sympathies that S moves towards."""

MOST_KEPT_SYMPATHIES = 1_000_000
_MOST_EVALUATIONS, _MOST_WORK = 30_000, 2.5e8
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class NetworkResult(Result):
    """`P` is [frame, person, point]. `S` is the sympathy [moment, who, whom] at the times `t_S`.

    Those are the times `t`, unless there are too many people to keep so many matrices.
    """

    scenario: NetworkScenario
    S: Floats = field(repr=False)
    t_S: Floats = field(repr=False)
    adjacency: Floats = field(repr=False)

    @property
    def x(self) -> Floats:
        return positions(self.scenario.points)

    @property
    def opinions(self) -> Floats:
        """The mean opinions as [frame, person]."""
        return self.P @ self.x

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in ("t", "x", "P", "t_S", "S", "adjacency")}

    def columns(self) -> tuple[dict[str, Sequence[str] | Floats], dict[str, Floats]]:
        return {"x": self.x}, {"P": self.P}


def simulate_network(
    scenario: NetworkScenario, sympathy_rule: SympathyRule | None = None
) -> NetworkResult:
    """The state is P beside the sympathies. Those of people who never meet stay as they were."""
    weights, points = network.adjacency(scenario), scenario.points
    met, count = network.meetings(weights), len(weights)
    start = np.hstack([network.start_of(scenario), np.full(met.shape, scenario.sympathy)])
    rule = None if sympathy_rule is None else _checked(sympathy_rule, scenario)

    def rhs_of(current: NetworkScenario) -> Rhs:
        change = network.opinion_change(current, met)
        pace = current.adaptation * (weights > 0)

        def rhs(t: float, state: Floats) -> Floats:
            p, sympathy = state[:, :points], state[:, points:]
            aim = rule(t, p, sympathy) if rule else network.agreement(p, current.tolerance)
            return np.hstack([change(p, sympathy), pace * (aim - sympathy)])

        return rhs

    t = frame_times(scenario)
    t_S = np.linspace(0.0, t[-1], min(len(t), MOST_KEPT_SYMPATHIES // count**2))
    times = np.union1d(t, t_S)
    budget = min(_MOST_EVALUATIONS, _MOST_WORK / (count * (count + 5 * points)))
    advice = "Raise the indifference, or lower the range, the rates or the duration."
    method = Method(RK45, rtol=1e-6, atol=1e-10, budget=budget, advice=advice)
    states = solve(ode_problem(start, segments(scenario), rhs_of, method), times).frames
    P = as_probabilities(states[np.searchsorted(times, t), :, :points])
    # The exact sympathies cannot leave the interval; the stepper's can, by its tolerance.
    S = states[np.searchsorted(times, t_S), :, points:].clip(0, 1)
    return NetworkResult(scenario, *map(read_only, (t, P, S, t_S, weights)))


def _checked(
    rule: SympathyRule, scenario: NetworkScenario
) -> Callable[[float, Floats, Floats], Floats]:
    names, x = scenario.names, positions(scenario.points)
    shape = (len(names), len(names))
    try:
        signature(rule).bind("t", "x", "P", "S")
    except (TypeError, ValueError):
        raise ScenarioError(
            f"sympathy_rule must be a function of (t, x, P, S), not {quoted(rule)}."
        ) from None

    def aim(t: float, p: Floats, sympathy: Floats) -> Floats:
        p = as_probabilities(p)
        if not np.isfinite(p).all():
            return sympathy  # a trial step has overflowed, which is not the rule's fault
        given = rule(t, x, p, sympathy.clip(0, 1))
        try:
            values = np.asarray(given)
        except ValueError:
            values = np.array(None)
        if values.dtype.kind not in "biuf" or values.shape != shape:
            found = f"the shape {values.shape}" if values.dtype.kind in "biuf" else quoted(given)
            raise ScenarioError(
                f"sympathy_rule must return real numbers of the shape {shape} [who, whom], "
                f"not {'None' if given is None else found}."
            )
        aims = values.astype(np.float64)
        np.fill_diagonal(aims, 0.0)  # nobody meets themselves, so a rule may leave it undefined
        if not (inside := (aims >= -_ROUNDING) & (aims <= 1 + _ROUNDING)).all():
            a, b = np.argwhere(~inside)[0]
            raise ScenarioError(
                f"sympathy_rule must return sympathies from 0 to 1, but at t = {t:g} gave "
                f"{aims[a, b]:.10g} for that of {names[a]} for {names[b]}."
            )
        return aims

    return aim
