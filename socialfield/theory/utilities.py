"""How attractive each behaviour is to a group. Only differences of a utility have any effect."""

import numpy as np
from numpy.typing import ArrayLike

from socialfield.arrays import Floats
from socialfield.theory.spaces import HIGHEST, LOWEST


def bell(x: Floats, preferred: ArrayLike, width: ArrayLike) -> Floats:
    """U(x) = -((x - x_a) / L_a)^2 / 2, the utility of the paper's experiments (section 4).

    The arguments broadcast. In several dimensions, the utilities of the axes add up.
    """
    offsets: Floats = np.divide(np.subtract(x, preferred), width)
    return -0.5 * offsets * offsets


def through_values(x: Floats, values: ArrayLike) -> Floats:
    """Values that are evenly spaced over the scale, joined by straight lines."""
    heights = np.asarray(values, np.float64)
    return np.interp(x, np.linspace(LOWEST, HIGHEST, len(heights)), heights)


def success(payoffs: Floats, p: Floats) -> Floats:
    """E_a(x) = sum_b sum_y A_ab(x, y) p_b(y), in a game (section 2.2). A is [a, x, b, y]."""
    return (payoffs.reshape(p.size, p.size) @ p.ravel()).reshape(p.shape)
