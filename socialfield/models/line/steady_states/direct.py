"""The limit of the Boltzmann-like equation without avoidance, where it is known to be unique."""

import math

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.rates import Rates
from socialfield.models.line.steady_states.occupation import Mask, moving_groups
from socialfield.solvers.rest import LAST_SEED, Circle, find_rest, new_rest

_TRACE = math.sqrt(LAST_SEED)  # halfway between what the seed leaves in a tail, and a real peak
_PEAK = 1e-3


def rest_of_imitation(rates: Rates, P: Floats, held: Mask) -> Floats | None:
    """The stable state within the points `held`, or None if only integration can tell.

    `P` matters only for groups that never move. Leaders are solved before their followers.
    """
    P, moving = P.copy(), moving_groups(rates)
    liking = np.where(held, rates.appeal**2, 0.0)
    for members in _circles(rates.imitation):
        if not moving[members[0]]:
            continue
        P[members] = 0.0
        imitation = rates.imitation[members]
        source = rates.spontaneous[members, None] + imitation @ P
        circle = Circle(liking[members], source, np.ascontiguousarray(imitation[:, members]))
        if (found := _rest_of_circle(circle)) is None:
            return None
        P[members] = found
    return P


def _circles(imitation: Floats) -> list[list[int]]:
    """The sets of groups that all imitate one another, each after those that it looks up to."""
    count = len(imitation)
    heeds = np.linalg.matrix_power((imitation > 0) | np.eye(count, dtype=bool), count)
    circles = {tuple(np.flatnonzero(row).tolist()) for row in heeds & heeds.T}
    return [list(members) for members in sorted(circles, key=lambda each: heeds[each[0]].sum())]


def _rest_of_circle(circle: Circle) -> Floats | None:
    groups, points = circle.liking.shape
    if groups > 2 and not _share_their_sympathies(circle):
        return None
    rest = new_rest(groups, points)
    if not find_rest(circle, rest):
        return None
    largest = rest.seeded.max(axis=0)
    # More peaks than groups are a tie, which the start decides.
    if np.count_nonzero(np.diff(largest > _PEAK, prepend=False, append=False)) > 2 * groups:
        return None
    p: Floats = rest.supplied + rest.seeded * (largest > _TRACE)
    # The formula for rest, applied once more, clears the seed out of the smallest shares.
    p = circle.liking * (circle.source + circle.imitation @ p)
    p /= p.sum(axis=1, keepdims=True)
    return p


def _share_their_sympathies(circle: Circle) -> bool:
    """Whether all groups are drawn by one and the same mixture of people."""
    pulls = np.hstack([circle.imitation, circle.source])
    pulls /= circle.imitation.sum(axis=1, keepdims=True)
    return bool(np.allclose(pulls, pulls[0], rtol=1e-12, atol=0))
