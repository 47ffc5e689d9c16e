"""All the memory that a run needs, since kernels allocate none."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp, log
from socialfield.compiled.jit import kernel, summing_kernel
from socialfield.model.jacobian import Jacobian, new_jacobian
from socialfield.model.master import Flows, new_flows

STAGES = 7


class Workspace(NamedTuple):
    """Arrays of [group, point], unless noted."""

    proposal: Floats  # where a step would end
    deviation: Floats  # the estimate of its error
    inflow: Floats  # log inflow where the step starts
    trend: Floats  # its slope over the step before
    first: Floats  # scratch
    second: Floats
    stages: Floats  # [stage, group, point]: Runge-Kutta slopes, or an extrapolation table
    flows: Flows
    jacobian: Jacobian


def new_workspace(groups: int, points: int) -> Workspace:
    """Room for one run."""
    block = np.empty((6 + STAGES, groups, points))
    return Workspace(
        block[0],
        block[1],
        block[2],
        block[3],
        block[4],
        block[5],
        block[6:],
        new_flows(groups, points),
        new_jacobian(groups, points),
    )


@kernel
def copy(source: Floats, target: Floats) -> None:
    """target = source."""
    for a in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[a, j] = source[a, j]


@summing_kernel
def total(values: Floats) -> float:
    """The sum of a row."""
    result = 0.0
    for j in range(len(values)):
        result += values[j]
    return result


@kernel
def normalise(y: Floats, p: Floats) -> None:
    """Shift each row of `y` so that `p` = e^y sums to 1."""
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            p[a, j] = exp(y[a, j])
        mass = total(p[a])
        shift, scale = log(mass), 1 / mass
        for j in range(y.shape[1]):
            y[a, j] -= shift
            p[a, j] *= scale
