"""Memory: the flows of the past still act, with the weight k(lag) (section 6.1).

    dP/dt = integral from 0 to t of k(t - s) f(P(s)) ds

Here f is the right-hand side of either equation. Memory can take more people from an opinion than
hold it, so P can turn negative.
"""

from collections.abc import Callable

import numpy as np

from socialfield.arrays import Floats

MemoryKernel = Callable[[float], float]
"""k(lag). One whose integral is 1 keeps the pace of the run without memory."""


def exponential_rhs(f: Callable[[Floats], Floats], length: float, state: Floats) -> Floats:
    """For k(lag) = exp(-lag / length) / length, the integral becomes a differential equation.

    That is length * P'' + P' = f(P), from P'(0) = 0. The state is P and P', stacked.
    """
    p, velocity = state
    return np.stack([velocity, (f(p) - velocity) / length])
