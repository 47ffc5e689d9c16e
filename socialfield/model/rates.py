"""The transition rates. Both equations and the social force are made from these.

w_a(j <- i) = appeal_a[j] / appeal_a[i] * decay^|j - i| * (attraction_a[j] + repulsion_a[i])
attraction_a = spontaneous_a + sum_b imitation_ab p_b
repulsion_a  =                 sum_b avoidance_ab p_b
"""

import math
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import inlined_kernel
from socialfield.model.general import meeting_rates
from socialfield.model.line import UNIT, positions, spacing
from socialfield.models.line.scenario import LineScenario


class Rates(NamedTuple):
    """A scenario's parameters, in the form that kernels read."""

    appeal: Floats  # e^U as [group, point]; at least e^-181 within the limits, so it can be split
    unease: Floats  # e^-U
    decay: float
    dx: float
    spontaneous: Floats
    imitation: Floats  # [who, whom]
    avoidance: Floats


def utilities(scenario: LineScenario) -> Floats:
    """U_a(x) = -((x - x_a) / L_a)^2 / 2 as [group, point], with L_a in the paper's unit."""
    tastes = np.array([(group.preferred, group.indifference * UNIT) for group in scenario.groups])
    offsets: Floats = (positions(scenario.points) - tastes[:, :1]) / tastes[:, 1:]
    return -0.5 * offsets * offsets


def rates_of(scenario: LineScenario) -> Rates:
    """The rates at the start of a scenario."""
    groups = scenario.groups
    dx = spacing(scenario.points)
    appeal = np.exp(utilities(scenario))
    imitation, avoidance = meeting_rates(groups, scenario.sympathy)
    return Rates(
        appeal=appeal,
        unease=1 / appeal,
        decay=math.exp(-dx / (scenario.range * UNIT)),
        dx=dx,
        spontaneous=np.array([group.spontaneous * dx for group in groups]),
        imitation=imitation,
        avoidance=avoidance,
    )


@inlined_kernel
def meet(alone: float, by_group: Floats, p: Floats, out: Floats) -> bool:
    """out = alone + by_group @ p: a group's attraction or repulsion. False if it is always 0."""
    groups, points = p.shape
    active = alone > 0
    for j in range(points):
        out[j] = alone
    for b in range(groups):
        rate = by_group[b]
        if rate > 0:
            active = True
            for j in range(points):
                out[j] += rate * p[b, j]
    return active
