"""The social force K, the diffusion Q and the social field V (sections 3 and 3.1).

    K_a(x_i) = sum_j (x_j - x_i) w_a(j <- i)        Q_a(x_i) = sum_j (x_j - x_i)^2 w_a(j <- i)
    V_a = -integral of K_a

In n dimensions K is a vector and Q a matrix. Those axes come first, even on the line.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.kernels import Axes
from socialfield.theory.rates import UtilityRates


def force(rates: UtilityRates, p: Floats) -> Floats:
    """K, as [dimension, ..., group, point]."""
    wanted = [(i,) for i in range(rates.kernel.lattice.dimensions)]
    return np.array(list(_jump_moments(rates, p, wanted).values()))


def diffusion(rates: UtilityRates, p: Floats) -> Floats:
    """Q, as [dimension, dimension, ..., group, point]."""
    wanted = [axes for axes in rates.readiness_moments if len(axes) == 2]
    return second_moments(rates.kernel.lattice.dimensions, _jump_moments(rates, p, wanted))


def force_and_diffusion(rates: UtilityRates, p: Floats) -> tuple[Floats, Floats]:
    """Both, for less than their two costs."""
    n, moments = (
        rates.kernel.lattice.dimensions,
        _jump_moments(rates, p, [*rates.readiness_moments]),
    )
    return np.array([moments[i,] for i in range(n)]), second_moments(n, moments)


def second_moments(dimensions: int, moments: Mapping[Axes, Floats]) -> Floats:
    """The symmetric matrix of the moments (i, j)."""
    axes = range(dimensions)
    return np.array([[moments[min(i, j), max(i, j)] for j in axes] for i in axes])


def field(K: Floats, dx: float) -> Floats:
    """V on the line, along the last axis: by the trapezoid rule, with minimum 0 (section 4).

    K can span 78 orders of magnitude, and a sum from the left end would drown the valley in the
    rounding of its wall. So the sums run outwards from the weakest force.
    """
    work = 0.5 * dx * (K[..., :-1] + K[..., 1:])
    rightwards = np.arange(work.shape[-1]) >= abs(K).argmin(axis=-1)[..., None]
    V = np.zeros(K.shape)
    V[..., 1:] -= (work * rightwards).cumsum(axis=-1)
    V[..., -2::-1] += (work * ~rightwards)[..., ::-1].cumsum(axis=-1)
    V -= V.min(axis=-1, keepdims=True)
    return V


def _jump_moments(rates: UtilityRates, p: Floats, wanted: Sequence[Axes]) -> dict[Axes, Floats]:
    repulsion = rates.repulsion(p) if rates.avoidance.any() else None
    moments = rates.kernel.moments(rates.exp_u * rates.attraction(p), wanted)
    for axes, moment in zip(wanted, moments, strict=True):
        moment *= rates.exp_minus_u
        if repulsion is not None:
            moment += repulsion * rates.readiness_moments[axes]
    if rates.alone:
        moments = list(map(np.add, moments, _jump_moments(rates.alone, p, wanted).values()))
    return dict(zip(wanted, moments, strict=True))
