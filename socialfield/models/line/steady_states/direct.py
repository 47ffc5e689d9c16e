"""The limit of the Boltzmann-like equation without avoidance, where it is known to be unique."""

import math

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.models.line.steady_states.balance import moving_groups
from socialfield.theory.rates import UtilityRates

_PEAK = 1e-3


def steady_state_of_imitation(rates: UtilityRates, P: Floats, held: Booleans) -> Floats | None:
    """The stable state within the points `held`, or None if only integration can tell.

    `P` matters only for groups that never move. Leaders are solved before their followers.
    """
    P, moving = P.copy(), moving_groups(rates)
    exp_2u = np.where(held, rates.exp_u**2, 0.0)
    for members in _components(rates.imitation):
        if not moving[members[0]]:
            continue
        P[members] = 0.0
        imitation = rates.imitation[members]
        source = rates.spontaneous[members, None] + imitation @ P
        within = np.ascontiguousarray(imitation[:, members])
        if (found := _solve_component(exp_2u[members], source, within)) is None:
            return None
        P[members] = found
    return P


def _components(imitation: Floats) -> list[list[int]]:
    """The strongly connected components of who imitates whom, each after those it imitates."""
    count = len(imitation)
    reaches = np.linalg.matrix_power((imitation > 0) | np.eye(count, dtype=bool), count)
    components = {tuple(np.flatnonzero(row).tolist()) for row in reaches & reaches.T}
    return [
        list(members) for members in sorted(components, key=lambda each: reaches[each[0]].sum())
    ]


def _solve_component(exp_2u: Floats, source: Floats, imitation: Floats) -> Floats | None:
    from socialfield.solvers.compiled import steady_state

    groups, points = exp_2u.shape
    if groups > 2 and not _share_their_sympathies(source, imitation):
        return None
    found = steady_state.new_steady_state(groups, points)
    if not steady_state.find_steady_state(steady_state.Component(exp_2u, source, imitation), found):
        return None
    largest = found.seeded.max(axis=0)
    # More peaks than groups are a tie, which the start decides.
    if np.count_nonzero(np.diff(largest > _PEAK, prepend=False, append=False)) > 2 * groups:
        return None
    trace = math.sqrt(steady_state.LAST_SEED)  # between the seed in a tail and a real peak
    p: Floats = found.supplied + found.seeded * (largest > trace)
    # The formula for the steady state, applied once more, clears the seed out of the tails.
    p = exp_2u * (source + imitation @ p)
    p /= p.sum(axis=1, keepdims=True)
    return p


def _share_their_sympathies(source: Floats, imitation: Floats) -> bool:
    """Whether all groups are drawn by one and the same mixture of people."""
    pulls = np.hstack([imitation, source])
    pulls /= imitation.sum(axis=1, keepdims=True)
    return bool(np.allclose(pulls, pulls[0], rtol=1e-12, atol=0))
