"""Game dynamics as a special case of the rates on labelled choices.

E_a(x) = A_a(x) + sum_b sum_y A_ab(x, y) p_b(y)        R_a(j <- i) = max(E_a(j) - E_a(i), 0)
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.game.scenario import GameScenario
from socialfield.theory.kernels import inverse_distances
from socialfield.theory.rates import Rates, readiness_to_copy
from socialfield.theory.utilities import success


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


def rates_of(scenario: GameScenario) -> Rates:
    """Imitation of the more successful within each group, and mutation as spontaneous change."""
    mutation = np.array([group.mutation for group in scenario.groups])[:, None, None]
    imitation = np.diag([group.imitation for group in scenario.groups])
    payoffs = relative_payoffs(scenario)
    return Rates(
        mutation * inverse_distances(len(scenario.strategies)),
        lambda p: readiness_to_copy(success(payoffs, p)),
        imitation,
        np.zeros_like(imitation),
    )
