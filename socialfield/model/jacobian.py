"""Newton's matrix for the Boltzmann-like equation, and solving with it in O(points).

Each equation of an implicit step has the form  y = by_own * own(y) + by_inflow * log inflow(y)
+ constant, to first order. Its matrix couples the groups at one point through a small block. It
couples points only through the three sums of `master.evaluate_flows`, so for i != j

    matrix[j, i] = -decay^|i - j| * response[j] @ emission[i]

Block elimination keeps that form, and carries one matrix of (3 groups)^2 numbers along the line.
"""

from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp
from socialfield.compiled.elimination import eliminate
from socialfield.compiled.jit import inlined_kernel, kernel
from socialfield.model.master import Flows
from socialfield.model.rates import Rates

SUMS = 3  # for each group: who might come, who is driven off, and where one might go
_LARGEST_LOG_RESPONSE = 460.0  # leaves room to multiply by any rate


class Linearisation(NamedTuple):
    """What Newton's matrix is made from, besides the flows. Arrays are of [group, point]."""

    by_own: Floats
    by_inflow: Floats
    log_inflow: Floats
    shares: Floats  # [group, imitated group, point]
    blocks: Floats  # [group, group, point]: the matrix within each point


class Sweep(NamedTuple):
    """Room for the elimination along the line."""

    response: Floats  # [point, group, one of its own sums]
    emission: Floats  # [point, group, any sum]
    upper: Floats  # [point, group, any sum]
    scratch: Floats


def new_linearisation(groups: int, points: int) -> Linearisation:
    """Room for the parts of the matrix."""
    return Linearisation(*np.empty((3, groups, points)), *np.empty((2, groups, groups, points)))


def new_sweep(groups: int, points: int) -> Sweep:
    """Room for the elimination."""
    sums = SUMS * groups
    emission, upper = np.zeros((2, points, groups, sums))
    scratch = np.empty((3, sums + 1, groups + sums + 1))
    return Sweep(np.empty((points, groups, SUMS)), emission, upper, scratch)


@kernel
def couple_groups(rates: Rates, flows: Flows, parts: Linearisation) -> None:
    """Fill in the blocks."""
    groups, points = flows.p.shape
    for a in range(groups):
        by_own, by_inflow, exits = parts.by_own[a], parts.by_inflow[a], flows.exits[a]
        for b in range(groups):
            avoidance, unit = rates.avoidance[a, b], 1.0 if a == b else 0.0
            block, share, p = parts.blocks[a, b], parts.shares[a, b], flows.p[b]
            for j in range(points):
                block[j] = unit + by_own[j] * avoidance * p[j] * exits[j] - by_inflow[j] * share[j]


@kernel
def couple_points(rates: Rates, flows: Flows, parts: Linearisation, sweep: Sweep) -> None:
    """Fill in the emissions and responses."""
    groups, points = flows.p.shape
    response, emission = sweep.response, sweep.emission
    repulsion, imitated, per_inflow = flows.scratch[0], flows.scratch[1], flows.scratch[2]
    for a in range(groups):
        appeal, unease, p = rates.appeal[a], rates.unease[a], flows.p[a]
        for j in range(points):
            repulsion[j] = imitated[j] = 0.0
        for b in range(groups):
            imitation, avoidance = rates.imitation[a, b], rates.avoidance[a, b]
            for j in range(points):
                avoided = avoidance * flows.p[b, j]
                repulsion[j] += avoided
                imitated[j] += parts.shares[a, b, j]
                emission[j, b, SUMS * a + 1] = avoided * (unease[j] * p[j])
                emission[j, b, SUMS * a + 2] = appeal[j] * imitation * flows.p[b, j]
        for j in range(points):
            inverse = exp(min(-parts.log_inflow[a, j], _LARGEST_LOG_RESPONSE))
            per_inflow[j] = inverse if flows.source[a, j] > 0 else 0.0
        for j in range(points):
            imitated[j] /= max(flows.pull[a, j], exp(-_LARGEST_LOG_RESPONSE))
        spontaneous, self_imitation = rates.spontaneous[a], rates.imitation[a, a]
        for j in range(points):
            by_own, by_inflow = parts.by_own[a, j], parts.by_inflow[a, j]
            emission[j, a, SUMS * a] = unease[j] * p[j]
            emission[j, a, SUMS * a + 1] += repulsion[j] * (unease[j] * p[j])
            response[j, a, 0] = appeal[j] * (
                by_own * self_imitation + by_inflow * (imitated[j] + spontaneous * per_inflow[j])
            )
            response[j, a, 1] = appeal[j] * by_inflow * per_inflow[j]
            response[j, a, 2] = -unease[j] * by_own


@kernel
def solve(decay: float, blocks: Floats, sweep: Sweep, values: Floats) -> None:
    """Replace the right side `values`, as [group, point], by the solution."""
    if len(values) == 2:  # the usual case gets its own copy, with the small loops unrolled
        _solve(np.int64(2), decay, blocks, sweep, values)
    else:
        _solve(len(values), decay, blocks, sweep, values)


@inlined_kernel
def _solve(groups: Any, decay: float, blocks: Floats, sweep: Sweep, values: Floats) -> None:
    response, emission, upper, scratch = sweep
    points, sums = values.shape[1], SUMS * groups
    # The last column of `carried` and of `table` is the right side, eliminated along the way.
    carried, table, lower = scratch[0], scratch[1], scratch[2]
    for k in range(sums):
        for m in range(sums + 1):
            carried[k, m] = 0.0
    for j in range(points):
        for a in range(groups):
            first = SUMS * a
            come, flee, go = response[j, a, 0], response[j, a, 1], response[j, a, 2]
            for m in range(sums + 1):
                table[a, groups + m] = (
                    come * carried[first, m]
                    + flee * carried[first + 1, m]
                    + go * carried[first + 2, m]
                )
            for b in range(groups):
                entry = blocks[a, b, j]
                for m in range(sums):
                    entry -= table[a, groups + m] * emission[j, b, m]
                table[a, b] = entry
            for k in range(SUMS):
                table[a, groups + first + k] += response[j, a, k]
            table[a, groups + sums] += values[a, j]
            for k in range(sums):
                entry = emission[j, a, k]
                for m in range(sums):
                    entry += carried[k, m] * emission[j, a, m]
                lower[a, k] = entry
        eliminate(groups, groups + sums + 1, table)
        for a in range(groups):
            values[a, j] = table[a, groups + sums]
            for m in range(sums):
                upper[j, a, m] = table[a, groups + m]
        for k in range(sums):
            for a in range(groups):
                weight = lower[a, k]
                for m in range(sums + 1):
                    carried[k, m] += weight * table[a, groups + m]
            for m in range(sums):
                carried[k, m] *= decay * decay
            carried[k, sums] *= decay

    running = lower[0]
    for m in range(sums):
        running[m] = 0.0
    for j in range(points - 1, -1, -1):
        for a in range(groups):
            value = values[a, j]
            for m in range(sums):
                value += upper[j, a, m] * running[m]
            values[a, j] = value
        for m in range(sums):
            value = running[m]
            for a in range(groups):
                value += emission[j, a, m] * values[a, j]
            running[m] = decay * value
