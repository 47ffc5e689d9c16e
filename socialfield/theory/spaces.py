"""The behaviours that people can have: opinions from 0.05 to 1, on one axis or more (section 4).

A set of labelled choices needs no class of its own. It is only a matrix of distances.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from socialfield.arrays import Floats, read_only

LOWEST, HIGHEST = 0.05, 1.0
UNIT = 0.05  # the paper's step between opinions; R and L are counted in it


@lru_cache(maxsize=16)
def positions(points: int) -> Floats:
    """Evenly spaced opinions, ends included. Read-only, since it is shared."""
    return read_only(np.linspace(LOWEST, HIGHEST, points))


def spacing(points: int) -> float:
    """The distance dx between neighbouring opinions."""
    return (HIGHEST - LOWEST) / (points - 1)


@dataclass(frozen=True)
class Lattice:
    """An even grid. Its points lie flat on an array's last axis, the last dimension fastest."""

    points: int  # on each axis
    dimensions: int = 1

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.points,) * self.dimensions

    @property
    def dx(self) -> float:
        return spacing(self.points)

    @property
    def places(self) -> Floats:
        """The opinions, as [point, dimension]."""
        grids = np.meshgrid(*[positions(self.points)] * self.dimensions, indexing="ij")
        return np.column_stack([grid.ravel() for grid in grids])

    def lines(self, values: Floats, axis: int) -> Floats:
        """The same values as [any, place on this axis, any]."""
        return values.reshape(-1, self.points, self.points ** (self.dimensions - 1 - axis))
