"""The equations on a network: who meets whom, the rates, and this project's rule for sympathy."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from inspect import signature
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import RK45

from socialfield.arrays import Floats, as_probabilities, read_only, softmax
from socialfield.errors import ScenarioError
from socialfield.models.labelled import Variables
from socialfield.models.network.scenario import NetworkScenario
from socialfield.models.result import Result
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers.problem import solve
from socialfield.solvers.scipy_ode import Method, Rhs, ode_problem
from socialfield.theory import boltzmann
from socialfield.theory.kernels import Kernel
from socialfield.theory.rates import UtilityRates
from socialfield.theory.spaces import HIGHEST, LOWEST, UNIT, Lattice, positions, spacing
from socialfield.theory.utilities import bell
from socialfield.wording import quoted

SympathyRule = Callable[[float, Floats, Floats, Floats], ArrayLike]
"""From t, x, P [person, point] and S [who, whom], the sympathies that S moves towards."""

MOST_KEPT_SYMPATHIES = 1_000_000
_MOST_EVALUATIONS, _MOST_WORK = 30_000, 2.5e8
_ROUNDING = 1e-9


def adjacency(scenario: NetworkScenario) -> Floats:
    """The weights of the ties: symmetric, with zeros on the diagonal."""
    count = len(scenario.names)
    a, b = np.tril_indices(count, -1)
    weights = np.zeros((count, count))
    match scenario.network:
        case "complete":
            weights[a, b] = 1
        case "ring":
            weights[a, b] = (a - b == 1) | (a - b == count - 1)
        case "two-cliques":
            half = count // 2
            weights[a, b] = (a < half) == (b < half)
            weights[half, half - 1] = 1
        case "random":
            weights[a, b] = _draws(2 * scenario.seed, len(a)) < scenario.density
        case "edges":
            index = {name: k for k, name in enumerate(scenario.names)}
            listed = np.zeros_like(weights)
            for first, second, weight in scenario.edges:
                pair = tuple(sorted((index[first], index[second]), reverse=True))
                weights[pair] += weight
                listed[pair] += 1
            weights = np.tril(weights / np.maximum(listed, 1), -1)
    return weights + weights.T


def _draws(seed: int, count: int) -> Floats:
    """Python promises this sequence for all its versions; NumPy's generators make no promise."""
    source = random.Random(seed)
    return np.array([source.random() for _ in range(count)])


def meetings(weights: Floats) -> Floats:
    """How often each pair meets. The average person has one meeting in a unit of time."""
    return weights / (weights.sum() or 1.0) * len(weights)


def preferred_positions(scenario: NetworkScenario) -> Floats:
    """The given ones, or else evenly spaced ones that the seed deals out."""
    if scenario.preferred:
        return np.array(scenario.preferred)
    count = len(scenario.names)
    evenly = (LOWEST + HIGHEST) / 2 + scenario.diversity * np.linspace(-0.5, 0.5, count)
    return evenly[np.argsort(_draws(2 * scenario.seed + 1, count))]


def start_of(scenario: NetworkScenario) -> Floats:
    """P at time 0: a bell curve around each person's preferred position."""
    logs = bell(positions(scenario.points), preferred_positions(scenario)[:, None], scenario.width)
    return softmax(logs)


def opinion_change(scenario: NetworkScenario, met: Floats) -> Callable[[Floats, Floats], Floats]:
    """dP/dt as a function of P and of the sympathies [who, whom]."""
    points = scenario.points
    kernel = Kernel(Lattice(points), scenario.range * UNIT)
    preferred = preferred_positions(scenario)[:, None]
    exp_u = np.exp(bell(positions(points), preferred, scenario.indifference * UNIT))
    spontaneous = np.full(len(met), scenario.spontaneous * spacing(points))
    imitation, avoidance = scenario.imitation * met, scenario.avoidance * met

    rates = UtilityRates(exp_u, kernel, spontaneous, imitation, avoidance)

    def rhs(p: Floats, sympathy: Floats) -> Floats:
        rates.imitation, rates.avoidance = imitation * sympathy, avoidance * (1 - sympathy)
        # Imitation would make a rounding error below zero grow without end.
        return boltzmann.rhs(rates, p, np.maximum(p, 0.0))

    return rhs


def agreement(p: Floats, tolerance: float) -> Floats:
    """For each pair, 1 if their mean opinions are the same, and towards 0 as those part."""
    means = p @ positions(p.shape[1]) / tolerance
    # The floor spares the slow arithmetic of numbers near underflow.
    return np.exp(np.maximum(-0.5 * np.square(means[:, None] - means), -100))


@dataclass(frozen=True, eq=False)
class NetworkResult(Result):
    """`P` is [frame, person, point]. `S` is the sympathy [moment, who, whom] at the times `t_S`.

    Those are the times `t`, unless there are too many people to keep so many matrices.
    """

    scenario: NetworkScenario
    S: Floats = field(repr=False)
    t_S: Floats = field(repr=False)
    adjacency: Floats = field(repr=False)
    # Whether `S` and the figures may leave frames out. Those at given times are all kept.
    is_thinned: bool = field(default=True, kw_only=True, repr=False)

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

    def _other_variables(self) -> Variables:
        names = np.array(self.scenario.names)
        return {
            "S": (("t_S", "group", "whom"), self.S),
            "adjacency": (("group", "whom"), self.adjacency),
            "t_S": (("t_S",), self.t_S),
            "whom": (("whom",), names),
        }

    def _at(self, times: Floats, whole: Result | None = None) -> Self:
        kept = self.t_S.searchsorted(times)
        S, t_S = read_only(self.S[kept]), read_only(self.t_S[kept])
        return replace(super()._at(times, whole), S=S, t_S=t_S)


def simulate_network(
    scenario: NetworkScenario,
    sympathy_rule: SympathyRule | None = None,
    times: Floats | None = None,
) -> NetworkResult:
    """The state is P beside the sympathies. Those of people who never meet stay as they were."""
    weights, points = adjacency(scenario), scenario.points
    met, count = meetings(weights), len(weights)
    start = np.hstack([start_of(scenario), np.full(met.shape, scenario.sympathy)])
    rule = None if sympathy_rule is None else _checked(sympathy_rule, scenario)

    def rhs_of(current: NetworkScenario) -> Rhs:
        change = opinion_change(current, met)
        pace = current.adaptation * (weights > 0)

        def rhs(t: float, state: Floats) -> Floats:
            p, sympathy = state[:, :points], state[:, points:]
            aim = rule(t, p, sympathy) if rule else agreement(p, current.tolerance)
            return np.hstack([change(p, sympathy), pace * (aim - sympathy)])

        return rhs

    t, is_thinned = frame_times(scenario, times), times is None
    t_S = (
        np.linspace(0.0, t[-1], min(len(t), MOST_KEPT_SYMPATHIES // count**2)) if is_thinned else t
    )
    times = np.union1d(t, t_S)
    budget = min(_MOST_EVALUATIONS, _MOST_WORK / (count * (count + 5 * points)))
    advice = "Raise the indifference, or lower the range, the rates or the duration."
    method = Method(RK45, rtol=1e-6, atol=1e-10, budget=budget, advice=advice)
    states = solve(ode_problem(start, segments(scenario), rhs_of, method), times).frames
    P = as_probabilities(states[np.searchsorted(times, t), :, :points])
    # The exact sympathies cannot leave the interval; the stepper's can, by its tolerance.
    S = states[np.searchsorted(times, t_S), :, points:].clip(0, 1)
    return NetworkResult(scenario, *map(read_only, (t, P, S, t_S, weights)), is_thinned=is_thinned)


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
