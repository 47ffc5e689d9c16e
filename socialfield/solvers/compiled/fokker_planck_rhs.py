"""The right-hand side of the Fokker-Planck equation on the line: see `theory.fokker_planck`."""

import numpy as np

from socialfield.arrays import Floats

from .jit import compiled, entry_point, inlined
from .rates import LineRates
from .social_field import SCRATCH_ROWS, moments


@compiled
def hop_weights(dx: float, force: Floats, diffusion: Floats, right: Floats, left: Floats) -> None:
    """The weights for each group, as [group, point]. Both are 0 at the closed end."""
    groups, points = force.shape
    scale = 0.5 / (dx * dx)
    for a in range(groups):
        K, Q = force[a], diffusion[a]
        for j in range(points - 1):
            tilt = 0.5 * dx * (_drift_ratio(dx, K[j], Q[j]) + _drift_ratio(dx, K[j + 1], Q[j + 1]))
            mixing = x_coth_x(tilt)
            right[a, j] = scale * (mixing + tilt)
            left[a, j] = scale * (mixing - tilt)
        right[a, points - 1] = left[a, points - 1] = 0.0


def rhs(rates: LineRates, p: Floats) -> Floats:
    """dp/dt, for probabilities of either sign as [..., group, point]."""
    frames = p.reshape(-1, *p.shape[-2:])
    out, workspace = np.empty(frames.shape), np.empty((4, *p.shape[-2:]))
    _rhs_of_frames(rates, frames, out, workspace, np.empty((SCRATCH_ROWS, p.shape[-1])))
    return out.reshape(p.shape)


@entry_point
def _rhs_of_frames(
    rates: LineRates, frames: Floats, out: Floats, workspace: Floats, scratch: Floats
) -> None:
    force, diffusion, right, left = workspace[0], workspace[1], workspace[2], workspace[3]
    for frame in range(len(frames)):
        moments(rates, frames[frame], force, diffusion, scratch)
        hop_weights(rates.dx, force, diffusion, right, left)
        for a in range(len(force)):
            p, Q, net = frames[frame, a], diffusion[a], out[frame, a]
            arriving = 0.0
            for j in range(len(p) - 1):
                flux = right[a, j] * Q[j] * p[j] - left[a, j] * Q[j + 1] * p[j + 1]
                net[j], arriving = arriving - flux, flux
            net[len(p) - 1] = arriving


@inlined
def _drift_ratio(dx: float, K: float, Q: float) -> float:
    """K / Q, kept within 1 / dx as in `theory.fokker_planck.peclet_numbers`."""
    above, below = (Q, dx * dx * K) if abs(dx * K) > abs(Q) else (K, Q)
    return above / below if below != 0 else 0.0


@inlined
def x_coth_x(x: float) -> float:
    """Lambert's continued fraction. Here |x| <= 1, where it is exact."""
    above, below = 19.0, 1.0
    for odd in (17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0):
        above, below = odd * above + x * x * below, above
    return above / below
