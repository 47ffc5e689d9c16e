"""The line of opinions, and sums over it with the weight exp(-distance / range).

That weight factorises, so a sum for every point takes one pass each way: O(points).
"""

from functools import lru_cache

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import inlined_kernel, kernel

LOWEST, HIGHEST = 0.05, 1.0
UNIT = 0.05  # the paper's step between opinions; R and L are counted in it


@lru_cache(maxsize=16)
def positions(points: int) -> Floats:
    """Evenly spaced opinions, ends included. Read-only, since it is shared."""
    x = np.linspace(LOWEST, HIGHEST, points)
    x.flags.writeable = False
    return x


def spacing(points: int) -> float:
    """The distance between neighbouring opinions."""
    return (HIGHEST - LOWEST) / (points - 1)


@inlined_kernel
def spread(decay: float, rows: Floats) -> None:
    """Sums of decay^(|i - j| - 1) values[i] over i < j and over i > j, for two rows of values.

    The values are rows 0 and 1. The sums of the first go to rows 2 and 3, and those of the second
    to rows 4 and 5. The recursions share a loop, because each would wait on its own last result.
    """
    points = rows.shape[1]
    up0 = up1 = down0 = down1 = 0.0
    for step in range(points):
        # Unsigned indices spare the check for counting from the end.
        j, i = np.uint64(step), np.uint64(points - 1 - step)
        rows[2, j], rows[3, i], rows[4, j], rows[5, i] = up0, down0, up1, down1
        up0 = decay * up0 + rows[0, j]
        down0 = decay * down0 + rows[0, i]
        up1 = decay * up1 + rows[1, j]
        down1 = decay * down1 + rows[1, i]


@kernel
def jump_moments(decay: float, dx: float, values: Floats, first: Floats, second: Floats) -> None:
    """Sums over j of (x_j - x_i)^n decay^|i - j| values[j], for n = 1 and n = 2."""
    points = len(values)
    for point in range(points):
        first[point] = second[point] = 0.0
    up0 = up1 = up2 = down0 = down1 = down2 = 0.0
    for step in range(points):
        j, i = np.uint64(step), np.uint64(points - 1 - step)
        first[j] -= dx * up1
        first[i] += dx * down1
        second[j] += dx * dx * up2
        second[i] += dx * dx * down2
        up0 += values[j]
        down0 += values[i]
        up0, up1, up2 = decay * up0, decay * (up1 + up0), decay * (up2 + 2 * up1 + up0)
        down0, down1, down2 = (
            decay * down0,
            decay * (down1 + down0),
            decay * (down2 + 2 * down1 + down0),
        )
