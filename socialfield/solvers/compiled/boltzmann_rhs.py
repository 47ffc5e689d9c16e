"""The right-hand side of the Boltzmann-like equation, for y = log p.

Imitation regrows a tail exponentially, so a probability of 1e-200 can decide a run. In logarithms
it keeps its relative accuracy, and cannot turn negative. Gain minus loss is sorted into

    dp_a/dt  = own_a * p_a + inflow_a
    inflow_a = pull_a * sum_{b != a} imitation_ab p_b + source_a

where `own` is self-imitation minus all losses, and `source` is spontaneous change and avoidance.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import EMPTY, Floats

from .elementary import exp, log
from .jit import compiled, inlined, merged
from .linear_algebra import add_shifted, fill, total
from .rates import (
    ARRIVING_ALONE,
    LEAVING_ALONE,
    WEIGHTS,
    LineRates,
    has_second_utility,
    is_general,
    meet,
)

SMALLEST = 1e-300


class Flows(NamedTuple):
    """The terms of the equation at one state, each as [group, point]."""

    p: Floats
    own: Floats
    pull: Floats
    source: Floats
    exits: Floats  # the rate of leaving a point, for each unit of repulsion there
    scratch: Floats


def new_flows(groups: int, points: int) -> Flows:
    """Workspace for the terms. The six scratch rows are laid out as `spread` takes them."""
    p, own, pull, source, exits = np.empty((5, groups, points))
    return Flows(p, own, pull, source, exits, np.empty((6, points)))


@compiled
def prepare_flows(rates: LineRates, flows: Flows) -> None:
    """Fill in what does not depend on the state."""
    groups, points = flows.p.shape
    rows = flows.scratch
    for a in range(groups):
        for j in range(points):
            rows[0, j] = rows[1, j] = rates.exp_u[a, j]
        spread(rates, a, rows)
        decay = rates.decay[a]
        for j in range(points):
            flows.exits[a, j] = decay * rates.exp_minus_u[a, j] * (rows[2, j] + rows[3, j])


@compiled
def evaluate_flows(rates: LineRates, y: Floats, flows: Flows) -> None:
    """Compute the terms at the state `y`."""
    groups, points = y.shape
    p, own, pull, source, exits, rows = flows
    exp_u, exp_minus_u = rates.exp_u, rates.exp_minus_u
    for a in range(groups):
        for j in range(points):
            p[a, j] = exp(y[a, j])
    for a in range(groups):
        spontaneous, self_imitation = rates.spontaneous[a], rates.imitation[a, a]
        decay = rates.decay[a]
        if meet(spontaneous, rates.imitation[a], p, rows[1]):
            for j in range(points):
                rows[0, j] = exp_minus_u[a, j] * p[a, j]
                rows[1, j] *= exp_u[a, j]
            spread(rates, a, rows)
            for j in range(points):
                pulled = decay * exp_u[a, j] * (rows[2, j] + rows[3, j])
                lost = decay * exp_minus_u[a, j] * (rows[4, j] + rows[5, j])
                pull[a, j], source[a, j] = pulled, spontaneous * pulled
                own[a, j] = self_imitation * pulled - lost
        else:
            for j in range(points):
                pull[a, j] = source[a, j] = own[a, j] = 0.0
        if meet(0.0, rates.avoidance[a], p, rows[1]):
            for j in range(points):
                rows[0, j] = exp_minus_u[a, j] * p[a, j] * rows[1, j]
            spread(rates, a, rows)
            for j in range(points):
                source[a, j] += decay * exp_u[a, j] * (rows[2, j] + rows[3, j])
                own[a, j] -= rows[1, j] * exits[a, j]
        if has_second_utility(rates, a):
            arriving, leaving = rates.general[ARRIVING_ALONE, a], rates.general[LEAVING_ALONE, a]
            for j in range(points):
                rows[0, j], rows[1, j] = leaving[j] * p[a, j], arriving[j]
            spread(rates, a, rows)
            for j in range(points):
                source[a, j] += decay * arriving[j] * (rows[2, j] + rows[3, j])
                own[a, j] -= decay * leaving[j] * (rows[4, j] + rows[5, j])


@merged
def log_rhs(rates: LineRates, y: Floats, flows: Flows, out: Floats) -> None:
    """dy/dt, for y = log p."""
    groups, points = y.shape
    evaluate_flows(rates, y, flows)
    own, pull, source = flows.own, flows.pull, flows.source
    for a in range(groups):
        if has_source(rates, a):
            for j in range(points):
                out[a, j] = own[a, j] + source[a, j] * exp(-y[a, j])
        else:
            for j in range(points):
                out[a, j] = own[a, j]
        for b in range(groups):
            imitation = rates.imitation[a, b]
            if b != a and imitation > 0:
                for j in range(points):
                    out[a, j] += imitation * pull[a, j] * exp(y[b, j] - y[a, j])


@compiled
def split_inflow(
    rates: LineRates, y: Floats, flows: Flows, log_inflow: Floats, shares: Floats
) -> None:
    """log(inflow), and in `shares[a, b]` the part of it that imitates another group b.

    Both hold at any depth of the tails, and at empty points.
    """
    groups, points = y.shape
    top, whole = flows.scratch[0], flows.scratch[1]
    for a in range(groups):
        pull, source, out = flows.pull[a], flows.source[a], log_inflow[a]
        sourced = has_source(rates, a)
        for j in range(points):
            out[j] = top[j] = log_or_empty(source[j]) if sourced else EMPTY
        for b in range(groups):
            if b != a and rates.imitation[a, b] > 0:
                for j in range(points):
                    top[j] = max(top[j], y[b, j])
        for j in range(points):
            whole[j] = exp(out[j] - top[j]) if sourced else 0.0
        for b in range(groups):
            imitation, share = rates.imitation[a, b], shares[a, b]
            if b != a and imitation > 0:
                for j in range(points):
                    share[j] = imitation * pull[j] * exp(y[b, j] - top[j])
                    whole[j] += share[j]
            else:
                for j in range(points):
                    share[j] = 0.0
        for j in range(points):
            out[j] = top[j] + log_or_empty(whole[j])
            whole[j] = 1 / max(whole[j], SMALLEST)
        for b in range(groups):
            for j in range(points):
                shares[a, b, j] *= whole[j]


@compiled
def turnover(rates: LineRates, flows: Flows) -> float:
    """How often the average member of the fastest group changes opinion."""
    groups, points = flows.p.shape
    leaving, highest = flows.scratch[0], 0.0
    for a in range(groups):
        self_imitation = rates.imitation[a, a]
        for j in range(points):
            leaving[j] = flows.p[a, j] * (self_imitation * flows.pull[a, j] - flows.own[a, j])
        highest = max(highest, total(leaving))
    return highest


@compiled
def fastest_growth(rates: LineRates, flows: Flows) -> float:
    """A bound on the rate at which imitation multiplies any tail."""
    groups, points = flows.p.shape
    highest = 0.0
    for a in range(groups):
        imitation = total(rates.imitation[a])
        for j in range(points):
            highest = max(highest, imitation * flows.pull[a, j])
    return highest


@inlined
def has_source(rates: LineRates, a: int) -> bool:
    """Whether members of group `a` can move to a point where nobody is."""
    return bool(rates.spontaneous[a] > 0) or avoids_anyone(rates, a) or has_second_utility(rates, a)


@inlined
def avoids_anyone(rates: LineRates, a: int) -> bool:
    """Whether avoidance moves members of group `a`."""
    strongest = 0.0
    for avoidance in rates.avoidance[a]:
        strongest = max(strongest, avoidance)
    return strongest > 0


@inlined
def log_or_empty(value: float) -> float:
    """The logarithm, or EMPTY for a value that is all but zero."""
    return EMPTY if value < SMALLEST else log(value)


@inlined
def spread(rates: LineRates, a: int, rows: Floats) -> None:
    """Sums of kernel / decay * values[i] over i < j and over i > j, for two rows of values.

    The values are rows 0 and 1. The sums of the first go to rows 2 and 3, and those of the second
    to rows 4 and 5. The recursions share a loop, because each would wait on its own last result.
    """
    points, decay = rows.shape[1], rates.decay[a]
    if is_general(rates):
        _spread_by_weights(rates.general[WEIGHTS, a], 1 / decay, rows)
        return
    up0 = up1 = down0 = down1 = 0.0
    for step in range(points):
        # Unsigned indices spare the check for counting from the end.
        j, i = np.uint64(step), np.uint64(points - 1 - step)
        rows[2, j], rows[3, i], rows[4, j], rows[5, i] = up0, down0, up1, down1
        up0 = decay * up0 + rows[0, j]
        down0 = decay * down0 + rows[0, i]
        up1 = decay * up1 + rows[1, j]
        down1 = decay * down1 + rows[1, i]


@compiled
def _spread_by_weights(weights: Floats, scale: float, rows: Floats) -> None:
    fill(0.0, rows[2:6])
    for distance in range(1, len(weights)):
        weight = scale * weights[distance]
        if weight > 0:
            for k in range(2):
                add_shifted(weight, weight, distance, rows[k], rows[2 + 2 * k], rows[3 + 2 * k])
