"""The right-hand side of the Boltzmann-like equation, for y = log p.

Imitation regrows a tail exponentially, so a probability of 1e-200 can decide a run. In logarithms
it keeps its relative accuracy, and cannot turn negative. Gain minus loss is sorted into

    dp_a/dt  = own_a * p_a + inflow_a
    inflow_a = pull_a * sum_{b != a} imitation_ab p_b + source_a

where `own` is self-imitation minus all losses, and `source` is spontaneous change and avoidance.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp, log
from socialfield.compiled.jit import inlined_kernel, kernel
from socialfield.compiled.rows import total
from socialfield.model.line import spread
from socialfield.model.rates import Rates, encounters

EMPTY = -1e300  # log 0, kept finite so that differences stay numbers
SMALLEST = 1e-300


class Flows(NamedTuple):
    """The terms of the equation at one state, each as [group, point], and room to compute them."""

    p: Floats
    own: Floats
    pull: Floats
    source: Floats
    exits: Floats  # the rate of leaving a point, for each unit of repulsion there
    scratch: Floats


def new_flows(groups: int, points: int) -> Flows:
    """Room for the terms."""
    p, own, pull, source, exits = np.empty((5, groups, points))
    return Flows(p, own, pull, source, exits, np.empty((8, points)))


@kernel
def prepare_flows(rates: Rates, flows: Flows) -> None:
    """Fill in what does not depend on the state."""
    groups, points = flows.p.shape
    values, sums = flows.scratch[2:5], flows.scratch[5:8]
    for a in range(groups):
        for j in range(points):
            values[0, j] = values[1, j] = values[2, j] = rates.appeal[a, j]
        spread(rates.decay, values, sums)
        for j in range(points):
            flows.exits[a, j] = rates.unease[a, j] * sums[0, j]


@kernel
def evaluate_flows(rates: Rates, y: Floats, flows: Flows) -> None:
    """Compute the terms at the state `y`."""
    groups, points = y.shape
    attraction, repulsion = flows.scratch[0], flows.scratch[1]
    values, sums = flows.scratch[2:5], flows.scratch[5:8]
    for a in range(groups):
        for j in range(points):
            flows.p[a, j] = exp(y[a, j])
    for a in range(groups):
        p, appeal, unease = flows.p[a], rates.appeal[a], rates.unease[a]
        own, pull, source, exits = flows.own[a], flows.pull[a], flows.source[a], flows.exits[a]
        encounters(rates, flows.p, a, attraction, repulsion)
        for j in range(points):
            values[0, j] = unease[j] * p[j]
        for j in range(points):
            values[1, j] = values[0, j] * repulsion[j]
        for j in range(points):
            values[2, j] = appeal[j] * attraction[j]
        spread(rates.decay, values, sums)
        spontaneous, self_imitation = rates.spontaneous[a], rates.imitation[a, a]
        for j in range(points):
            pull[j] = appeal[j] * sums[0, j]
        for j in range(points):
            source[j] = spontaneous * pull[j] + appeal[j] * sums[1, j]
        for j in range(points):
            own[j] = self_imitation * pull[j] - unease[j] * sums[2, j] - repulsion[j] * exits[j]


@kernel
def growth(rates: Rates, y: Floats, flows: Flows, out: Floats) -> None:
    """dy/dt."""
    groups, points = y.shape
    evaluate_flows(rates, y, flows)
    for a in range(groups):
        own, pull, source = flows.own[a], flows.pull[a], flows.source[a]
        if rates.spontaneous[a] > 0 or avoids_anyone(rates, a):
            for j in range(points):
                out[a, j] = own[j] + source[j] * exp(-y[a, j])
        else:
            for j in range(points):
                out[a, j] = own[j]
        for b in range(groups):
            imitation = rates.imitation[a, b]
            if b != a and imitation > 0:
                for j in range(points):
                    out[a, j] += imitation * pull[j] * exp(y[b, j] - y[a, j])


@kernel
def split_inflow(rates: Rates, y: Floats, flows: Flows, log_inflow: Floats, shares: Floats) -> None:
    """log(inflow), and in `shares[a, b]` the part of it that imitates another group b.

    Both hold at any depth of the tails, and at empty points.
    """
    groups, points = y.shape
    top, whole = flows.scratch[0], flows.scratch[1]
    for a in range(groups):
        pull, source, out = flows.pull[a], flows.source[a], log_inflow[a]
        for j in range(points):
            out[j] = top[j] = log_or_empty(source[j])
        for b in range(groups):
            if b != a and rates.imitation[a, b] > 0:
                for j in range(points):
                    top[j] = max(top[j], y[b, j])
        for j in range(points):
            whole[j] = exp(out[j] - top[j])
        for b in range(groups):
            imitation, share = rates.imitation[a, b] if b != a else 0.0, shares[a, b]
            for j in range(points):
                share[j] = imitation * pull[j] * exp(min(y[b, j] - top[j], 0.0))
                whole[j] += share[j]
        for j in range(points):
            out[j] = top[j] + log_or_empty(whole[j])
            whole[j] = 1 / max(whole[j], SMALLEST)
        for b in range(groups):
            for j in range(points):
                shares[a, b, j] *= whole[j]


@kernel
def turnover(rates: Rates, flows: Flows) -> float:
    """How often the average member of the most restless group changes opinion."""
    groups, points = flows.p.shape
    leaving, highest = flows.scratch[0], 0.0
    for a in range(groups):
        self_imitation = rates.imitation[a, a]
        for j in range(points):
            leaving[j] = flows.p[a, j] * (self_imitation * flows.pull[a, j] - flows.own[a, j])
        highest = max(highest, total(leaving))
    return highest


@kernel
def fastest_growth(rates: Rates, flows: Flows) -> float:
    """A bound on the rate at which imitation multiplies any tail."""
    groups, points = flows.p.shape
    highest = 0.0
    for a in range(groups):
        imitation = total(rates.imitation[a])
        for j in range(points):
            highest = max(highest, imitation * flows.pull[a, j])
    return highest


@inlined_kernel
def avoids_anyone(rates: Rates, a: int) -> bool:
    """Whether avoidance moves members of group `a`."""
    return total(rates.avoidance[a]) > 0


@inlined_kernel
def log_or_empty(value: float) -> float:
    """The logarithm, or EMPTY for a value that is all but zero."""
    return EMPTY if value < SMALLEST else log(value)
