"""An even grid in n dimensions, and sums over it with the weight exp(-distance / range).

The distance is the city-block one, so the weight is a product, and a sum over the grid is one short
sum along each axis. The points lie flat on an array's last axis, with the last dimension fastest.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.line import UNIT, positions, spacing


@dataclass(frozen=True)
class Lattice:
    """So many points on each of so many axes."""

    points: int
    dimensions: int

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


class Kernel:
    """Sums over the jumps that lead from each point."""

    def __init__(self, lattice: Lattice, reach: float) -> None:
        x = positions(lattice.points)
        jumps = x - x[:, None]  # [from, to]
        weights = np.exp(-np.abs(jumps) / (reach * UNIT))
        self._lattice = lattice
        self._by_power = [weights, jumps * weights, jumps * jumps * weights]
        self._away = np.where(jumps == 0, 0.0, weights)

    def spread(self, values: Floats) -> Floats:
        """The `Spread` of general.py.

        Taking a point's own term from a full sum would lose small neighbours in its rounding. So
        each axis adds the jumps that move along it and along no later one.
        """
        moved = self._along(self._away, values, 0)
        for axis in range(1, self._lattice.dimensions):
            moved += self._along(self._away, values + moved, axis)
        return moved

    def moments(self, values: Floats, wanted: Sequence[tuple[int, ...]]) -> list[Floats]:
        """Sums of the values at the jumps' ends, times the jumps' lengths on one or two axes."""
        sums: dict[tuple[int, ...], Floats] = {(): values}  # by the powers on the axes so far
        moments = []
        for axes in wanted:
            powers: tuple[int, ...] = ()
            for axis in range(self._lattice.dimensions):
                so_far, powers = sums[powers], (*powers, axes.count(axis))
                if powers not in sums:
                    sums[powers] = self._along(self._by_power[powers[-1]], so_far, axis)
            moments.append(sums[powers])
        return moments

    def _along(self, matrix: Floats, values: Floats, axis: int) -> Floats:
        lines = self._lattice.lines(values, axis)
        sums = lines[..., 0] @ matrix.T if lines.shape[-1] == 1 else matrix @ lines
        return sums.reshape(values.shape)
