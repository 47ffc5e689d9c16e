"""The Boltzmann-Fokker-Planck equation, dP/dt = -(K P)' + (Q P)'' / 2, with closed ends.

Scharfetter-Gummel fluxes on Q P turn it into hops between neighbours:

    flux from j to j + 1  =  right[j] * (Q P)[j] - left[j] * (Q P)[j + 1]

The weights are never negative, and the state of rest is the paper's
P = exp(2 * integral of K / Q) / Q.
"""

from socialfield.arrays import Floats
from socialfield.compiled.jit import inlined_kernel, kernel


@kernel
def hop_weights(dx: float, force: Floats, diffusion: Floats, right: Floats, left: Floats) -> None:
    """The weights for each group, as [group, point]. Both are 0 at the closed end."""
    groups, points = force.shape
    scale = 0.5 / (dx * dx)
    for a in range(groups):
        K, Q = force[a], diffusion[a]
        for j in range(points - 1):
            here = K[j] / Q[j] if Q[j] > 0 else 0.0
            there = K[j + 1] / Q[j + 1] if Q[j + 1] > 0 else 0.0
            tilt = 0.5 * dx * (here + there)
            mixing = x_coth_x(tilt)
            right[a, j] = scale * (mixing + tilt)
            left[a, j] = scale * (mixing - tilt)
        right[a, points - 1] = left[a, points - 1] = 0.0


@inlined_kernel
def x_coth_x(x: float) -> float:
    """Lambert's continued fraction. No jump is shorter than dx, so |x| <= 1 and it is exact."""
    above, below = 19.0, 1.0
    for odd in (17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0):
        above, below = odd * above + x * x * below, above
    return above / below
