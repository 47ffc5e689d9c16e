"""The distance kernel 1 / D(j, i): how much rarer a change from i to j is for being far (2.1).

D is symmetric. The diagonal of a kernel is 0, since staying is no change.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from socialfield.arrays import Floats
from socialfield.theory.spaces import Lattice, positions

Axes = tuple[int, ...]
"""Names a moment of the jumps: (0,) is their length along axis 0, and (0, 0) its square."""

BOUND = 1 + 1e-9  # so that rounding does not cut off a jump of just the range
NEVER = -1000.0  # stands for log 0

_MOST_POINTS_FOR_MATRIX = 200  # up to here a matrix product is quicker than a recursion


def exponential(z: Floats) -> Floats:
    """k(z) = exp(-z), for z = distance / range: the kernel of the paper's experiments (4)."""
    return np.exp(-z)


LOG_KERNELS: dict[str, Callable[[Floats], Floats]] = {
    "exponential": lambda z: -z,
    "gaussian": lambda z: -0.5 * z * z,
    "bounded": lambda z: np.where(z <= BOUND, 0.0, NEVER),  # bounded confidence
}
"""log k(z), by name. Logarithms keep the far tails, which a steep utility can outweigh."""

ENDLESS = ("exponential", "gaussian")  # these allow a jump of any length


def inverse_distances(count: int, distances: ArrayLike | None = None) -> Floats:
    """1 / D between labelled choices. Without `distances`, all are 1."""
    apart = 1 - np.eye(count)
    return apart if distances is None else apart / (np.asarray(distances, float) + np.eye(count))


@dataclass(frozen=True)
class Kernel:
    """1 / D(j, i) = k(|x_j - x_i| / reach) on a lattice, and sums that are weighted by it.

    In several dimensions it is the product over the axes, so a sum over the lattice is one short
    sum along each axis. For the exponential, that is the city-block distance.
    """

    lattice: Lattice
    reach: float
    k: Callable[[Floats], Floats] = exponential

    @cached_property
    def jumps(self) -> Floats:
        """x_j - x_i along one axis, as [to, from]."""
        x = positions(self.lattice.points)
        return x[:, None] - x

    @cached_property
    def matrix(self) -> Floats:
        """The kernel along one axis, as [to, from]."""
        return np.where(self.jumps == 0, 0.0, self._weights[0])

    @property
    def weights(self) -> Floats:
        """The kernel for each distance in points."""
        return self.matrix[0, :]

    def matrix_of(self, a: int) -> Floats:
        """The same for every group."""
        return self.matrix

    def decays(self, groups: int) -> Floats | None:
        """For each group, an exponential kernel's factor from one point to the next."""
        decay = math.exp(-self.lattice.dx / self.reach)
        return np.array([decay] * groups) if self.k is exponential else None

    def sum(self, values: Floats) -> Floats:
        """For each point j, the sum over i != j of values[..., i] / D(j, i)."""
        is_long_line = self.lattice.dimensions == 1 and values.shape[-1] > _MOST_POINTS_FOR_MATRIX
        if is_long_line and self.k is exponential:
            return _exponential_sum(np.exp(-self.lattice.dx / self.reach), values)
        # Subtracting a point's own term from a full sum would lose small neighbours in rounding.
        # So each axis adds the jumps that move along it and along no later axis.
        moved = self._along(self.matrix, values, 0)
        for axis in range(1, self.lattice.dimensions):
            moved += self._along(self.matrix, values + moved, axis)
        return moved

    def moments(self, values: Floats, wanted: Sequence[Axes]) -> list[Floats]:
        """For each point i, sums over j of values[..., j] / D(j, i) times lengths of the jump."""
        sums: dict[Axes, Floats] = {(): values}  # by the powers on the axes so far
        moments = []
        for axes in wanted:
            powers: Axes = ()
            for axis in range(self.lattice.dimensions):
                so_far, powers = sums[powers], (*powers, axes.count(axis))
                if powers not in sums:
                    sums[powers] = self._along(self._weights[powers[-1]], so_far, axis)
            moments.append(sums[powers])
        return moments

    @cached_property
    def _weights(self) -> list[Floats]:
        """k times the jump to the powers 0, 1 and 2, as [from, to]."""
        jumps = -self.jumps
        weights = self.k(np.abs(jumps) / self.reach)
        return [weights, jumps * weights, jumps * jumps * weights]

    def _along(self, matrix: Floats, values: Floats, axis: int) -> Floats:
        lines = self.lattice.lines(values, axis)
        sums = lines[..., 0] @ matrix.T if lines.shape[-1] == 1 else matrix @ lines
        return sums.reshape(values.shape)


@dataclass(frozen=True)
class GroupKernels:
    """As `Kernel`, on the line, but each group has any kernel of its own.

    Values are [..., group, point].
    """

    lattice: Lattice
    weights: Floats  # [group, distance in points]
    is_exponential: bool

    @property
    def jumps(self) -> Floats:
        x = positions(self.lattice.points)
        return x[:, None] - x

    def matrix_of(self, a: int) -> Floats:
        matrix: Floats = self._matrices[a]
        return matrix

    def decays(self, groups: int) -> Floats | None:
        return self.weights[:, 1].copy() if self.is_exponential else None

    def sum(self, values: Floats) -> Floats:
        sums: Floats = np.matvec(self._matrices, values)
        return sums

    def moments(self, values: Floats, wanted: Sequence[Axes]) -> list[Floats]:
        return [np.matvec(self._times_jump(len(axes)), values) for axes in wanted]

    @cached_property
    def _matrices(self) -> Floats:
        return self._times_jump(0)

    def _times_jump(self, power: int) -> Floats:
        """The kernel times a power of the jump, as [group, from, to]. On a fine grid, a view."""
        points = self.lattice.points
        offsets = np.arange(1 - points, points)
        diagonals = self.weights[:, abs(offsets)] * (offsets * self.lattice.dx) ** power
        view = sliding_window_view(diagonals, points, axis=1)[:, ::-1]
        return view if points > _MOST_POINTS_FOR_MATRIX else view.copy()


def _exponential_sum(decay: float, values: Floats) -> Floats:
    """The recursion s_j = decay * s_(j-1) + values_j each way, which costs O(points)."""
    from scipy.linalg.lapack import dtbtrs  # slow to load, and rarely needed

    rows = values.reshape(-1, values.shape[-1])
    bidiagonal = np.array([[1.0], [-decay]]).repeat(rows.shape[1], axis=1)
    up, down = (dtbtrs(bidiagonal, rows.T, "L", way)[0].T for way in ("N", "T"))
    sums = np.zeros(rows.shape)
    sums[:, 1:] += decay * up[:, :-1]
    sums[:, :-1] += decay * down[:, 1:]
    return sums.reshape(values.shape)
