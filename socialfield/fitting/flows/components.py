"""Which regions the moves tie together.

Two utilities can be compared only if moves lead from each region to the other, perhaps by way of
others. Else their difference is arbitrary, or its best value infinite.
"""

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers


def components(moves: Floats) -> Integers:
    """For each region the number of its strongly connected component. The largest is 0."""
    ties = moves > 0
    if _reaches_all(ties) and _reaches_all(ties.T):
        return np.zeros(len(moves), dtype=np.int64)
    from scipy.sparse.csgraph import connected_components  # slow to load, and rarely needed

    _, labels = connected_components(ties.astype(np.int8), connection="strong")
    weight = np.bincount(labels) + np.bincount(labels, moves.sum(axis=1)) / (moves.sum() + 1)
    ranks: Integers = np.argsort(np.argsort(-weight, kind="stable"))[labels]
    return ranks


def with_a_way_back(moves: Floats) -> Floats:
    """Add half a move back between components that were left only one way, to keep U finite.

    It is spread like the moves, so it hardly shifts utilities within a component.
    """
    labels = components(moves)
    if not labels.any():
        return moves
    members = np.eye(labels.max() + 1)[labels]
    between = (members.T @ moves @ members)[np.ix_(labels, labels)]
    crossing = (labels[:, None] != labels) & (moves > 0)
    half = min(1.0, moves[moves > 0].min(initial=1.0)) / 2
    back: Floats = np.divide(half * moves, between, out=np.zeros_like(moves), where=crossing).T
    return moves + back


def _reaches_all(ties: Booleans) -> bool:
    reached = np.zeros(len(ties), dtype=bool)
    reached[0] = True
    while not reached.all():
        further = reached | ties[reached].any(axis=0)
        if (further == reached).all():
            return False
        reached = further
    return True
