"""Game dynamics as a setting of the rates on labelled choices.

E_a(x) = A_a(x) + sum_b sum_y A_ab(x, y) p_b(y)        R_a(j <- i) = max(E_a(j) - E_a(i), 0)
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.game.scenario import GameScenario


def relative_payoffs(scenario: GameScenario) -> Floats:
    """The array [a, x, b, y] that gives E_a(x) - E_a(first strategy) when summed with p[b, y].

    Only differences of success count. Taking them first keeps a large common payoff from
    drowning them in rounding. The environment joins the first group's matrix, as p sums to 1.
    """
    payoffs = np.array([group.payoffs for group in scenario.groups]).transpose(0, 2, 1, 3)
    environment = np.array([group.environment for group in scenario.groups])
    relative: Floats = np.ascontiguousarray(payoffs - payoffs[:, :1])
    relative[:, :, 0] += (environment - environment[:, :1])[:, :, None]
    return relative


def readiness_to_copy(payoffs: Floats, p: Floats) -> Floats:
    """R as [group, to, from], for `relative_payoffs`."""
    success = (payoffs.reshape(p.size, p.size) @ p.ravel()).reshape(p.shape)
    readiness: Floats = np.maximum(success[:, :, None] - success[:, None, :], 0.0)
    return readiness
