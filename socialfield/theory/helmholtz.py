"""Split a force on a lattice into the gradient of a field and a remainder (section 3.1).

The force on a link between neighbours is the mean of its ends. The field fits those by least
squares, so it is exact just when the force does no work around any square of the lattice: the
paper's integrability condition. Forces are [dimension, ..., point].
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.fft import dctn, idctn

from socialfield.arrays import Floats
from socialfield.theory.spaces import Lattice


class Split(NamedTuple):
    """K = -grad V + remainder."""

    field: Floats  # [..., point], with minimum 0
    remainder: Floats  # shaped like the force
    share: Floats  # [...]: the root mean square of the remainder over that of the force


def split_force(lattice: Lattice, force: Floats) -> Split:
    """The best field, and what it leaves."""
    shape = force.shape[1:]
    size = np.abs(force).max(axis=(0, -1))[..., None]  # taken out, so that no square overflows
    unit = force / np.where(size > 0, size, 1)
    links = [_between(lattice.lines(part, i)) for i, part in enumerate(unit)]
    outflow = np.zeros(shape)
    for i, link in enumerate(links):
        lattice.lines(outflow, i)[:] += np.diff(link, axis=1, prepend=0, append=0)
    field = _solve_poisson(lattice, outflow)

    remainder, left, whole = np.empty(force.shape), np.zeros(shape[:-1]), np.zeros(shape[:-1])
    for i, link in enumerate(links):
        rest = link + np.diff(lattice.lines(field, i), axis=1)
        at_points = _between(np.concatenate([rest[:, :1], rest, rest[:, -1:]], axis=1))
        remainder[i] = at_points.reshape(shape)
        left += np.square(rest).reshape(*shape[:-1], -1).sum(axis=-1)
        whole += np.square(link).reshape(*shape[:-1], -1).sum(axis=-1)
    field -= field.min(axis=-1, keepdims=True)
    share = np.sqrt(left / np.where(whole > 0, whole, 1))
    return Split(field * size * lattice.dx, remainder * size, share)


def largest_curl(lattice: Lattice, force: Floats) -> Floats:
    """The largest |dK_i/dx_j - dK_j/dx_i| on any square of the lattice, as [...]."""
    largest = np.zeros(force.shape[1:-1])
    grids = force.reshape(lattice.dimensions, -1, *lattice.shape)
    for i, j in combinations(range(lattice.dimensions), 2):
        first, second = (np.moveaxis(grids[k], (i + 1, j + 1), (1, 2)) for k in (i, j))
        along_j = np.diff(_between(first), axis=2)
        along_i = np.diff(_between(second.swapaxes(1, 2)), axis=2).swapaxes(1, 2)
        curl = np.abs(along_j - along_i).reshape(*largest.shape, -1) / lattice.dx
        largest = np.maximum(largest, curl.max(axis=-1))
    return largest


def _between(lines: Floats) -> Floats:
    return 0.5 * (lines[:, :-1] + lines[:, 1:])


def _solve_poisson(lattice: Lattice, source: Floats) -> Floats:
    """Cosines diagonalise the Laplacian of a lattice with closed edges."""
    on_one_axis = 4 * np.sin(0.5 * np.pi * np.arange(lattice.points) / lattice.points) ** 2
    eigenvalues = np.sum(np.meshgrid(*[on_one_axis] * lattice.dimensions), axis=0)
    eigenvalues.flat[0] = np.inf  # the constant is free
    axes = tuple(range(1, lattice.dimensions + 1))
    waves = dctn(source.reshape(-1, *lattice.shape), axes=axes) / eigenvalues
    return np.asarray(idctn(waves, axes=axes), np.float64).reshape(source.shape)
