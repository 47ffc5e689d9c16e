"""The Jacobian J of dy/dt, and solving (1/h - J) change = right side in O(points).

J couples the groups at one point through a small matrix. It couples points only through the three
sums of `master.evaluate_flows`, so for i != j its block is

    J[j, i] = decay^|i - j| * response[j] @ emission[i]

Block elimination keeps that form, and carries one matrix of (3 groups)^2 numbers along the line.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import kernel
from socialfield.model.master import VANISHED, Flows, ratio
from socialfield.model.rates import Rates

SUMS = 3  # for each group: who might come, who is driven off, and where one might go


class Jacobian(NamedTuple):
    """J at one state, and the factors of 1/h - J."""

    local: Floats  # [point, group, group]
    response: Floats  # [point, group, one of its own sums]
    emission: Floats  # [point, group, any sum]
    inverse_pivot: Floats  # [point, group, group]
    lower: Floats  # [point, group, any sum]
    upper: Floats  # [point, group, any sum]
    carried: Floats  # [any sum, any sum]
    scratch: Floats


def new_jacobian(groups: int, points: int) -> Jacobian:
    """Room for a Jacobian."""
    sums = SUMS * groups
    local, inverse_pivot = np.empty((2, points, groups, groups))
    emission, lower, upper = np.empty((3, points, groups, sums))
    response = np.empty((points, groups, SUMS))
    carried, scratch = np.empty((2, sums, sums))
    return Jacobian(local, response, emission, inverse_pivot, lower, upper, carried, scratch)


@kernel
def linearise(rates: Rates, y: Floats, flows: Flows, J: Jacobian) -> None:
    """Fill in J at `y`, where `flows` has been evaluated."""
    groups, points = y.shape
    for j in range(points):
        for a in range(groups):
            appeal, unease = rates.appeal[a, j], rates.unease[a, j]
            restless = unease * flows.p[a, j]
            per_member = ratio(0.0, y[a, j])
            attraction = rates.spontaneous[a] * per_member
            inflow = flows.source[a, j] * per_member
            repulsion = 0.0
            for b in range(groups):
                imitated = rates.imitation[a, b] * ratio(y[b, j], y[a, j])
                avoided = rates.avoidance[a, b] * flows.p[b, j]
                fed = imitated * flows.pull[a, j] if b != a else 0.0
                attraction += imitated
                repulsion += avoided
                inflow += fed
                J.local[j, a, b] = fed - avoided * flows.exits[a, j]
                J.emission[j, b, SUMS * a] = 0.0
                J.emission[j, b, SUMS * a + 1] = avoided * restless
                J.emission[j, b, SUMS * a + 2] = appeal * rates.imitation[a, b] * flows.p[b, j]
            J.local[j, a, a] -= inflow
            J.emission[j, a, SUMS * a] = restless
            J.emission[j, a, SUMS * a + 1] += repulsion * restless
            J.response[j, a, 0] = appeal * attraction
            J.response[j, a, 1] = appeal * per_member if flows.source[a, j] > 0 else 0.0
            J.response[j, a, 2] = -unease
            if y[a, j] < 10 * VANISHED:  # an empty point responds to nothing
                for b in range(groups):
                    J.local[j, a, b] = 0.0
                for k in range(SUMS):
                    J.response[j, a, k] = 0.0


@kernel
def factorise(decay: float, h: float, J: Jacobian) -> None:
    """Eliminate the points from left to right."""
    points, groups, sums = J.emission.shape
    carried, reply = J.carried, J.scratch
    for k in range(sums):
        for m in range(sums):
            carried[k, m] = 0.0
    for j in range(points):
        response, emission, pivot = J.response[j], J.emission[j], J.inverse_pivot[j]
        lower, upper = J.lower[j], J.upper[j]
        for a in range(groups):
            for m in range(sums):
                total = 0.0
                for k in range(SUMS):
                    total += response[a, k] * carried[SUMS * a + k, m]
                reply[a, m] = total
                lower[a, m] = emission[a, m] + _dot(carried[m], emission[a])
            for b in range(groups):
                pivot[a, b] = -J.local[j, a, b] - _dot(reply[a], emission[b])
            pivot[a, a] += 1 / h
            for k in range(SUMS):
                reply[a, SUMS * a + k] += response[a, k]
        _invert(pivot)
        for a in range(groups):
            for m in range(sums):
                total = 0.0
                for b in range(groups):
                    total += pivot[a, b] * reply[b, m]
                upper[a, m] = total
        for k in range(sums):
            for m in range(sums):
                total = carried[k, m]
                for a in range(groups):
                    total += lower[a, k] * upper[a, m]
                carried[k, m] = decay * decay * total


@kernel
def solve(decay: float, J: Jacobian, values: Floats) -> None:
    """Replace the right side `values`, as [group, point], by the solution."""
    points, groups, sums = J.emission.shape
    running, residual = J.scratch[0], J.scratch[1]
    for m in range(sums):
        running[m] = 0.0
    for j in range(points):
        for a in range(groups):
            residual[a] = values[a, j] + _dot(J.response[j, a], running[SUMS * a :])
        for a in range(groups):
            values[a, j] = _dot(J.inverse_pivot[j, a], residual)
        _pass_on(decay, J.lower[j], values, j, running)
    for m in range(sums):
        running[m] = 0.0
    for j in range(points - 1, -1, -1):
        for a in range(groups):
            values[a, j] += _dot(J.upper[j, a], running)
        _pass_on(decay, J.emission[j], values, j, running)


@kernel
def _pass_on(decay: float, weights: Floats, values: Floats, j: int, running: Floats) -> None:
    for m in range(len(running)):
        total = running[m]
        for a in range(len(weights)):
            total += weights[a, m] * values[a, j]
        running[m] = decay * total


@kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@kernel
def _invert(matrix: Floats) -> None:
    """Gauss-Jordan in place. Rows differ hugely in scale, so swapping them would do harm."""
    size = len(matrix)
    for k in range(size):
        scale = 1 / matrix[k, k]
        matrix[k, k] = 1.0
        for m in range(size):
            matrix[k, m] *= scale
        for row in range(size):
            if row != k:
                factor = matrix[row, k]
                matrix[row, k] = 0.0
                for m in range(size):
                    matrix[row, m] -= factor * matrix[k, m]
