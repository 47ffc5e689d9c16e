"""From a scenario on the line to the terms of `theory`: its rates and its start."""

import numpy as np

from socialfield.arrays import EMPTY, Floats
from socialfield.errors import ScenarioError
from socialfield.models.line.scenario import DrawnStart, GaussianStart, LineScenario
from socialfield.theory.kernels import Kernel
from socialfield.theory.rates import UtilityRates, interaction_rates
from socialfield.theory.spaces import UNIT, Lattice, positions
from socialfield.theory.utilities import bell


def utilities(scenario: LineScenario) -> Floats:
    """U as [group, point]."""
    tastes = np.array([(group.preferred, group.indifference * UNIT) for group in scenario.groups])
    return bell(positions(scenario.points), tastes[:, :1], tastes[:, 1:])


def rates_of(scenario: LineScenario) -> UtilityRates:
    """The rates before any timed change."""
    lattice = Lattice(scenario.points)
    return UtilityRates(
        np.exp(utilities(scenario)),
        Kernel(lattice, scenario.range * UNIT),
        np.array([group.spontaneous * lattice.dx for group in scenario.groups]),
        *interaction_rates(scenario.groups, scenario.sympathy),
    )


def log_start(scenario: LineScenario) -> Floats:
    """log P at time 0 as [group, point]. In logarithms, far tails do not round to zero."""
    x = positions(scenario.points)
    y = np.zeros((len(scenario.groups), len(x)))
    for a, group in enumerate(scenario.groups):
        start = group.start
        if isinstance(start, GaussianStart):
            y[a] = bell(x, start.center, start.width)
        elif isinstance(start, DrawnStart):
            heights = np.interp(x, np.linspace(x[0], x[-1], len(start.values)), start.values)
            if not heights.any():
                raise ScenarioError(
                    f"The drawn start of group {a + 1} is 0 at all {len(x)} grid points. "
                    "Draw it wider, or use more points."
                )
            y[a] = np.log(heights, where=heights > 0, out=np.full_like(x, EMPTY))
    y -= y.max(axis=1, keepdims=True)
    y -= np.log(np.exp(y).sum(axis=1, keepdims=True))
    return y
