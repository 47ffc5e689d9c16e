"""First-order steps that are stable for stiff problems. Extrapolation raises their order."""

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp, log, log_of_sum
from socialfield.compiled.jit import kernel, scalar_kernel
from socialfield.model import jacobian
from socialfield.model.fokker_planck import hop_implicitly, hop_rates
from socialfield.model.forces import moments
from socialfield.model.master import (
    evaluate_flows,
    exponentiate,
    growth,
    log_inflow,
    log_or_empty,
)
from socialfield.model.rates import Rates
from socialfield.solvers.workspace import Workspace


@kernel
def exponential_euler(rates: Rates, y: Floats, h: float, work: Workspace) -> None:
    """Solve dp/dt = own * p + inflow exactly, with `own` fixed and the inflow on its trend.

    This needs no matrix, and suits the collapse of a start in which rates span many decades.
    """
    inflow, own, trend = work.first, work.flows.own, work.trend
    evaluate_flows(rates, y, work.flows)
    log_inflow(rates, y, work.flows, inflow)
    log_h = log(h)
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            inflow[a, j] += log_h + _log_mean_exp(h * own[a, j], h * trend[a, j])
        for j in range(y.shape[1]):
            y[a, j] = log_of_sum(y[a, j] + h * own[a, j], inflow[a, j])


@scalar_kernel
def _log_mean_exp(start: float, end: float) -> float:
    """log of the mean of e^z as z runs from `start` to `end`."""
    gap = abs(start - end)
    series = 1 - gap / 2 * (1 - gap / 3 * (1 - gap / 4))
    return max(start, end) + log(series if gap < 1e-3 else (1 - exp(-gap)) / gap)


@kernel
def implicit_euler(rates: Rates, y: Floats, work: Workspace) -> None:
    """A linearly implicit step, of the size that the Jacobian was factorised for.

    This suits the slow creep of a run whose fast exchanges have balanced.
    """
    change = work.first
    growth(rates, y, work.flows, change)
    jacobian.solve(rates.decay, work.jacobian, change)
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            y[a, j] += change[a, j]


@kernel
def diffusive_euler(rates: Rates, y: Floats, h: float, work: Workspace) -> None:
    """A backward step of the Fokker-Planck equation, with K and Q held fixed."""
    p, scratch, force, diffusion = work.flows.p, work.flows.scratch, work.first, work.second
    right, left, pivots = scratch[0], scratch[1], scratch[2]
    exponentiate(y, p)
    moments(rates, p, force, diffusion, scratch)
    for a in range(y.shape[0]):
        hop_rates(rates.dx, force[a], diffusion[a], right, left)
        hop_implicitly(h, right, left, p[a], pivots)
        for j in range(y.shape[1]):
            y[a, j] = log_or_empty(p[a, j])
