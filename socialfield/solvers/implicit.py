"""Stiff time stepping: backward differentiation formulas of orders 1 to 5, with variable steps.

The state is log p for the Boltzmann-like equation, and p for the Fokker-Planck equation.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import entry_point, kernel, merged_kernel
from socialfield.compiled.low_level import not_literal
from socialfield.compiled.rows import add, copy, fill, mean_size, normalise, total
from socialfield.model.master import evaluate_flows, fastest_growth, prepare_flows, turnover
from socialfield.model.rates import Rates
from socialfield.solvers.diffusion_step import DiffusionRoom, prepare_diffusion, solve_diffusion
from socialfield.solvers.error_norm import per_depth, weighted_error
from socialfield.solvers.history import MAX_ORDER, History, new_history, predict, recall, record
from socialfield.solvers.master_step import MasterRoom, solve_master, weigh_tails

_FIRST_STEP = 1e-8  # of the fastest time scale: so short that it needs no estimate of its error
_RESUMING_STEP = 1e-4  # will do where the explicit method has shown the motion to be smooth
_HORIZON = 3.0  # errors are judged by what is left of them after this many times the time so far
_SAFETY = 0.8
_MAX_GROWTH = (0.0, 10.0, 3.0, 1.8, 1.5, 1.4)  # by order; high orders need even steps to be stable
_BOOKKEEPING = 1.0  # the work of a step besides solving it


class Step(NamedTuple):
    """A step being tried. Arrays are of [group, point]."""

    guess: Floats
    base: Floats
    state: Floats
    surprise: Floats  # state - guess
    bulk: Floats  # weights of the error
    tails: Floats
    scratch: Floats


def new_stepper(groups: int, points: int) -> tuple[History, Step]:
    """Room for one stretch of a run."""
    return new_history(groups, points), Step(*np.empty((7, groups, points)))


@entry_point
def integrate_implicitly(
    rates: Rates,
    master: MasterRoom | None,
    diffusion: DiffusionRoom | None,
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

    The equation is the one whose room is given. Returns the fields of `stage.Progress`. It stops
    early if the budget runs out. There may be fewer frames than times.
    """
    end = times[-1]
    pace = 1 / (end - t)
    if master is not None:
        prepare_flows(rates, master.flows)
        evaluate_flows(rates, y, master.flows)
        pace += turnover(rates, master.flows) + fastest_growth(rates, master.flows)
    if diffusion is not None:
        pace += prepare_diffusion(rates, y, diffusion)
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
    solvable = np.inf  # the error does not tell which steps the iteration can cope with
    order = not_literal(1)
    steps = steps_at_order = failures = 0
    while t < end and spent < budget and h > 1e-290:
        h = min(h, end - t)
        c = predict(past, order, h, step.guess, step.base)
        copy(step.guess, step.state)
        solved, work, leak = False, 0.0, 0.0
        if master is not None:
            solved, work = solve_master(rates, step.base, c, step.state, tolerance, master)
            _measure_surprise(step)
            leak = normalise(step.state, step.bulk)
            weigh_tails(rates, step.state, c, max(_HORIZON * t, 1 / pace), master, step.tails)
            _scale_by_depth(step.state, step.tails)
        if diffusion is not None:
            solved, work = solve_diffusion(rates, step.base, c, step.state, tolerance, diffusion)
            _measure_surprise(step)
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
        if master is not None:
            copy(past.differences[0], step.scratch)
        record(past, order, h, step.state, step.surprise)
        if master is not None:
            _forget_kinks(past, step, steps == 0)
        t = end if h >= end - t else t + h
        while upcoming < len(frames) and times[upcoming] <= t:
            sharpness = max(sharpness, t / h * mean_size(step.bulk, past.differences[1]))
            recall(past, order, t - times[upcoming], step.scratch)
            if master is not None:
                normalise(step.scratch, frames[upcoming])
            if diffusion is not None:
                _tidy(step.scratch, frames[upcoming])
            upcoming += 1
        h = min(h * min(resize, 1.0 if failures else _MAX_GROWTH[next_order]), solvable)
        solvable *= 1.25
        if next_order != order:
            order, steps_at_order = next_order, 0
        steps, failures = steps + 1, 0
    if master is not None:
        copy(past.differences[0], y)
    if diffusion is not None:
        _tidy(past.differences[0], y)
    return t, spent, sharpness


@merged_kernel
def _measure_surprise(step: Step) -> None:
    copy(step.state, step.surprise)
    add(-1.0, step.guess, step.surprise)


@kernel
def _scale_by_depth(y: Floats, weights: Floats) -> None:
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            weights[a, j] *= per_depth(y[a, j])


@kernel
def _error(past: History, step: Step, order: int, other: int, h: float) -> float:
    """The error that this step would have had at the order `other`, at most 1 from its own."""
    copy(step.surprise, step.scratch)
    if other != order:
        higher = max(order, other)
        add((order - other) * past.stretch[higher], past.differences[higher], step.scratch)
    size = weighted_error(step.state, step.scratch, step.bulk, step.tails)
    error: float = size * h / (past.ages[other] + h)
    return error


@merged_kernel
def _is_rough(past: History, step: Step, order: int, h: float) -> bool:
    return _error(past, step, order, order - 1, h) < _error(past, step, order, order, h)


@kernel
def _resize(error: float, order: int) -> float:
    factor: float = _SAFETY * (error + 1e-30) ** (-1 / (order + 1))
    return factor


@kernel
def _forget_kinks(past: History, step: Step, first: bool) -> None:
    """Straighten the past of each tail that has turned a corner, or it would overshoot wildly.

    `step.scratch` holds the state before the step.
    """
    for a in range(step.state.shape[0]):
        for j in range(step.state.shape[1]):
            y = step.state[a, j]
            if abs(step.surprise[a, j]) > 0.3 + 1e-3 * abs(y) and (
                first or step.tails[a, j] < 0.1 * per_depth(y)
            ):
                past.differences[1, a, j] = min(y - step.scratch[a, j], 0.0)
                for i in range(2, len(past.differences)):
                    past.differences[i, a, j] = 0.0


@kernel
def _tidy(p: Floats, out: Floats) -> None:
    """Drop the negative dust, within the tolerance, that formulas above first order can leave."""
    for a in range(p.shape[0]):
        for j in range(p.shape[1]):
            out[a, j] = max(p[a, j], 0.0)
        scale = 1 / total(out[a])
        for j in range(p.shape[1]):
            out[a, j] *= scale
