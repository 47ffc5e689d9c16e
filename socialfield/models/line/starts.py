"""Starting distributions, as logarithms so that far tails do not round to zero."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.model.master import EMPTY
from socialfield.models.line.scenario import DrawnStart, GaussianStart, LineScenario
from socialfield.theory.spaces import positions


def log_start(scenario: LineScenario) -> Floats:
    """log P at time 0 as [group, point]."""
    x = positions(scenario.points)
    y = np.zeros((len(scenario.groups), len(x)))
    for a, group in enumerate(scenario.groups):
        start = group.start
        if isinstance(start, GaussianStart):
            y[a] = -0.5 * np.square((x - start.center) / start.width)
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
