"""Adaptive time stepping that finds the cheapest stable method as it goes.

No method suits a whole run, and no estimate of stiffness tells the three apart. So now and then a
rival tries the step at which it would be cheaper than the current method, and takes over if the
step is accurate.
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import entry_point, kernel
from socialfield.model.master import (
    EMPTY,
    VANISHED,
    evaluate_flows,
    growth,
    log_inflow,
    prepare_flows,
)
from socialfield.model.rates import Rates
from socialfield.solvers import runge_kutta
from socialfield.solvers.extrapolation import (
    DIFFUSIVE,
    EXPLICIT,
    EXPONENTIAL,
    IMPLICIT,
    MAX_ORDER,
    extrapolated_step,
)
from socialfield.solvers.workspace import STAGES, Workspace, copy, normalise

_RIVALRY = 6.0  # work spent between two trials, as a multiple of a trial's cost


@entry_point
def integrate(
    rates: Rates,
    diffusive: bool,
    y: Floats,
    times: Floats,
    frames: Floats,
    tolerance: float,
    budget: float,
    work: Workspace,
) -> tuple[float, float]:
    """Advance `y` = log p from time 0 to the last of `times`, and store p for each in `frames`.

    Returns the time reached and the work spent, in explicit steps. It stops early if the budget
    runs out. There may be one frame fewer than times, to go on past the last frame.
    """
    prepare_flows(rates, work.flows)
    normalise(y, work.flows.p)
    filling = _settle_vanished(rates, y, 0.0, work)
    method = DIFFUSIVE if diffusive else EXPONENTIAL if filling else EXPLICIT
    h = _first_step(rates, y, work)
    t = spent = 0.0
    upcoming = 0
    rival = EXPLICIT
    last_trial = 0.0
    slope_known = False
    while upcoming < len(times) and spent < budget:
        if times[upcoming] <= t:
            _store(y, frames, upcoming, work)
            upcoming += 1
            continue

        trying, step = method, h
        if not diffusive and not filling:
            if rival == method:
                rival = (rival + 1) % 3
            if spent - last_trial > _RIVALRY * _cost(rival, y):
                pace = h if method == EXPLICIT else min(h, _frame_gap(times, upcoming))
                needed = 1.2 * pace * _cost(rival, y) / _cost(method, y)
                if rival == EXPLICIT or needed <= _frame_gap(times, upcoming):
                    trying, step = rival, needed
                last_trial = spent
                rival = (rival + 1) % 3

        # Only the explicit method can interpolate; the others must land on each frame.
        stop = times[-1] if trying == EXPLICIT else times[upcoming]
        wanted, step = step, (stop - t) / np.ceil((stop - t) / step)
        if trying == EXPLICIT:
            if not slope_known:
                growth(rates, y, work.flows, work.stages[0])
            error, order = runge_kutta.explicit_step(rates, y, step, work), runge_kutta.ORDER
            spent += 1
        else:
            error, order = extrapolated_step(trying, rates, y, step, tolerance, work)
            spent += _cost(trying, y) * (order / MAX_ORDER) ** 2
        slope_known = trying == EXPLICIT
        resize = min(0.85 * (tolerance / error) ** (1 / order), 5.0)
        if error > tolerance:
            if trying == method:
                h = step * max(resize, 0.2)
            if t + h == t:
                break
            continue

        end = stop if step >= stop - t else t + step
        if trying == EXPLICIT:
            upcoming = _store_passed(y, t, end, times, frames, upcoming, work)
            copy(work.stages[STAGES - 1], work.stages[0])
        elif order < MAX_ORDER:
            resize = max(resize, 2.0)  # a higher order is in reserve
        if trying == method or step > 0.5 * wanted:
            method, h = trying, max(step * resize, wanted if step < 0.5 * wanted else 0.0)
        t = end
        copy(work.proposal, y)
        normalise(y, work.flows.p)
        if not diffusive and (trying != EXPLICIT or _lowest(y) < VANISHED):
            filling = _settle_vanished(rates, y, step, work)
            if filling:
                method = EXPONENTIAL
    return t, spent


@kernel
def _cost(method: int, y: Floats) -> float:
    """The rough cost of a step at full order, in explicit steps."""
    return 10.0 + 10.0 * len(y) if method == IMPLICIT else 1.0 if method == EXPLICIT else 5.0


@kernel
def _frame_gap(times: Floats, upcoming: int) -> float:
    gap: float = times[upcoming] - (times[upcoming - 1] if upcoming else 0.0)
    return gap


@kernel
def _lowest(y: Floats) -> float:
    lowest = 0.0
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            lowest = min(lowest, y[a, j])
    return lowest


@kernel
def _first_step(rates: Rates, y: Floats, work: Workspace) -> float:
    """A step in which about a hundredth of the people move."""
    flows = work.flows
    evaluate_flows(rates, y, flows)
    turnover = 1e-30
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            turnover += abs(flows.own[a, j]) * flows.p[a, j]
    return 0.01 / turnover


@kernel
def _settle_vanished(rates: Rates, y: Floats, h: float, work: Workspace) -> bool:
    """Empty the points that have vanished, and note the trend of the inflow over the last step.

    Returns whether an empty point is about to fill, which only the exponential method can follow.
    """
    inflow = work.first
    evaluate_flows(rates, y, work.flows)
    log_inflow(rates, y, work.flows, inflow)
    filling = False
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            known = h > 0 and min(inflow[a, j], work.inflow[a, j]) > 10 * VANISHED
            work.trend[a, j] = (inflow[a, j] - work.inflow[a, j]) / h if known else 0.0
            work.inflow[a, j] = inflow[a, j]
            if y[a, j] < VANISHED:
                if inflow[a, j] < VANISHED:
                    y[a, j] = EMPTY
                elif y[a, j] < 10 * VANISHED and inflow[a, j] > 0.9 * VANISHED:
                    filling = True
    return filling


@kernel
def _store(y: Floats, frames: Floats, index: int, work: Workspace) -> None:
    if index < len(frames):
        normalise(y, frames[index])


@kernel
def _store_passed(
    y: Floats, start: float, end: float, times: Floats, frames: Floats, index: int, work: Workspace
) -> int:
    """Interpolate the frames inside an explicit step. Returns the index of the next one."""
    if times[index] < end:
        runge_kutta.prepare_interpolation(end - start, work)
    while times[index] < end:
        runge_kutta.interpolate(
            y, end - start, (times[index] - start) / (end - start), work, work.first
        )
        _store(work.first, frames, index, work)
        index += 1
    return index
