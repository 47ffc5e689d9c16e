"""An implicit step of the Boltzmann-like equation: solve  y = base + c * dy/dt  for y = log p.

At one point this reads  y = free + c * inflow * e^-y,  with free = base + c * own. Newton's method
would crawl down that exponential, so a point far from its solution is sent straight there by
Wright's omega function. A point near it takes Newton's step for the equation times p, whose sum
over the points is free of the rates. That keeps the mass when they are very fast.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import EMPTY, Floats

from . import jacobian
from .band import Band
from .band_jacobian import NO_BAND, new_band, solve_by_band
from .boltzmann_rhs import Flows, avoids_anyone, evaluate_flows, new_flows, split_inflow, turnover
from .elementary import exp, log, wright_omega
from .error_norm import per_depth
from .jacobian import Elimination, Linearisation, new_elimination, new_linearisation
from .jit import compiled, merged
from .linear_algebra import solve_at_each_point, total
from .rates import LineRates, is_general

_MAX_ITERATIONS = 9
_LOCAL_ITERATIONS = 4  # at most this many without the coupling between points
_LOCAL_TURNOVER = 0.5  # and only if fewer people than this move within the step
_WIDTH_AN_EVALUATION = 4.0  # the cost of the band's factors
_NEAR = 0.1
_DEEP = -1e6  # below this, inflow / p may have too few digits
_LEAK = 1e-12  # keeps two deep tails that feed each other from making a singular block
_UNDERFLOWING = (
    -450.0
)  # below this, the inflow from avoidance or a short kernel may round to 0 at any time


class BoltzmannWorkspace(NamedTuple):
    """The arrays of a step. Arrays are of [group, point]."""

    flows: Flows
    parts: Linearisation
    elimination: Elimination
    target: Floats  # where each point would go if the others stood still
    renewal: Floats  # c * inflow / p
    change: Floats
    band: Band  # for general rates
    padded: Floats  # a right side for the band


def new_boltzmann_workspace(rates: LineRates, farthest: int) -> BoltzmannWorkspace:
    """Workspace for the steps of one run. No jump is longer than `farthest` points."""
    groups, points = shape = rates.exp_u.shape
    band = new_band(groups, points, farthest) if len(rates.general) else NO_BAND
    padded, (target, renewal, change) = (
        np.zeros(len(band.entries) + band.width),
        np.empty((3, *shape)),
    )
    parts = new_flows(groups, points), new_linearisation(groups, points), new_elimination(rates)
    return BoltzmannWorkspace(*parts, target, renewal, change, band, padded)


@merged
def solve_boltzmann(
    rates: LineRates,
    base: Floats,
    c: float,
    y: Floats,
    tolerance: float,
    workspace: BoltzmannWorkspace,
) -> tuple[bool, float]:
    """Improve the guess `y`. Returns whether it converged, and the work in evaluations."""
    flows, parts, change = workspace.flows, workspace.parts, workspace.change
    band, elimination = workspace.band, workspace.elimination
    work = 0.0
    coupled = False
    for iteration in range(_MAX_ITERATIONS):
        evaluate_flows(rates, y, flows)
        split_inflow(rates, y, flows, parts.log_inflow, parts.shares)
        _linearise(base, c, y, workspace)
        jacobian.couple_groups(rates, flows, parts)
        if iteration == 0:
            coupled = c * turnover(rates, flows) > _LOCAL_TURNOVER
        coupled |= iteration >= _LOCAL_ITERATIONS
        coupled &= band.width > 0 or not is_general(rates)
        if coupled:
            jacobian.couple_points(rates, flows, parts, elimination)
            if is_general(rates):
                solve_by_band(rates, flows, parts, elimination, band, workspace.padded, change)
                work += band.width / _WIDTH_AN_EVALUATION
            else:
                jacobian.solve(rates.decay, parts.blocks, elimination, change)
            work += 2 + 0.4 * len(y) ** 2
        else:
            solve_at_each_point(parts.blocks, change)
            work += 1 + 0.1 * len(y)
        remaining = _move(c, coupled, y, tolerance, workspace)
        if remaining <= 1 and (coupled or iteration > 0):
            return True, work
        if not remaining < np.inf:
            break
    return False, work


@compiled
def _linearise(base: Floats, c: float, y: Floats, workspace: BoltzmannWorkspace) -> None:
    """Linearise each point's equation, scaled to a diagonal of 1."""
    groups, points = y.shape
    log_c = log(c)
    scratch = workspace.flows.scratch
    fed, rise, gained, far, solved = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for a in range(groups):
        now, start, p, own = y[a], base[a], workspace.flows.p[a], workspace.flows.own[a]
        target, renewal, change = workspace.target[a], workspace.renewal[a], workspace.change[a]
        by_own, by_inflow = workspace.parts.by_own[a], workspace.parts.by_inflow[a]
        log_inflow = workspace.parts.log_inflow[a]
        for j in range(points):
            fed[j] = log_c + log_inflow[j] if log_inflow[j] > EMPTY / 2 else 4 * EMPTY
            renewal[j] = exp(fed[j] - now[j])
        for j in range(points):
            rise[j] = renewal[j] + c * own[j]
            gained[j] = p[j] * rise[j]
        # Gains and losses cancel but for rounding, which a very long step would blow up.
        drift = total(gained)
        drift = drift if abs(drift) < _NEAR else 0.0
        for j in range(points):
            scale = 1 / (1 + (now[j] - start[j] - c * own[j]))
            by_own[j], by_inflow[j] = c * scale, renewal[j] * scale
            change[j] = scale * (rise[j] - drift - (now[j] - start[j]))
        for j in range(points):
            target[j] = now[j] + change[j]
            near = (abs(change[j]) < _NEAR) & (by_own[j] > 0) & (now[j] > _DEEP)
            far[j] = 0.0 if near else 1.0
        if total(far) == 0:
            continue
        for j in range(points):
            free, leaky = start[j] + c * own[j], fed[j] + _LEAK * fed[j]
            rise[j], log_rise = wright_omega(leaky - free)
            solved[j] = free + rise[j] if rise[j] < 1 else leaky - log_rise
        for j in range(points):
            if far[j]:
                scale = 1 / (1 + rise[j])
                renewal[j], target[j], change[j] = rise[j], solved[j], solved[j] - now[j]
                by_own[j], by_inflow[j] = c * scale, (1 - _LEAK) * rise[j] * scale


