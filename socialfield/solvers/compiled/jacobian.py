"""Newton's matrix for the Boltzmann-like equation, and solving with it in O(points).

Each equation of an implicit step has the form  y = by_own * own(y) + by_inflow * log inflow(y)
+ constant, to first order. Its matrix couples the groups at one point through a small block. It
couples points only through the three sums of `boltzmann_rhs.evaluate_flows`, so for i != j

    matrix[j, i] = -decay^|i - j| * response[j] @ emission[i]

Block elimination keeps that form, and carries one matrix of (3 groups)^2 numbers along the line.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats

from .boltzmann_rhs import Flows
from .elementary import exp
from .intrinsics import not_literal, small_matrix
from .jit import compiled, merged
from .linear_algebra import eliminate
from .rates import LineRates, meet

_ARRIVING, _LEAVING, _FLEEING = range(3)  # the three sums over the line
LARGEST_LOG_RESPONSE = 460.0  # leaves room to multiply by any rate


class Linearisation(NamedTuple):
    """What Newton's matrix is made from, besides the flows. Arrays are of [group, point]."""

    by_own: Floats
    by_inflow: Floats
    log_inflow: Floats
    shares: Floats  # [group, imitated group, point]
    blocks: Floats  # [group, group, point]: the matrix within each point


class Elimination(NamedTuple):
    """Workspace for the elimination along the line."""

    response: Floats  # [kind of sum, group, point]: to the group's own sums
    emission: Floats  # [group, any sum, point]
    upper: Floats  # [point, group, any sum]


def new_linearisation(groups: int, points: int) -> Linearisation:
    """Workspace for the parts of the matrix."""
    return Linearisation(*np.empty((3, groups, points)), *np.empty((2, groups, groups, points)))


def new_elimination(rates: LineRates) -> Elimination:
    """Workspace for the elimination. Without avoidance, two kinds of sum are enough."""
    groups, points = rates.exp_u.shape
    kinds = 3 if rates.avoidance.any() else 2
    return Elimination(
        np.empty((kinds, groups, points)),
        np.zeros((groups, kinds * groups, points)),
        np.empty((points, groups, kinds * groups)),
    )


@compiled
def couple_groups(rates: LineRates, flows: Flows, parts: Linearisation) -> None:
    """Fill in the blocks."""
    groups, points = flows.p.shape
    for a in range(groups):
        by_own, by_inflow, exits = parts.by_own[a], parts.by_inflow[a], flows.exits[a]
        for b in range(groups):
            avoidance, unit = rates.avoidance[a, b], 1.0 if a == b else 0.0
            block, share, p = parts.blocks[a, b], parts.shares[a, b], flows.p[b]
            for j in range(points):
                block[j] = unit + by_own[j] * avoidance * p[j] * exits[j] - by_inflow[j] * share[j]


@compiled
def couple_points(
    rates: LineRates, flows: Flows, parts: Linearisation, elimination: Elimination
) -> None:
    """Fill in the emissions and responses."""
    response, emission = elimination.response, elimination.emission
    kinds, groups, points = response.shape
    repulsion, imitated, per_inflow = flows.scratch[0], flows.scratch[1], flows.scratch[2]
    for a in range(groups):
        exp_u, exp_minus_u = rates.exp_u[a], rates.exp_minus_u[a]
        by_own, by_inflow = parts.by_own[a], parts.by_inflow[a]
        spontaneous, self_imitation = rates.spontaneous[a], rates.imitation[a, a]
        leaving = emission[a, kinds * a + _ARRIVING]
        for j in range(points):
            leaving[j] = exp_minus_u[j] * flows.p[a, j]
            imitated[j] = 0.0
        for b in range(groups):
            imitation, going = rates.imitation[a, b], emission[b, kinds * a + _LEAVING]
            for j in range(points):
                imitated[j] += parts.shares[a, b, j]
                going[j] = exp_u[j] * imitation * flows.p[b, j]
        for j in range(points):
            inverse = exp(min(-parts.log_inflow[a, j], LARGEST_LOG_RESPONSE))
            per_inflow[j] = inverse if flows.source[a, j] > 0 else 0.0
        for j in range(points):
            per_pull = imitated[j] / max(flows.pull[a, j], exp(-LARGEST_LOG_RESPONSE))
            response[_ARRIVING, a, j] = exp_u[j] * (
                by_own[j] * self_imitation + by_inflow[j] * (per_pull + spontaneous * per_inflow[j])
            )
        for j in range(points):
            response[_LEAVING, a, j] = -exp_minus_u[j] * by_own[j]
        if kinds > _FLEEING:
            meet(0.0, rates.avoidance[a], flows.p, repulsion)
            for b in range(groups):
                avoidance, own = rates.avoidance[a, b], 1.0 if a == b else 0.0
                fleeing = emission[b, kinds * a + _FLEEING]
                for j in range(points):
                    fleeing[j] = leaving[j] * (avoidance * flows.p[b, j] + own * repulsion[j])
            for j in range(points):
                response[_FLEEING, a, j] = exp_u[j] * by_inflow[j] * per_inflow[j]


@compiled
def solve(decay: Floats, blocks: Floats, elimination: Elimination, values: Floats) -> None:
    """Replace the right side `values`, as [group, point], by the solution."""
    kinds, groups, _ = elimination.response.shape
    if groups == 2 and kinds == 2:  # the usual case gets its own copy, with small loops unrolled
        _solve(not_literal(2), not_literal(2), decay, blocks, elimination, values)
    else:
        _solve(groups, kinds, decay, blocks, elimination, values)


@merged
def _solve(
    groups: int, kinds: int, decay: Floats, blocks: Floats, elimination: Elimination, values: Floats
) -> None:
    response, emission, upper = elimination
    points, sums = values.shape[1], kinds * groups
    # The last column of `carried` and of `table` is the right side, eliminated along the way.
    carried, table, lower, emitted = small_matrix(), small_matrix(), small_matrix(), small_matrix()
    running, fading = small_matrix()[0], small_matrix()[0]
    for k in range(sums):
        running[k], fading[k] = 0.0, decay[k // kinds]
        for m in range(sums + 1):
            carried[k, m] = 0.0
    for j in range(points):
        for a in range(groups):
            for m in range(sums):
                emitted[a, m] = emission[a, m, j]
        for a in range(groups):
            for m in range(sums + 1):
                entry = response[_ARRIVING, a, j] * carried[kinds * a, m]
                entry += response[_LEAVING, a, j] * carried[kinds * a + _LEAVING, m]
                if kinds > _FLEEING:
                    entry += response[_FLEEING, a, j] * carried[kinds * a + _FLEEING, m]
                table[a, groups + m] = entry
            for b in range(groups):
                entry = blocks[a, b, j]
                for m in range(sums):
                    entry -= table[a, groups + m] * emitted[b, m]
                table[a, b] = entry
            for k in range(kinds):
                table[a, groups + kinds * a + k] += response[k, a, j]
            table[a, groups + sums] += values[a, j]
            for k in range(sums):
                entry = emitted[a, k]
                for m in range(sums):
                    entry += carried[k, m] * emitted[a, m]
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
                carried[k, m] *= fading[k] * fading[m]
            carried[k, sums] *= fading[k]

    for j in range(points - 1, -1, -1):
        for a in range(groups):
            value = values[a, j]
            for m in range(sums):
                value += upper[j, a, m] * running[m]
            values[a, j] = value
        for m in range(sums):
            value = running[m]
            for a in range(groups):
                value += emission[a, m, j] * values[a, j]
            running[m] = fading[m] * value
