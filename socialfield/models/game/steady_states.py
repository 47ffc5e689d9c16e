"""The rest points of a small game."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.choices.equations import start_of
from socialfield.models.choices.steady_states import RestPoint, rest_points
from socialfield.models.game.equations import rates_of, relative_payoffs
from socialfield.models.game.scenario import GameScenario


def game_rest_points(scenario: GameScenario) -> list[RestPoint]:
    """Without mutation, all that are isolated. With it, those that Newton's method finds from them.

    The work grows as 2 to the power of groups times strategies.
    """
    guesses = list(_equally_successful(relative_payoffs(scenario)))
    if any(group.mutation for group in scenario.groups):
        # Strong mutation pulls the rest points towards equal shares.
        even = np.full_like(start_of(scenario), 1 / len(scenario.labels))
        guesses += [even, *(0.7 * guess + 0.3 * even for guess in guesses)]
    return rest_points(rates_of(scenario), guesses)


def _equally_successful(payoffs: Floats) -> Iterator[Floats]:
    """For each choice of strategies in use, the state in which those of a group do equally well."""
    groups, count = payoffs.shape[:2]
    success = payoffs.reshape(groups * count, -1) / (np.abs(payoffs).max() or 1)
    membership = np.repeat(np.eye(groups), count, axis=0)
    subsets = list(product((False, True), repeat=count))[1:]
    for used in map(np.ravel, product(subsets, repeat=groups)):
        # The unknowns are the shares in use, and each group's common success.
        members = membership[used]
        system = np.block(
            [[success[np.ix_(used, used)], -members], [members.T, np.zeros((groups, groups))]]
        )
        if np.linalg.cond(system) > 1e12:
            continue
        shares = np.linalg.solve(system, np.r_[np.zeros(len(members)), np.ones(groups)])[:-groups]
        if shares.min() > 0:
            p = np.zeros(groups * count)
            p[used] = shares
            yield p.reshape(groups, count)
