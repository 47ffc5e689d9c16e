"""The line of opinions, and sums over it with the weight exp(-distance / range).

That weight factorises, so a sum for every point takes one pass each way: O(points).
"""

from functools import lru_cache

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import kernel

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


@kernel
def spread(decay: float, values: Floats, sums: Floats) -> None:
    """sums[k, j] = sum over i != j of decay^|i - j| values[k, i], for three rows k.

    The six recursions share a loop, because each one alone would wait on its own last result.
    """
    points = values.shape[1]
    for k in range(3):
        for j in range(points):
            sums[k, j] = 0.0
    up0 = up1 = up2 = down0 = down1 = down2 = 0.0
    for step in range(points):
        # Unsigned indices spare the check for counting from the end.
        j, i = np.uint64(step), np.uint64(points - 1 - step)
        sums[0, j] += up0
        sums[1, j] += up1
        sums[2, j] += up2
        sums[0, i] += down0
        sums[1, i] += down1
        sums[2, i] += down2
        up0 = decay * up0 + decay * values[0, j]
        up1 = decay * up1 + decay * values[1, j]
        up2 = decay * up2 + decay * values[2, j]
        down0 = decay * down0 + decay * values[0, i]
        down1 = decay * down1 + decay * values[1, i]
        down2 = decay * down2 + decay * values[2, i]


@kernel
def jump_moments(decay: float, dx: float, values: Floats, first: Floats, second: Floats) -> None:
    """Sums over j of (x_j - x_i)^n decay^|i - j| values[j], for n = 1 and n = 2."""
    points = len(values)
    for j in range(points):
        first[j] = second[j] = 0.0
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
