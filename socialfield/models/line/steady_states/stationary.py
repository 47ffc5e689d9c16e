"""Stationary states and their stability."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from socialfield.arrays import Floats, read_only
from socialfield.errors import ScenarioError, SimulationError
from socialfield.models.line.equations import rates_of
from socialfield.models.line.outcome.measures import travel
from socialfield.models.line.outcome.peaks import find_peaks
from socialfield.models.line.scenario import Equation, LineScenario, refuse_individuals
from socialfield.models.line.steady_states.balance import filled, linearise
from socialfield.models.line.steady_states.direct import steady_state_of_imitation
from socialfield.models.line.steady_states.limit import long_time_limit
from socialfield.models.line.steady_states.newton import refine
from socialfield.models.line.steady_states.stability import Stability, stability_of
from socialfield.scenario.base import Scenario, as_kind
from socialfield.scenario.timeline import last_segment
from socialfield.solvers import engine
from socialfield.theory.rates import UtilityRates

MAX_UNKNOWNS = 2000  # the matrices are dense

_SAME_STATE = 1e-3  # in travel
_CUTS = (0.0, 0.01, 1.0)  # parts of its height below which a peak of the guess is cut off
_ABOUT_AS_CLOSE = 1.5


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
        On the line, without individuals or memory. Its timed changes count as already made.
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
        P = _state_near(final, rates, _checked_guess(near, shape))
    linear = linearise(rates, equation, P)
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
    found = list(_candidates(rates, scenario.equation, guess))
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


def _candidates(rates: UtilityRates, equation: Equation, guess: Floats) -> Iterator[Floats | None]:
    """Imitation rests on a few single points, so the guess is tried ever more sharply cut."""
    summits = np.zeros_like(guess)
    for a in np.flatnonzero(rates.imitation.any(axis=1)):
        for peak in find_peaks(guess[a]):
            summits[a, peak.basin] = guess[a, peak.basin].max()
    tried = None
    for part in _CUTS if equation == "boltzmann" else _CUTS[:1]:
        core = _normalised(np.where(guess >= part * summits, guess, 0.0))
        held = filled(rates, equation, core)
        if tried is None or (held != tried).any():
            tried, rest = held, None
            if equation == "boltzmann" and not rates.avoidance.any():
                rest = steady_state_of_imitation(rates, core, held)
            refined = refine(rates, equation, core if rest is None else rest)
            yield rest if refined is None else refined


def _normalised(heights: Floats) -> Floats:
    p: Floats = heights / heights.sum(axis=1, keepdims=True)
    return p