@compiled
def _move(
    c: float, coupled: bool, y: Floats, tolerance: float, workspace: BoltzmannWorkspace
) -> float:
    """Apply the change. Returns the error that remains, where 1 is small enough."""
    groups, points = y.shape
    in_bulk, unsettled = workspace.flows.scratch[0], workspace.flows.scratch[1]
    largest_move = 0.03 if coupled else 1e-3
    worst = 0.0
    for a in range(groups):
        target, change, p = workspace.target[a], workspace.change[a], workspace.flows.p[a]
        for j in range(points):
            moved = target[j] + (change[j] - (target[j] - y[a, j]))
            y[a, j] = 1.0 if moved > 1.0 else moved
        for j in range(points):
            size = abs(change[j])
            unsettled[j] = 0.0 if size * per_depth(y[a, j]) < largest_move else 1.0
            size = 1.0 if size > 1.0 else size
            # With the whole matrix the error left is of second order.
            left = size * size if coupled else size
            in_bulk[j] = (
                p[j] * left * (1 + workspace.renewal[a, j] + c * abs(workspace.flows.own[a, j]))
            )
        remaining = total(in_bulk) / (0.3 * tolerance) + 2 * total(unsettled)
        if not remaining < np.inf:
            return np.inf
        worst = max(worst, remaining)
    return worst


@compiled
def weigh_tails(
    rates: LineRates,
    y: Floats,
    c: float,
    horizon: float,
    workspace: BoltzmannWorkspace,
    weights: Floats,
) -> None:
    """The share of an error in `y` that is still there after the time `horizon`.

    Inflow washes an error out, unless it comes from a tail that is fed by this one in turn.
    Without this allowance every tail that falls onto its floor would bring the run to a crawl.
    """
    groups, points = y.shape
    kept, blocks = workspace.change, workspace.parts.blocks
    for a in range(groups):
        for j in range(points):
            renewal = workspace.renewal[a, j]
            # In a falling tail the inflow gains weight exponentially.
            haste = 1 + renewal + horizon * max(-workspace.flows.own[a, j], 0.0)
            kept[a, j] = 1 / (1 + horizon / c * renewal * haste)
        for b in range(groups):
            unit, share = 1.0 if a == b else 0.0, workspace.parts.shares[a, b]
            for j in range(points):
                blocks[b, a, j] = unit - min(1 - kept[a, j], 1 - _LEAK) * share[j]
        for j in range(points):
            weights[a, j] = 1.0
    solve_at_each_point(blocks, weights)
    for a in range(groups):
        floor = _UNDERFLOWING if avoids_anyone(rates, a) or is_general(rates) else EMPTY
        for j in range(points):
            lost = (y[a, j] < floor) & (workspace.flows.own[a, j] < 0)
            weights[a, j] = 0.0 if lost else min(abs(weights[a, j]) * kept[a, j], 1.0)
