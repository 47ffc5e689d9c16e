"""The Boltzmann-Fokker-Planck equation, dP/dt = -(K P)' + (Q P)'' / 2, with closed ends.

Scharfetter-Gummel fluxes on Q P turn it into hops between neighbours. The hop rates are never
negative, and the state of rest is the paper's P = exp(2 * integral of K / Q) / Q.
"""

from socialfield.arrays import Floats
from socialfield.compiled.jit import kernel, scalar_kernel


@kernel
def hop_rates(dx: float, force: Floats, diffusion: Floats, right: Floats, left: Floats) -> None:
    """One group's rates from point j to j + 1 (`right[j]`) and back (`left[j]`)."""
    scale = 0.5 / (dx * dx)
    for j in range(len(force) - 1):
        here = force[j] / diffusion[j] if diffusion[j] > 0 else 0.0
        there = force[j + 1] / diffusion[j + 1] if diffusion[j + 1] > 0 else 0.0
        tilt = 0.5 * dx * (here + there)
        mixing = _x_coth_x(tilt)
        right[j] = scale * diffusion[j] * (mixing + tilt)
        left[j] = scale * diffusion[j + 1] * (mixing - tilt)


@scalar_kernel
def _x_coth_x(x: float) -> float:
    """Lambert's continued fraction. No jump is shorter than dx, so |x| <= 1 and it is exact."""
    above, below = 19.0, 1.0
    for odd in (17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0):
        above, below = odd * above + x * x * below, above
    return above / below


@kernel
def hop_implicitly(h: float, right: Floats, left: Floats, p: Floats, pivots: Floats) -> None:
    """Advance one group's `p` by a backward Euler step.

    The elimination never subtracts, so mass and sign survive rates of any size.
    """
    last = len(p) - 1
    kept = 1 / h
    arrived = p[0] / h
    for j in range(last):
        pivots[j] = 1 / (kept + right[j])
        p[j] = arrived
        arrived = p[j + 1] / h + right[j] * pivots[j] * arrived
        kept = 1 / h + left[j] * pivots[j] * kept
    p[last] = arrived / kept
    for j in range(last - 1, -1, -1):
        p[j] = (p[j] + left[j] * p[j + 1]) * pivots[j]
