"""Where a run ends up if it goes on for ever: solved directly if unique, or else integrated."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from socialfield.arrays import EMPTY, Booleans, Floats
from socialfield.errors import SimulationError
from socialfield.models.line.equations import log_start
from socialfield.models.line.frames import attempt, budget_of, explain_failure, frames_at
from socialfield.models.line.outcome.measures import travel
from socialfield.models.line.scenario import Equation, LineScenario
from socialfield.models.line.steady_states import balance
from socialfield.models.line.time_course import rates_on_the_way
from socialfield.scenario.timeline import last_segment
from socialfield.solvers import engine
from socialfield.theory.kernels import ENDLESS
from socialfield.theory.rates import UtilityRates
from socialfield.theory.spaces import positions

_PEAK = 1e-3
_TILT = 1e-7  # of a utility: it breaks a tie, and moves no other state visibly
_TIED = 1e-3  # in travel

_DECADES = (-6, 12)  # later than this, rounding moves more people than the equation does
# Two attempts, each as (evaluations, frames a decade). Most runs settle within the cheap one, and
# only the long one can show an oscillation.
_ATTEMPTS = ((2_000, 3), (30_000, 64))
_TOLERANCE = 1e-5

_STILL = 1e-4  # travel since half the time
_BALANCED = 1e-5
_GROWING = 1 + 1e-4
_NOBODY = 1e-300

_LEAST_SWING = 1e-3
_LEAST_SWINGS = 4
_UNDAMPED = 0.9


def steady_state_of_imitation(rates: UtilityRates, P: Floats, held: Booleans) -> Floats | None:
    """The stable state within the points `held`, or None if only integration can tell.

    `P` matters only for groups that never move. Leaders are solved before their followers.
    """
    P, moving = P.copy(), balance.moving_groups(rates)
    exp_2u = np.where(held, rates.exp_u**2, 0.0)
    for members in _components(tuple(map(tuple, (rates.imitation > 0).tolist()))):
        if not moving[members[0]]:
            continue
        P[members] = 0.0
        imitation = rates.imitation[members]
        source = rates.spontaneous[members, None] + imitation @ P
        within = np.ascontiguousarray(imitation[:, members])
        if (found := _solve_component(exp_2u[members], source, within)) is None:
            return None
        P[members] = found
    return P


@lru_cache(maxsize=64)  # the cells of a map mostly share them
def _components(imitates: tuple[tuple[bool, ...], ...]) -> list[list[int]]:
    """The strongly connected components of who imitates whom, each after those it imitates."""
    count = len(imitates)
    reaches = np.linalg.matrix_power(np.array(imitates) | np.eye(count, dtype=bool), count)
    components = {tuple(np.flatnonzero(row).tolist()) for row in reaches & reaches.T}
    return [
        list(members) for members in sorted(components, key=lambda each: reaches[each[0]].sum())
    ]


def _solve_component(exp_2u: Floats, source: Floats, imitation: Floats) -> Floats | None:
    from socialfield.solvers.compiled import steady_state

    groups, points = exp_2u.shape
    if groups > 2 and not _share_their_sympathies(source, imitation):
        return None
    found = steady_state.new_steady_state(groups, points)
    if not steady_state.find_steady_state(steady_state.Component(exp_2u, source, imitation), found):
        return None
    largest = found.seeded.max(axis=0)
    # More peaks than groups are a tie, which the start decides.
    if np.count_nonzero(np.diff(largest > _PEAK, prepend=False, append=False)) > 2 * groups:
        return None
    trace = math.sqrt(steady_state.LAST_SEED)  # between the seed in a tail and a real peak
    p: Floats = found.supplied + found.seeded * (largest > trace)
    # The formula for the steady state, applied once more, clears the seed out of the tails.
    p = exp_2u * (source + imitation @ p)
    p /= p.sum(axis=1, keepdims=True)
    return p


def _share_their_sympathies(source: Floats, imitation: Floats) -> bool:
    """Whether all groups are drawn by one and the same mixture of people."""
    pulls = np.hstack([imitation, source])
    pulls /= imitation.sum(axis=1, keepdims=True)
    return bool(np.allclose(pulls, pulls[0], rtol=1e-12, atol=0))


class Limit(NamedTuple):
    """The state as [group, point]. Unless it has settled, it is only the last one reached."""

    P: Floats
    status: Literal["settled", "not settled", "oscillating"]


def long_time_limit(scenario: LineScenario) -> Limit:
    """Raises `SimulationError` if the run cannot be integrated at all."""
    scenario.refuse_memory("The long-time limit")
    scenario.refuse_time("The long-time limit")
    engine.require("A long-time limit", "The end of a run works without it.")
    final = _last_stretch(scenario)
    if (rest := _solved(scenario, *final)) is not None:
        return Limit(rest, "settled")
    return _integrated_limit(scenario, *final)


def solved_limit(scenario: LineScenario) -> Floats | None:
    """The limit of a scenario without memory, unless only a long integration could tell."""
    return _solved(scenario, *_last_stretch(scenario)) if engine.is_compiled() else None


def is_near_limit(rates: UtilityRates, P: Floats) -> bool:
    """Without avoidance, whether the formula for rest would let no share of `P` grow."""
    wanted = rates.exp_u**2 * rates.attraction(P)
    return bool((wanted <= _GROWING * wanted.sum(axis=1, keepdims=True) * P + _NOBODY).all())


def _last_stretch(scenario: LineScenario) -> tuple[float, UtilityRates, Booleans]:
    """The time of the last change, the rates from then on, and the points that groups reach."""
    held = log_start(scenario) > EMPTY / 2
    for rates in rates_on_the_way(scenario, math.inf):
        held = balance.reachable(rates, held)
    return last_segment(scenario, math.inf).start, rates, held


def obeys_the_formula(scenario: LineScenario, rates: UtilityRates) -> bool:
    """Whether `steady_state_of_imitation` applies: one utility a group, and no part cut off.

    Under a bounded kernel, imitation alone can empty the points that joined two camps. It cannot
    where spontaneous change or a broadcaster draws people to every point.
    """
    if scenario.equation != "boltzmann" or rates.avoidance.any():
        return False
    if rates.alone and rates.alone.spontaneous.any():
        return False
    if scenario.kernel in ENDLESS:
        return True
    is_allowed = np.array([rates.kernel.matrix_of(a)[0, 1:] > 0 for a in range(len(rates.exp_u))])
    is_fed = rates.spontaneous + rates.imitation[:, list(rates.broadcasters)].sum(axis=1) > 0
    # Before a change, the kernel may have kept a group from points that count as held.
    is_endless = is_allowed.all(axis=1) & (not scenario.changes)
    return bool((is_endless | (is_allowed[:, 0] & is_fed))[balance.moving_groups(rates)].all())


def _solved(
    scenario: LineScenario, start: float, rates: UtilityRates, held: Booleans
) -> Floats | None:
    if not obeys_the_formula(scenario, rates):
        return None
    if balance.moving_groups(rates).sum() + len(rates.broadcasters) == len(held):
        P = rates.with_broadcasts(np.zeros(held.shape))
    else:
        P = frames_at(scenario, np.array([start]))[0] if start else np.exp(log_start(scenario))
    rest = steady_state_of_imitation(rates, P, held)
    if rest is not None and scenario.has_own_utilities and _is_tied(rates, P, held, rest):
        return None
    return rest


def _is_tied(rates: UtilityRates, P: Floats, held: Booleans, rest: Floats) -> bool:
    """Whether the slightest tilt gives another state. Between such equals, the start decides."""
    tilt = _TILT * np.exp(positions(P.shape[1]))  # curved, so that no symmetry cancels it
    for sign in (1, -1):
        tilted = replace(rates, exp_u=rates.exp_u * (1 + sign * tilt))
        other = steady_state_of_imitation(tilted, P, held)
        if other is None or travel(other, rest).max() > _TIED:
            return True
    return False


def _integrated_limit(
    scenario: LineScenario, start: float, rates: UtilityRates, held: Booleans
) -> Limit:
    """`rates` are in force from `start` on."""
    most = budget_of(scenario)
    before = attempt(scenario, np.array([start]), _TOLERANCE, most).work if start else 0.0
    for evaluations, per_decade in _ATTEMPTS:
        delays = np.logspace(*_DECADES, per_decade * (_DECADES[1] - _DECADES[0]) + 1)
        run = attempt(scenario, start + delays, _TOLERANCE, min(before + evaluations, most))
        doubling = math.ceil(per_decade * math.log10(2))
        if len(run.frames) > doubling:
            earlier, last = run.frames[[-1 - doubling, -1]]
            if (rest := _if_steady(rates, scenario.equation, earlier, last, held)) is not None:
                return Limit(rest, "settled")
    if len(run.frames) <= 2 * doubling:
        raise SimulationError(explain_failure(scenario, run.reached, start + delays[-1]))
    swings = _keeps_swinging(run.frames[-2 * doubling :])
    return Limit(run.frames[-1], "oscillating" if swings else "not settled")


def _if_steady(
    rates: UtilityRates, equation: Equation, earlier: Floats, last: Floats, held: Booleans
) -> Floats | None:
    """The last state without its vanishing tails, if that will stay as it is."""
    P = balance.without_traces(rates, equation, last)
    if travel(earlier, last).max() > _STILL or balance.imbalance(rates, equation, P) > _BALANCED:
        return None
    # Only the Boltzmann-like equation lets a tail multiply.
    return None if equation == "boltzmann" and balance.tail_growth(rates, P, held) > _GROWING else P


def _keeps_swinging(frames: Floats) -> bool:
    """Whether the state goes to and fro, as widely at the end as at the beginning."""
    early, late = (
        max(travel(half, frame).max() for frame in half) for half in np.array_split(frames, 2)
    )
    path = travel(frames[1:], frames[:-1]).max(axis=1).sum()
    return bool(late > max(_LEAST_SWING, _UNDAMPED * early) and path > _LEAST_SWINGS * late)
