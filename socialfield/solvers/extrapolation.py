"""A step of high order: take it in 1, 2, 3... Euler steps, and extrapolate to infinitely many."""

import math

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp
from socialfield.compiled.jit import kernel
from socialfield.model import jacobian
from socialfield.model.master import VANISHED, evaluate_flows, log_inflow
from socialfield.model.rates import Rates
from socialfield.solvers.error_norm import step_error
from socialfield.solvers.euler_steps import diffusive_euler, exponential_euler, implicit_euler
from socialfield.solvers.workspace import Workspace, copy

EXPLICIT, EXPONENTIAL, IMPLICIT, DIFFUSIVE = range(4)
MAX_ORDER = 5


@kernel
def extrapolated_step(
    method: int, rates: Rates, y: Floats, h: float, tolerance: float, work: Workspace
) -> tuple[float, int]:
    """Propose a step. Return its error, and the lowest order that met the tolerance."""
    if method == IMPLICIT:
        evaluate_flows(rates, y, work.flows)
        jacobian.linearise(rates, y, work.flows, work.jacobian)
    error = math.inf
    for order in range(1, MAX_ORDER + 1):
        _take_substeps(method, rates, y, h, order, work)
        _extend_table(order, work)
        if order > 1:
            _remembered_share(method, rates, h, work)
            error = step_error(work.proposal, work.deviation, work.first, work.flows.scratch)
            if error <= tolerance * (1.0 if order > 3 else 0.1) or error > 1e6 * tolerance:
                return error, order
    return error, MAX_ORDER


@kernel
def _take_substeps(
    method: int, rates: Rates, y: Floats, h: float, count: int, work: Workspace
) -> None:
    copy(y, work.proposal)
    if method == IMPLICIT:
        jacobian.factorise(rates.decay, h / count, work.jacobian)
    for _ in range(count):
        if method == EXPONENTIAL:
            exponential_euler(rates, work.proposal, h / count, work)
        elif method == IMPLICIT:
            implicit_euler(rates, work.proposal, work)
        else:
            diffusive_euler(rates, work.proposal, h / count, work)


@kernel
def _extend_table(order: int, work: Workspace) -> None:
    """Add a row to the Aitken-Neville table, and leave its best value in the proposal."""
    best, deviation, table = work.proposal, work.deviation, work.stages
    groups, points = best.shape
    for column in range(order - 1):
        weight = (order - 1 - column) / (column + 1)
        for a in range(groups):
            for j in range(points):
                deviation[a, j] = weight * (best[a, j] - table[column, a, j])
                table[column, a, j] = best[a, j]
                best[a, j] += deviation[a, j]
    copy(best, table[order - 1])
    if order > 1:
        # A tail that has just filled or hit its floor is not smooth in h; keep its plain value.
        for a in range(groups):
            for j in range(points):
                plain = table[0, a, j]
                if abs(deviation[a, j]) > 1 - 0.01 * max(plain, VANISHED):
                    best[a, j] = plain
                    deviation[a, j] = 1 - 0.01 * max(plain, VANISHED)


@kernel
def _remembered_share(method: int, rates: Rates, h: float, work: Workspace) -> None:
    """Leave in `work.first` how much of each tail's error outlives a step of this size."""
    y, share = work.proposal, work.first
    if method == EXPONENTIAL:
        log_inflow(rates, y, work.flows, share)
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            if method == EXPONENTIAL:
                renewal = h * exp(min(share[a, j] - y[a, j], 200.0))
                share[a, j] = 1 / (1 + 10 * renewal) ** 2
            else:
                share[a, j] = 1.0 if method == IMPLICIT else 0.0
            if y[a, j] < VANISHED:
                share[a, j] = 0.0
