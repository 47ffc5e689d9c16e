"""The right-hand side of the Boltzmann-like equation, for y = log p.

Imitation regrows a tail exponentially, so a probability of 1e-200 can decide a run. In logarithms
it keeps its relative accuracy, and cannot turn negative. Gain minus loss is sorted into

    dp_a/dt = own_a * p_a + inflow_a,    inflow_a = pull_a * sum_{b != a} imitation_ab p_b + source_a

where `own` is self-imitation minus all losses, and `source` is spontaneous change and avoidance.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp, log, log_of_sum
from socialfield.compiled.jit import kernel, scalar_kernel
from socialfield.model.line import spread
from socialfield.model.rates import Rates, encounters

EMPTY = -1e300  # log 0, kept finite so that differences stay numbers
VANISHED = -1e5  # below this, a difference of two logarithms has too few digits left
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
def exponentiate(y: Floats, p: Floats) -> None:
    """p = e^y."""
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            p[a, j] = exp(y[a, j])


@kernel
def evaluate_flows(rates: Rates, y: Floats, flows: Flows) -> None:
    """Compute the terms at the state `y`."""
    groups, points = y.shape
    attraction, repulsion = flows.scratch[0], flows.scratch[1]
    values, sums = flows.scratch[2:5], flows.scratch[5:8]
    exponentiate(y, flows.p)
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


@scalar_kernel
def ratio(log_above: float, log_below: float) -> float:
    """A quotient of probabilities, capped so that it can be multiplied by any rate."""
    return exp(min(log_above - log_below, 460.0))


@kernel
def relative_inflow(rates: Rates, y: Floats, flows: Flows, out: Floats) -> None:
    """inflow / p: also the rate at which an error in y is forgotten."""
    groups, points = y.shape
    for a in range(groups):
        if rates.spontaneous[a] > 0 or _avoids_anyone(rates, a):
            for j in range(points):
                out[a, j] = flows.source[a, j] * ratio(0.0, y[a, j])
        else:
            for j in range(points):
                out[a, j] = 0.0
        for b in range(groups):
            imitation = rates.imitation[a, b]
            if b != a and imitation > 0:
                for j in range(points):
                    out[a, j] += imitation * flows.pull[a, j] * ratio(y[b, j], y[a, j])


@kernel
def _avoids_anyone(rates: Rates, a: int) -> bool:
    total = 0.0
    for avoidance in rates.avoidance[a]:
        total += avoidance
    return total > 0


@kernel
def log_inflow(rates: Rates, y: Floats, flows: Flows, out: Floats) -> None:
    """log(inflow), which is defined at empty points too."""
    groups, points = y.shape
    for a in range(groups):
        for j in range(points):
            out[a, j] = log_or_empty(flows.source[a, j])
        for b in range(groups):
            imitation = rates.imitation[a, b]
            if b != a and imitation > 0:
                for j in range(points):
                    imitated = log_or_empty(imitation * flows.pull[a, j]) + y[b, j]
                    out[a, j] = log_of_sum(out[a, j], imitated)


@scalar_kernel
def log_or_empty(value: float) -> float:
    """The logarithm, or EMPTY for a value that is all but zero."""
    return EMPTY if value < SMALLEST else log(value)


@kernel
def growth(rates: Rates, y: Floats, flows: Flows, out: Floats) -> None:
    """dy/dt."""
    evaluate_flows(rates, y, flows)
    relative_inflow(rates, y, flows, out)
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            out[a, j] += flows.own[a, j]
