"""The Boltzmann-Fokker-Planck equation, dP/dt = -(K P)' + (Q P)'' / 2, with closed ends.

Scharfetter-Gummel fluxes on Q P turn it into hops between neighbours:

    flux from j to j + 1  =  right[j] * (Q P)[j] - left[j] * (Q P)[j + 1]

The weights are never negative, and the state of rest is the paper's
P = exp(2 * integral of K / Q) / Q.
"""

from socialfield.arrays import Floats
from socialfield.compiled.jit import entry_point, inlined_kernel, kernel
from socialfield.model.forces import moments
from socialfield.model.rates import Rates


@kernel
def hop_weights(dx: float, force: Floats, diffusion: Floats, right: Floats, left: Floats) -> None:
    """The weights for each group, as [group, point]. Both are 0 at the closed end."""
    groups, points = force.shape
    scale = 0.5 / (dx * dx)
    for a in range(groups):
        K, Q = force[a], diffusion[a]
        for j in range(points - 1):
            tilt = 0.5 * dx * (_lean(dx, K[j], Q[j]) + _lean(dx, K[j + 1], Q[j + 1]))
            mixing = x_coth_x(tilt)
            right[a, j] = scale * (mixing + tilt)
            left[a, j] = scale * (mixing - tilt)
        right[a, points - 1] = left[a, points - 1] = 0.0


@entry_point
def slopes_of_frames(
    rates: Rates, frames: Floats, out: Floats, room: Floats, scratch: Floats
) -> None:
    """dp/dt for each frame. `room` is left with the last one's K, Q, `right` and `left`."""
    force, diffusion, right, left = room[0], room[1], room[2], room[3]
    for frame in range(len(frames)):
        moments(rates, frames[frame], force, diffusion, scratch)
        hop_weights(rates.dx, force, diffusion, right, left)
        for a in range(len(force)):
            p, Q, slope = frames[frame, a], diffusion[a], out[frame, a]
            arriving = 0.0
            for j in range(len(p) - 1):
                flux = right[a, j] * Q[j] * p[j] - left[a, j] * Q[j + 1] * p[j + 1]
                slope[j], arriving = arriving - flux, flux
            slope[len(p) - 1] = arriving


@inlined_kernel
def _lean(dx: float, K: float, Q: float) -> float:
    """K / Q. No jump is shorter than dx, so |K dx| <= Q.

    Negative probabilities can break that bound. Beyond it the ratio is turned over, because a pole
    at Q = 0 would be the scheme's, not the equation's.
    """
    above, below = (Q, dx * dx * K) if abs(dx * K) > abs(Q) else (K, Q)
    return above / below if below != 0 else 0.0


@inlined_kernel
def x_coth_x(x: float) -> float:
    """Lambert's continued fraction. Here |x| <= 1, where it is exact."""
    above, below = 19.0, 1.0
    for odd in (17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0):
        above, below = odd * above + x * x * below, above
    return above / below
