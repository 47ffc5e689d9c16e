"""The social force K, the diffusion Q and the social field V.

K_a(x_i) = sum_j (x_j - x_i) w_a(j <- i)        Q_a(x_i) = sum_j (x_j - x_i)^2 w_a(j <- i)
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import entry_point, kernel
from socialfield.model.line import jump_moments
from socialfield.model.rates import Rates, meet

PROCESSES = ("spontaneous", "imitation", "avoidance")
SCRATCH_ROWS = 4


@kernel
def moments(rates: Rates, p: Floats, force: Floats, diffusion: Floats, scratch: Floats) -> None:
    """K and Q at one state, each as [group, point]."""
    groups, points = p.shape
    attraction, repulsion, first, second = scratch[0], scratch[1], scratch[2], scratch[3]
    for a in range(groups):
        appeal, unease = rates.appeal[a], rates.unease[a]
        meet(rates.spontaneous[a], rates.imitation[a], p, attraction)
        for j in range(points):
            attraction[j] *= appeal[j]
        jump_moments(rates.decay, rates.dx, attraction, force[a], diffusion[a])
        if meet(0.0, rates.avoidance[a], p, repulsion):
            jump_moments(rates.decay, rates.dx, appeal, first, second)
            for j in range(points):
                force[a, j] += repulsion[j] * first[j]
                diffusion[a, j] += repulsion[j] * second[j]
        for j in range(points):
            force[a, j] *= unease[j]
            diffusion[a, j] *= unease[j]


@entry_point
def moments_of_frames(rates: Rates, frames: Floats, out: Floats, scratch: Floats) -> None:
    """K in `out[0]` and Q in `out[1]`, for each frame."""
    for frame in range(len(frames)):
        moments(rates, frames[frame], out[0, frame], out[1, frame], scratch)


def force_and_diffusion(rates: Rates, frames: Floats) -> Floats:
    """K and Q for probabilities given as [frame, group, point], stacked along a first axis."""
    out = np.empty((2, *frames.shape))
    # Numba would compile a second time for a read-only array.
    frames = np.require(frames, np.float64, ("C", "W"))
    moments_of_frames(rates, frames, out, np.empty((SCRATCH_ROWS, frames.shape[-1])))
    return out


def by_process(rates: Rates) -> list[Rates]:
    """The rates of each process alone. K and Q are linear in the rates, so these add up."""
    silent = rates._replace(**{name: 0 * getattr(rates, name) for name in PROCESSES})
    return [silent._replace(**{name: getattr(rates, name)}) for name in PROCESSES]


def by_source(rates: Rates) -> list[Rates]:
    """The rates of meeting each group alone. Spontaneous change has no source among them."""
    return [
        rates._replace(
            spontaneous=0 * rates.spontaneous,
            imitation=rates.imitation * only,
            avoidance=rates.avoidance * only,
        )
        for only in np.eye(len(rates.spontaneous))
    ]


def field_of(force: Floats, dx: float) -> Floats:
    """V = -integral of K along the last axis, by the trapezoid rule, with minimum 0.

    K can span 78 orders of magnitude, and a sum from the left end would drown the valley in the
    rounding of its wall. So the sums run outwards from the weakest force.
    """
    out = np.empty(force.shape)
    points = force.shape[-1]
    rows = np.require(force, np.float64, ("C", "W")).reshape(-1, points)
    integrate_outwards(rows, dx, out.reshape(-1, points))
    return out


@entry_point
def integrate_outwards(force: Floats, dx: float, out: Floats) -> None:
    """V for each row of `force`."""
    rows, points = force.shape
    for row in range(rows):
        K, V = force[row], out[row]
        anchor = 0
        for j in range(points):
            if abs(K[j]) < abs(K[anchor]):
                anchor = j
        lowest = V[anchor] = 0.0
        for j in range(anchor + 1, points):
            V[j] = V[j - 1] - 0.5 * dx * (K[j - 1] + K[j])
            lowest = min(lowest, V[j])
        for j in range(anchor - 1, -1, -1):
            V[j] = V[j + 1] + 0.5 * dx * (K[j + 1] + K[j])
            lowest = min(lowest, V[j])
        for j in range(points):
            V[j] -= lowest
