"""Stiff time stepping: backward differentiation formulas of orders 1 to 5, with variable steps.

The state is log p for the Boltzmann-like equation, and p for the Fokker-Planck equation.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats

from .boltzmann_rhs import evaluate_flows, fastest_growth, prepare_flows, turnover
from .boltzmann_step import BoltzmannWorkspace, solve_boltzmann, weigh_tails
from .error_norm import per_depth, weighted_error
from .fokker_planck_step import FokkerPlanckWorkspace, prepare_fokker_planck, solve_fokker_planck
from .intrinsics import not_literal
from .jit import compiled, entry_point, merged
from .linear_algebra import add, copy, fill, mean_size, normalise, total
from .rates import LineRates
from .schedule import Pieces, broadcast, longest_step, move_to, varies

MAX_ORDER = 5
_FIRST_STEP = 1e-8  # of the fastest time scale: so short that it needs no estimate of its error
_RESUMING_STEP = 1e-4  # will do where the explicit method has shown the motion to be smooth
_HORIZON = 3.0  # errors are judged by what is left of them after this many times the time so far
_SAFETY = 0.8
_MAX_GROWTH = (0.0, 10.0, 3.0, 1.8, 1.5, 1.4)  # by order; high orders need even steps to be stable
_BOOKKEEPING = 1.0  # the work of a step besides solving it


class History(NamedTuple):
    """The polynomial through the last states, in Newton's form.

    Each divided difference is scaled to the size of a plain one, so that steps of any length stay
    within floating point. `differences[0]` is the newest state, and `ages[i]` the age of the one
    i steps back.
    """

    differences: Floats  # [order, group, point]
    ages: Floats
    stretch: Floats  # what rescales each difference for the step being tried


class Step(NamedTuple):
    """A step being tried. Arrays are of [group, point]."""

    guess: Floats
    base: Floats
    state: Floats
    correction: Floats  # state - guess
    bulk: Floats  # weights of the error
    tails: Floats
    scratch: Floats


def new_stepper(groups: int, points: int) -> tuple[History, Step]:
    """Workspace for one segment of a run."""
    length = MAX_ORDER + 2
    past = History(np.zeros((length, groups, points)), np.zeros(length), np.ones(length))
    return past, Step(*np.empty((7, groups, points)))


@entry_point
def bdf(
    rates: LineRates,
    pieces: Pieces,
    boltzmann: BoltzmannWorkspace | None,
    fokker_planck: FokkerPlanckWorkspace | None,
    y: Floats,
    t: float,
    times: Floats,
    frames: Floats,
    tolerance: float,
    budget: float,
    past: History,
    step: Step,
) -> tuple[float, float, float]:
    """Advance `y` from `t` to the last of `times`, and store p for each later one in `frames`.

    The equation is the one whose workspace is given. Returns what `dopri5` does. It stops
    early if the budget runs out. There may be fewer frames than times.
    """
    end = times[-1]
    pace = 1 / min(end - t, longest_step(pieces, t))
    if varies(pieces):
        move_to(pieces, t, rates)
    if boltzmann is not None:
        prepare_flows(rates, boltzmann.flows)
        evaluate_flows(rates, y, boltzmann.flows)
        pace += turnover(rates, boltzmann.flows) + fastest_growth(rates, boltzmann.flows)
    if fokker_planck is not None:
        pace += prepare_fokker_planck(rates, y, fokker_planck)
        fill(1.0, step.bulk)
        fill(0.0, step.tails)
    h = (_FIRST_STEP if t == 0 else _RESUMING_STEP) / pace
    copy(y, past.differences[0])
    for i in range(len(past.ages)):
        past.ages[i] = i * h
    upcoming = 0
    while times[upcoming] <= t:
        upcoming += 1

    spent = sharpness = 0.0
    solvable = np.inf  # the longest step for which Newton's method is likely to converge
    order = not_literal(1)
    steps = steps_at_order = failures = 0
    while t < end and spent < budget and h > 1e-290:
        h = min(h, end - t, longest_step(pieces, t))
        c = predict(past, order, h, step.guess, step.base)
        if varies(pieces):
            move_to(pieces, t + h, rates)
            broadcast(pieces, rates, boltzmann is not None, step.guess)
            broadcast(pieces, rates, boltzmann is not None, step.base)
            if boltzmann is not None:
                prepare_flows(rates, boltzmann.flows)
            if fokker_planck is not None:
                prepare_fokker_planck(rates, past.differences[0], fokker_planck)
            spent += _BOOKKEEPING
        copy(step.guess, step.state)
        solved, work, leak = False, 0.0, 0.0
        if boltzmann is not None:
            solved, work = solve_boltzmann(rates, step.base, c, step.state, tolerance, boltzmann)
            _measure_correction(step)
            leak = normalise(step.state, step.bulk)
            weigh_tails(rates, step.state, c, max(_HORIZON * t, 1 / pace), boltzmann, step.tails)
            _scale_by_depth(step.state, step.tails)
        if fokker_planck is not None:
            solved, work = solve_fokker_planck(
                rates, step.base, c, step.state, tolerance, fokker_planck
            )
            _measure_correction(step)
        spent += work + _BOOKKEEPING

        estimate = _error(past, step, order, order, h)
        error = max(estimate, leak) / tolerance if steps else 0.0
        if not (solved and error <= 1):
            failures += 1
            if not solved:
                solvable = 0.5 * h
            if order > 1 and (failures > 1 or _is_rough(past, step, order, h)):
                order, steps_at_order = order - 1, 0
            h *= min(max(_resize(error, order), 0.2), 0.8) if solved and error < np.inf else 0.3
            continue

        steps_at_order += 1
        next_order, resize = order, _resize(error, order)
        if steps_at_order > order:
            unseen = (error + 1e-30) / (estimate + 1e-30 * tolerance)
            for other in (order - 1, order + 1):
                if 1 <= other <= MAX_ORDER:
                    rival = _resize(unseen * _error(past, step, order, other, h), other)
                    if rival > resize:
                        next_order, resize = other, rival
        if boltzmann is not None:
            copy(past.differences[0], step.scratch)
        record(past, order, h, step.state, step.correction)
        if boltzmann is not None:
            _straighten_history(past, step, steps == 0)
        t = end if h >= end - t else t + h
        while upcoming < len(frames) and times[upcoming] <= t:
            sharpness = max(sharpness, t / h * mean_size(step.bulk, past.differences[1]))
            interpolate(past, order, t - times[upcoming], step.scratch)
            if boltzmann is not None:
                normalise(step.scratch, frames[upcoming])
            if fokker_planck is not None:
                _clip_and_normalise(step.scratch, frames[upcoming])
            upcoming += 1
        h = min(h * min(resize, 1.0 if failures else _MAX_GROWTH[next_order]), solvable)
        solvable *= 1.25
        if next_order != order:
            order, steps_at_order = next_order, 0
        steps, failures = steps + 1, 0
    if boltzmann is not None:
        copy(past.differences[0], y)
    if fokker_planck is not None:
        _clip_and_normalise(past.differences[0], y)
    return t, spent, sharpness


@merged
def _measure_correction(step: Step) -> None:
    copy(step.state, step.correction)
    add(-1.0, step.guess, step.correction)


@compiled
def _scale_by_depth(y: Floats, weights: Floats) -> None:
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            weights[a, j] *= per_depth(y[a, j])


@compiled
def _error(past: History, step: Step, order: int, other: int, h: float) -> float:
    """The error that this step would have had at the order `other`, at most 1 from its own."""
    copy(step.correction, step.scratch)
    if other != order:
        higher = max(order, other)
        add((order - other) * past.stretch[higher], past.differences[higher], step.scratch)
    size = weighted_error(step.state, step.scratch, step.bulk, step.tails)
    error: float = size * h / (past.ages[other] + h)
    return error


@merged
def _is_rough(past: History, step: Step, order: int, h: float) -> bool:
    return _error(past, step, order, order - 1, h) < _error(past, step, order, order, h)


@compiled
def _resize(error: float, order: int) -> float:
    factor: float = _SAFETY * (error + 1e-30) ** (-1 / (order + 1))
    return factor


@compiled
def _straighten_history(past: History, step: Step, first: bool) -> None:
    """Straighten the past of each tail that has turned a corner, or it would overshoot wildly.

    `step.scratch` holds the state before the step.
    """
    for a in range(step.state.shape[0]):
        for j in range(step.state.shape[1]):
            y = step.state[a, j]
            if abs(step.correction[a, j]) > 0.3 + 1e-3 * abs(y) and (
                first or step.tails[a, j] < 0.1 * per_depth(y)
            ):
                past.differences[1, a, j] = min(y - step.scratch[a, j], 0.0)
                for i in range(2, len(past.differences)):
                    past.differences[i, a, j] = 0.0


@compiled
def _clip_and_normalise(p: Floats, out: Floats) -> None:
    """Drop the small negative values that formulas above first order can leave."""
    for a in range(p.shape[0]):
        for j in range(p.shape[1]):
            out[a, j] = max(p[a, j], 0.0)
        scale = 1 / total(out[a])
        for j in range(p.shape[1]):
            out[a, j] *= scale


@compiled
def predict(past: History, order: int, h: float, guess: Floats, base: Floats) -> float:
    """Extrapolate by `h`. The backward formula is then  y = base + c * dy/dt;  returns c."""
    differences, ages, stretch = past
    for i in range(1, order + 2):
        stretch[i] = stretch[i - 1] * (ages[i - 1] + h) / ages[i]
    steepness = 0.0
    for i in range(order):
        steepness += 1 / (ages[i] + h)
    copy(differences[0], guess)
    copy(differences[0], base)
    slope = 0.0
    for i in range(1, order + 1):
        slope += 1 / (ages[i - 1] + h)
        add(stretch[i], differences[i], guess)
        add(stretch[i] * (1 - slope / steepness), differences[i], base)
    return 1 / steepness


@compiled
def record(past: History, order: int, h: float, state: Floats, correction: Floats) -> None:
    """Take in a step's result, which lies `correction` above the prediction."""
    differences, ages, stretch = past
    copy(correction, differences[order + 1])
    for i in range(order, 0, -1):
        factor, lower, higher = stretch[i], differences[i], differences[i + 1]
        for a in range(state.shape[0]):
            for j in range(state.shape[1]):
                lower[a, j] = factor * lower[a, j] + higher[a, j]
    copy(state, differences[0])
    for i in range(len(ages) - 1, 0, -1):
        ages[i] = ages[i - 1] + h


@compiled
def interpolate(past: History, order: int, age: float, out: Floats) -> None:
    """The state a time `age` ago."""
    copy(past.differences[0], out)
    weight = 1.0
    for i in range(1, order + 1):
        weight *= (past.ages[i - 1] - age) / past.ages[i]
        add(weight, past.differences[i], out)
