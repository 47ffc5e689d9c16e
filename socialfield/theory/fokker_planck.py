"""The Boltzmann-Fokker-Planck equation on the line, with closed ends (section 3).

    dP/dt = -(K P)' + (Q P)'' / 2

It is the Boltzmann-like equation, expanded to second order in the length of a jump. On the grid,
Scharfetter-Gummel fluxes turn it into hops between neighbours:

    flux from j to j + 1  =  right[j] * (Q P)[j] - left[j] * (Q P)[j + 1]

The weights are never negative, and the steady state is the paper's (section 4):

    P = exp(2 * integral of K / Q) / Q
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.rates import UtilityRates
from socialfield.theory.social_field import force_and_diffusion


def peclet_numbers(dx: float, K: Floats, Q: Floats) -> Floats:
    """The integral of 2 K / Q between neighbouring points.

    No jump is shorter than dx, so |K dx| <= Q. Only the negative probabilities of memory break
    that bound. Beyond it the ratio is inverted, to avoid a pole that the equation does not have.
    """
    beyond = abs(dx * K) > abs(Q)
    above, below = np.where(beyond, Q, dx * K), np.where(beyond, dx * K, Q)
    ratios = np.divide(above, below, out=np.zeros_like(K), where=below != 0)
    return ratios[..., :-1] + ratios[..., 1:]


def bernoulli(z: Floats) -> Floats:
    """z / (e^z - 1), the weight in a Scharfetter-Gummel flux."""
    return np.divide(z, np.expm1(z), out=np.ones_like(z), where=z != 0)


def hop_rates(dx: float, K: Floats, Q: Floats) -> tuple[Floats, Floats]:
    """The rates of a hop from j to j + 1, and from j + 1 to j."""
    peclet, scale = peclet_numbers(dx, K, Q), 0.5 / dx**2
    return scale * Q[..., :-1] * bernoulli(-peclet), scale * Q[..., 1:] * bernoulli(peclet)


def flows_across_cuts(
    rates: UtilityRates, p: Floats, met: Floats | None = None
) -> tuple[Floats, Floats]:
    """The flows to the right and to the left between each two neighbours."""
    K, Q = force_and_diffusion(rates, p if met is None else met)
    right, left = hop_rates(rates.dx, K[0], Q[0, 0])
    return right * p[..., :-1], left * p[..., 1:]


def rhs(rates: UtilityRates, p: Floats, met: Floats | None = None) -> Floats:
    """dp/dt. `met` is the state of those who are met, if that is not p."""
    rightwards, leftwards = flows_across_cuts(rates, p, met)
    return -np.diff(rightwards - leftwards, prepend=0, append=0)
