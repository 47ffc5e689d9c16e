"""Gaussian elimination for a band matrix whose diagonal dominates.

No rows are swapped, so the factors stay as narrow as the matrix, which LAPACK's do not. Stiff
runs in the plane take about 1.3 times as long with its `gbtrf` and `gbtrs`.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats

from .jit import entry_point, inlined
from .linear_algebra import dot


class Band(NamedTuple):
    """Entry (row, column) is `entries[width + row, width + column - row]`.

    Margins of zeros spare the loops every special case.
    """

    entries: Floats
    width: int


def unit_band(size: int, reach: int) -> Band:
    """The unit matrix, with room for entries up to `reach` away from the diagonal."""
    width = 4 * -(-reach // 4)
    entries = np.zeros((width + size, 2 * width + 4))
    entries[width:, width] = 1.0
    return Band(entries, width)


@inlined
def add_entry(band: Band, row: int, column: int, value: float) -> None:
    """matrix[row, column] += value."""
    band.entries[band.width + row, band.width + column - row] += value


@entry_point
def factorise(band: Band) -> None:
    """Replace the matrix by L and U, with the reciprocals of U's diagonal."""
    entries, width = band
    for row in range(width, len(entries)):
        # Four pivots in one pass, since memory sets the pace. Those in the margin are left out.
        for first in range(max(2 * width - row, 0) // 4 * 4, width, 4):
            k, own = row - width + first, entries[row, first:]
            u0, u1 = entries[k, width:], entries[k + 1, width:]
            u2, u3 = entries[k + 2, width:], entries[k + 3, width:]
            f0 = own[0] * u0[0]
            f1 = (own[1] - f0 * u0[1]) * u1[0]
            f2 = (own[2] - f0 * u0[2] - f1 * u1[1]) * u2[0]
            f3 = (own[3] - f0 * u0[3] - f1 * u1[2] - f2 * u2[1]) * u3[0]
            own[0], own[1], own[2], own[3] = f0, f1, f2, f3
            for m in range(min(width, len(entries) - k)):
                own[m + 4] -= f0 * u0[m + 4] + f1 * u1[m + 3] + f2 * u2[m + 2] + f3 * u3[m + 1]
        entries[row, width] = 1 / entries[row, width]


def solve(factors: Band, values: Floats) -> Floats:
    """The x with matrix @ x = values."""
    x = np.zeros(len(values) + 2 * factors.width)
    inner = x[factors.width : -factors.width]
    inner[:] = values
    substitute(factors, x)
    return inner


@entry_point
def substitute(factors: Band, x: Floats) -> None:
    """Solve in place. `x` has a margin of zeros at both ends."""
    entries, width = factors
    for row in range(width, len(entries)):
        x[row] -= dot(entries[row, :width], x[row - width :])
    for row in range(len(entries) - 1, width - 1, -1):
        ahead = dot(entries[row, width + 1 : 2 * width + 1], x[row + 1 :])
        x[row] = (x[row] - ahead) * entries[row, width]
