"""`stationary_state`: a steady state by Newton's method, and its stability."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack, lstsq
from scipy.sparse.csgraph import connected_components

from socialfield.arrays import Booleans, Floats, read_only
from socialfield.errors import ScenarioError, SimulationError
from socialfield.models.line.equations import rates_of
from socialfield.models.line.outcome.measures import find_peaks, travel
from socialfield.models.line.scenario import Equation, LineScenario, refuse_individuals
from socialfield.models.line.steady_states import balance
from socialfield.models.line.steady_states.limit import (
    long_time_limit,
    obeys_the_formula,
    steady_state_of_imitation,
)
from socialfield.scenario.base import Scenario, as_kind
from socialfield.scenario.timeline import last_segment
from socialfield.solvers import engine
from socialfield.theory.linearisation import Linearisation
from socialfield.theory.rates import UtilityRates

Stability = Literal["stable", "unstable", "neutral", "unknown"]

_ROUNDING = 1e-13  # of an eigenvalue, relative to the largest entry of its matrix
_INSTANT = 1e6  # a point that empties this much faster than the average one follows at once

MAX_UNKNOWNS = 2000  # the matrices are dense

_SAME_STATE = 1e-3  # in travel
_CUTS = (0.0, 0.01, 1.0)  # parts of its height below which a peak of the guess is cut off
_ABOUT_AS_CLOSE = 1.5

_MOST_STEPS = 60
_LONGEST_STEP = 0.5  # in probability moved
_CONVERGED = 1e-9  # the relative change of every probability
_BALANCED = 1e-8
_FIRST_TRACE = 1e-30
_SINGULAR = 1e-13


def stability_of(
    rates: UtilityRates, equation: Equation, p: Floats, linear: Linearisation
) -> tuple[Stability, float]:
    """The verdict, and the largest real part of an eigenvalue."""
    moving = np.repeat(balance.moving_groups(rates), p.shape[1])
    if not moving.any():
        return "neutral", 0.0
    if equation == "fokker-planck" and not linear.exit_rates[moving].all():
        return "unknown", math.nan  # K / Q has no derivative where Q is 0
    # A disturbance keeps each group's sum, so its fullest point makes up for all the others.
    fullest = np.repeat(p.argmax(axis=1) + p.shape[1] * np.arange(len(p)), p.shape[1])
    free = np.flatnonzero(moving & (fullest != np.arange(p.size)))
    matrix = linear.jacobian[np.ix_(free, free)] - linear.jacobian[np.ix_(free, fullest[free])]
    loss, turnover = linear.exit_rates[free], float(linear.exit_rates @ p.ravel())
    # Empty points split off as small blocks, which keeps their huge rates out of the others.
    count, labels = connected_components(matrix != 0, connection="strong")
    blocks = (np.flatnonzero(labels == label) for label in range(count))
    growth, doubt = np.transpose(
        [_leading_growth(matrix[np.ix_(block, block)], loss[block], turnover) for block in blocks]
    )
    undecided = growth >= -doubt
    verdict: Stability = "stable"
    if (growth > doubt).any():
        verdict = "unstable"
    elif undecided.any():
        verdict = "unknown" if doubt[undecided].any() else "neutral"
    return verdict, float(growth.max())


def _leading_growth(matrix: Floats, loss: Floats, turnover: float) -> tuple[float, float]:
    """The largest real part of an eigenvalue, and how far rounding may have moved it."""
    fast = (loss > _INSTANT * max(turnover, loss.min())) & (matrix.diagonal() < -loss / 2)
    if fast.any():
        destinations = matrix[:, fast] / loss[fast]
        passing = np.linalg.solve(destinations[fast], matrix[np.ix_(fast, ~fast)])
        matrix = matrix[np.ix_(~fast, ~fast)] - destinations[~fast] @ passing
        loss = loss[~fast]
    return np.linalg.eigvals(matrix).real.max(), _ROUNDING * max(abs(matrix).max(), loss.max())


@dataclass(frozen=True, eq=False)
class StationaryState:
    """A state that does not change, as `stationary_state` gives it.

    Attributes
    ----------
    P : ndarray
        Probabilities as [group, point]. It is read-only.
    stability : str
        "stable", "unstable", "neutral" if some disturbances neither grow nor fade, or "unknown" if
        the growth rate is lost in rounding or does not exist.
    growth_rate : float
        That of the small disturbance which grows fastest, or fades most slowly.
    residual : float
        The largest |dP/dt| that is left.

    Examples
    --------
    >>> import socialfield
    >>> state = socialfield.stationary_state(socialfield.load("compromise"))
    >>> state.stability, state.growth_rate < 0, state.residual < 1e-10
    ('stable', True, True)
    """

    P: Floats = field(repr=False)
    stability: Stability
    growth_rate: float
    residual: float


def stationary_state(scenario: Scenario, near: ArrayLike | None = None) -> StationaryState:
    """Find the state that a scenario tends to, or the one closest to a guess, stable or not.

    Parameters
    ----------
    scenario : Scenario
        On the line, without individuals, memory or a utility in t. Its timed changes count as
        already made.
    near : array_like, optional
        A guess, as relative heights [group, point].

    Returns
    -------
    StationaryState
        The state, and its stability.

    Raises
    ------
    ScenarioError
        If the scenario is of another kind or has over 2,000 unknowns, or `near` is not valid.
    SimulationError
        If no stationary state is found, or there is no Numba.

    Examples
    --------
    >>> import socialfield
    >>> scenario = socialfield.load("polarization")
    >>> state = socialfield.stationary_state(scenario)
    >>> late = socialfield.simulate(scenario.with_values(duration=1e4)).P[-1]
    >>> bool(abs(state.P - late).max() < 1e-4)
    True
    """
    scenario = as_kind(scenario, LineScenario, "stationary_state")
    refuse_individuals(scenario, "stationary_state")
    scenario.refuse_memory("stationary_state")
    scenario.refuse_time("stationary_state")
    engine.require("stationary_state")
    shape = len(scenario.groups), scenario.points
    if math.prod(shape) > MAX_UNKNOWNS:
        raise ScenarioError(
            f"For a stationary state, groups x points must be at most {MAX_UNKNOWNS:,}, not "
            f"{shape[0]} x {shape[1]} = {math.prod(shape):,}. Use fewer points."
        )
    final = last_segment(scenario, math.inf).scenario
    rates, equation = rates_of(final), scenario.equation
    if near is None:
        P = _state_ahead(scenario, rates)
    else:
        P = _state_near(final, rates, rates.with_broadcasts(_checked_guess(near, shape)))
    linear = balance.linearise(rates, equation, P)
    stability, growth_rate = stability_of(rates, equation, P, linear)
    return StationaryState(read_only(P), stability, growth_rate, float(abs(linear.rhs).max()))


def _checked_guess(near: ArrayLike, shape: tuple[int, int]) -> Floats:
    wanted = f"near must be an array of numbers as [group, point], of shape {shape}"
    try:
        guess = np.array(near, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ScenarioError(f"{wanted}.") from None
    if guess.shape != shape:
        raise ScenarioError(f"{wanted}, not {guess.shape}.")
    if not (np.isfinite(guess).all() and guess.min() >= 0 and guess.any(axis=1).all()):
        raise ScenarioError(
            "near must hold finite heights of 0 or more, with one above 0 for each group."
        )
    return _normalised(guess / guess.max(axis=1, keepdims=True))


def _state_ahead(scenario: LineScenario, rates: UtilityRates) -> Floats:
    P, status = long_time_limit(scenario)
    if status != "settled":
        reason = "keeps oscillating" if status == "oscillating" else "did not settle"
        raise SimulationError(
            f"No stationary state was found: the run {reason}. To look for one all the same, "
            "pass a guess such as the last frame of a run as `near`."
        )
    refined = refine(rates, scenario.equation, P)
    return refined if refined is not None and travel(refined, P).max() < _SAME_STATE else P


def _state_near(scenario: LineScenario, rates: UtilityRates, guess: Floats) -> Floats:
    found = list(_candidates(scenario, rates, guess))
    if found[0] is None or travel(found[0], guess).max() > rates.dx / 2:
        # Newton's method strays far from a solution, and beside a continuum of them.
        with suppress(SimulationError):
            found.insert(0, _state_ahead(_starting_from(scenario, guess), rates))
    return _closest([P for P in found if P is not None], guess, rates.dx)


def _starting_from(scenario: LineScenario, P: Floats) -> LineScenario:
    groups = [
        group.model_dump() | {"start": {"shape": "drawn", "values": p.tolist()}}
        for group, p in zip(scenario.groups, P, strict=True)
    ]
    return scenario.with_values(groups=groups)


def _closest(found: list[Floats], guess: Floats, dx: float) -> Floats:
    if not found:
        raise SimulationError(
            "No stationary state was found near the guess. Try a closer one, such as the last "
            "frame of a long run, or the stationary state for slightly different parameters."
        )
    # The earlier ones were less confined, so they withstand more disturbances.
    distances = np.array([travel(P, guess).max() for P in found])
    return found[np.argmax(distances <= _ABOUT_AS_CLOSE * distances.min() + dx / 2)]


def _candidates(
    scenario: LineScenario, rates: UtilityRates, guess: Floats
) -> Iterator[Floats | None]:
    """Imitation rests on a few single points, so the guess is tried ever more sharply cut."""
    equation, summits = scenario.equation, np.zeros_like(guess)
    for a in np.flatnonzero(rates.imitation.any(axis=1)):
        for peak in find_peaks(guess[a]):
            summits[a, peak.basin] = guess[a, peak.basin].max()
    tried = None
    for part in _CUTS if equation == "boltzmann" else _CUTS[:1]:
        core = _normalised(np.where(guess >= part * summits, guess, 0.0))
        held = balance.filled(rates, equation, core)
        if tried is None or (held != tried).any():
            tried, rest = held, None
            if obeys_the_formula(scenario, rates):
                rest = steady_state_of_imitation(rates, core, held)
            refined = refine(rates, equation, core if rest is None else rest)
            yield rest if refined is None else refined


def _normalised(heights: Floats) -> Floats:
    p: Floats = heights / heights.sum(axis=1, keepdims=True)
    return p


def refine(rates: UtilityRates, equation: Equation, guess: Floats) -> Floats | None:
    """The stationary state that the method reaches from `guess`, if it reaches one."""
    moving = balance.moving_groups(rates)[:, None]
    p = np.where(
        balance.filled(rates, equation, guess) & moving & (guess == 0), _FIRST_TRACE, guess
    )
    for _ in range(_MOST_STEPS if moving.any() else 0):
        change = _relative_step(rates, equation, p, moving & (p > 0))
        if not np.isfinite(change).all():
            return None
        factor = 1 + change * _LONGEST_STEP / max(abs(change * p).sum(axis=1).max(), _LONGEST_STEP)
        # A step through 0 is reflected, so that a tail can fall by many orders at once.
        p = p * np.where(factor > 0, factor, np.minimum(-factor, 0.5))
        p = balance.without_traces(rates, equation, p)
        p /= p.sum(axis=1, keepdims=True)
        if abs(change).max() < _CONVERGED:
            break
    return p if balance.imbalance(rates, equation, p) < _BALANCED else None


def _relative_step(rates: UtilityRates, equation: Equation, p: Floats, unknown: Booleans) -> Floats:
    """Newton's step as a part of each probability, so that tails count as much as peaks."""
    rhs, _, jacobian = balance.linearise(rates, equation, p)
    # The equations of a group add up to 0, so one of them makes way for its sum.
    fullest = p.argmax(axis=1) + p.shape[1] * np.arange(len(p))
    jacobian[fullest], rhs[fullest] = np.repeat(np.eye(len(p)), p.shape[1], axis=1), 0.0
    chosen = unknown.ravel()
    matrix = jacobian[np.ix_(chosen, chosen)] * p[unknown]
    scale = np.maximum(abs(matrix).max(axis=1), np.finfo(float).tiny)
    change = np.zeros_like(p)
    change[unknown] = _solve(matrix / scale[:, None], -rhs[chosen] / scale)
    return change


def _solve(matrix: Floats, values: Floats) -> Floats:
    """The shortest solution, since stationary states can form a continuum."""
    factors, pivots, singular = lapack.dgetrf(matrix)
    solution: Floats
    if singular or lapack.dgecon(factors, abs(matrix).sum(axis=0).max())[0] < _SINGULAR:
        solution = lstsq(matrix, values, _SINGULAR, check_finite=False, lapack_driver="gelsy")[0]
    else:
        solution = lapack.dgetrs(factors, pivots, values)[0]
    return solution
