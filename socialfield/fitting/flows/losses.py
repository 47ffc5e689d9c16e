"""The paper's error function and the Poisson loss, with the distances eliminated.

A pair's distance scales both of its flows alike, and has a closed form. What is left for the other
parameters to fit is the direction: the log odds z_ij that a move between i and j goes from i to j.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.fitting.measures import Terms, poisson_of_cells


class Loss(NamedTuple):
    """`level` gives two arrays whose sums, divided, are the factor that fits a shape best."""

    of_direction: Callable[[Floats, Floats], Terms]  # for moves and z; each pair stands twice
    level: Callable[[Floats, Floats], tuple[Floats, Floats]]  # for moves and their shape


def _squares_of_direction(moves: Floats, z: Floats) -> Terms:
    p = 1 / (1 + np.exp(-z))
    sine = p / np.sqrt(p * p + p.mT * p.mT)
    along, across = moves * sine, moves * sine.mT
    miss, turn = across - across.mT, (along + along.mT) * sine * sine.mT
    return Terms(miss * miss / 2, -miss * turn, turn * turn)


def _poisson_of_direction(moves: Floats, z: Floats) -> Terms:
    p = 1 / (1 + np.exp(-z))
    cells = poisson_of_cells(moves, (moves + moves.mT) * p)
    return Terms(cells.value + cells.value.mT, cells.slope, cells.curvature * p.mT)


REACH = 8.0
"""How far least squares may move a parameter from the Poisson fit.

A pair's squared error is bounded, so its minimum can lie at infinity even in a connected table.
"""
SQUARES = Loss(_squares_of_direction, lambda moves, shape: (moves * shape, shape * shape))
POISSON = Loss(_poisson_of_direction, lambda moves, shape: (moves, shape))
LOSSES = {"squares": SQUARES, "poisson": POISSON}


def symmetric_ratio(above: Floats, below: Floats) -> Floats:
    """The sums over both directions, divided. NaN where there is nothing to divide by."""
    above, below = above + above.mT, below + below.mT
    ratio: Floats = np.divide(above, below, out=np.full_like(above, np.nan), where=below > 0)
    return ratio


def laplacian(weights: Floats) -> Floats:
    """The curvature in the utilities, for symmetric weights of their differences."""
    matrix, index = -weights, np.arange(weights.shape[-1])
    matrix[..., index, index] += weights.sum(axis=-1)
    return matrix
