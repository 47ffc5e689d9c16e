"""K, Q and V on the line: see `theory.social_field`."""

import numpy as np

from socialfield.arrays import Floats

from .jit import compiled, entry_point
from .linear_algebra import add_shifted
from .rates import (
    ARRIVING_ALONE,
    LEAVING_ALONE,
    WEIGHTS,
    LineRates,
    has_second_utility,
    is_general,
    meet,
)

SCRATCH_ROWS = 4


@compiled
def moments(rates: LineRates, p: Floats, force: Floats, diffusion: Floats, scratch: Floats) -> None:
    """K and Q at one state, each as [group, point]."""
    groups, points = p.shape
    attraction, repulsion, first, second = scratch[0], scratch[1], scratch[2], scratch[3]
    for a in range(groups):
        exp_u, exp_minus_u = rates.exp_u[a], rates.exp_minus_u[a]
        meet(rates.spontaneous[a], rates.imitation[a], p, attraction)
        for j in range(points):
            attraction[j] *= exp_u[j]
        jump_moments(rates, a, attraction, force[a], diffusion[a])
        if meet(0.0, rates.avoidance[a], p, repulsion):
            jump_moments(rates, a, exp_u, first, second)
            for j in range(points):
                force[a, j] += repulsion[j] * first[j]
                diffusion[a, j] += repulsion[j] * second[j]
        for j in range(points):
            force[a, j] *= exp_minus_u[j]
            diffusion[a, j] *= exp_minus_u[j]
        if has_second_utility(rates, a):
            jump_moments(rates, a, rates.general[ARRIVING_ALONE, a], first, second)
            for j in range(points):
                force[a, j] += rates.general[LEAVING_ALONE, a, j] * first[j]
                diffusion[a, j] += rates.general[LEAVING_ALONE, a, j] * second[j]


@entry_point
def moments_of_frames(rates: LineRates, frames: Floats, out: Floats, scratch: Floats) -> None:
    """K in `out[0]` and Q in `out[1]`, for each frame."""
    for frame in range(len(frames)):
        moments(rates, frames[frame], out[0, frame], out[1, frame], scratch)


def force_and_diffusion(rates: LineRates, frames: Floats) -> Floats:
    """K and Q for probabilities given as [frame, group, point], stacked along a first axis."""
    out = np.empty((2, *frames.shape))
    # Numba would compile a second time for a read-only array.
    frames = np.require(frames, np.float64, ("C", "W"))
    moments_of_frames(rates, frames, out, np.empty((SCRATCH_ROWS, frames.shape[-1])))
    return out


def field(force: Floats, dx: float) -> Floats:
    """V along the last axis."""
    out = np.empty(force.shape)
    points = force.shape[-1]
    rows = np.require(force, np.float64, ("C", "W")).reshape(-1, points)
    integrate_outwards(rows, dx, out.reshape(-1, points))
    return out


@entry_point
def integrate_outwards(force: Floats, dx: float, out: Floats) -> None:
    """V for each row of `force`, summed outwards from the weakest force."""
    rows, points = force.shape
    for row in range(rows):
        K, V = force[row], out[row]
        anchor, weakest = 0, abs(K[0])
        for j in range(points):
            if abs(K[j]) < weakest:
                anchor, weakest = j, abs(K[j])
        lowest = right = left = V[anchor] = 0.0
        for j in range(anchor + 1, points):
            V[j] = right = right - 0.5 * dx * (K[j - 1] + K[j])
            lowest = min(lowest, right)
        for j in range(anchor - 1, -1, -1):
            V[j] = left = left + 0.5 * dx * (K[j + 1] + K[j])
            lowest = min(lowest, left)
        for j in range(points):
            V[j] -= lowest


@compiled
def jump_moments(rates: LineRates, a: int, values: Floats, first: Floats, second: Floats) -> None:
    """Sums over j of (x_j - x_i)^n kernel_a(|i - j|) values[j], for n = 1 and n = 2."""
    points, decay, dx = len(values), rates.decay[a], rates.dx
    for point in range(points):
        first[point] = second[point] = 0.0
    if is_general(rates):
        for distance in range(1, points):
            once = distance * dx * rates.general[WEIGHTS, a, distance]
            if once > 0:
                twice = distance * dx * once
                add_shifted(-once, once, distance, values, first, first)
                add_shifted(twice, twice, distance, values, second, second)
        return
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
