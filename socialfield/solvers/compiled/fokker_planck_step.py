"""An implicit step of the Fokker-Planck equation: solve  p = base + c * dp/dt.

Avoidance makes Q depend on the other groups at the same point, which is as stiff as the diffusion
itself, so it is part of the block tridiagonal matrix. Imitation acts through sums over the line,
and is iterated.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats

from .boltzmann_rhs import avoids_anyone
from .fokker_planck_rhs import hop_weights
from .intrinsics import not_literal, small_matrix
from .jit import compiled, merged
from .linear_algebra import eliminate, total
from .rates import LineRates
from .social_field import SCRATCH_ROWS, jump_moments, moments

_MAX_ITERATIONS = 12


class FokkerPlanckWorkspace(NamedTuple):
    """The arrays of a step. Arrays are of [group, point], unless noted."""

    guess: Floats
    force: Floats
    diffusion: Floats
    right: Floats
    left: Floats
    flight: Floats  # Q for each unit of repulsion
    scratch: Floats  # [row, point]
    blocks: Floats  # [point, group, group]: how Q p changes with p
    offsets: Floats  # [point, group]: Q p = blocks @ p - offsets, to first order
    upper: Floats  # [point, group, group]


def new_fokker_planck_workspace(groups: int, points: int) -> FokkerPlanckWorkspace:
    """Workspace for the steps of one run."""
    guess, force, diffusion, right, left, flight = np.empty((6, groups, points))
    blocks, upper = np.empty((2, points, groups, groups))
    return FokkerPlanckWorkspace(
        guess,
        force,
        diffusion,
        right,
        left,
        flight,
        np.empty((SCRATCH_ROWS, points)),
        blocks,
        np.empty((points, groups)),
        upper,
    )


@compiled
def prepare_fokker_planck(rates: LineRates, p: Floats, workspace: FokkerPlanckWorkspace) -> float:
    """Fill in what does not depend on the state. Returns the fastest mean rate of hops at `p`."""
    groups, points = p.shape
    hops, highest = workspace.scratch[0], 0.0
    moments(rates, p, workspace.force, workspace.diffusion, workspace.scratch)
    for a in range(groups):
        jump_moments(rates, a, rates.exp_u[a], hops, workspace.flight[a])
        for j in range(points):
            workspace.flight[a, j] *= rates.exp_minus_u[a, j]
            hops[j] = p[a, j] * workspace.diffusion[a, j]
        highest = max(highest, total(hops) / rates.dx**2)
    return highest


@merged
def solve_fokker_planck(
    rates: LineRates,
    base: Floats,
    c: float,
    p: Floats,
    tolerance: float,
    workspace: FokkerPlanckWorkspace,
) -> tuple[bool, float]:
    """Improve the guess `p`. Returns whether it converged, and the work in evaluations."""
    groups, points = p.shape
    guess, moved = workspace.guess, workspace.scratch[0]
    coupled = False
    for a in range(groups):
        coupled |= avoids_anyone(rates, a)
    cost = 1.5 + 0.4 * groups if coupled else 1.0
    before = np.inf
    for iteration in range(1, _MAX_ITERATIONS + 1):
        for a in range(groups):
            for j in range(points):
                guess[a, j] = max(p[a, j], 0.0)
        moments(rates, guess, workspace.force, workspace.diffusion, workspace.scratch)
        hop_weights(rates.dx, workspace.force, workspace.diffusion, workspace.right, workspace.left)
        _linearise(rates, workspace)
        _hop_all(coupled, base, c, p, workspace)
        change = 0.0
        for a in range(groups):
            for j in range(points):
                moved[j] = abs(max(p[a, j], 0.0) - guess[a, j])
            change += total(moved)
        rate = change / before
        if change < 1e-4 * tolerance or (
            iteration > 1 and change * rate < 0.1 * tolerance * (1 - rate)
        ):
            return True, iteration * cost
        if not rate < 1.5:
            return False, iteration * cost
        before = change
    return False, _MAX_ITERATIONS * cost


@compiled
def _linearise(rates: LineRates, workspace: FokkerPlanckWorkspace) -> None:
    groups, points = workspace.guess.shape
    for a in range(groups):
        for j in range(points):
            workspace.offsets[j, a] = 0.0
        for b in range(groups):
            avoidance = rates.avoidance[a, b]
            for j in range(points):
                workspace.blocks[j, a, b] = (
                    avoidance * workspace.flight[a, j] * workspace.guess[a, j]
                )
                workspace.offsets[j, a] += workspace.blocks[j, a, b] * workspace.guess[b, j]
        for j in range(points):
            workspace.blocks[j, a, a] += workspace.diffusion[a, j]


@compiled
def _hop_all(
    coupled: bool, base: Floats, c: float, p: Floats, workspace: FokkerPlanckWorkspace
) -> None:
    if coupled:
        _hop(not_literal(0), len(p), base, c, p, workspace)
    else:
        for group in range(len(p)):
            _hop(group, not_literal(1), base, c, p, workspace)


@merged
def _hop(
    first: int, count: int, base: Floats, c: float, p: Floats, workspace: FokkerPlanckWorkspace
) -> None:
    """Solve the linearised step for the `p` of `count` groups, from the group `first` on.

    The elimination tracks what each point keeps and what it passes on, and never takes one from
    the other. So the mass survives rates of any size.
    """
    points = p.shape[1]
    base, p, right, left = base[first:], p[first:], workspace.right[first:], workspace.left[first:]
    blocks, offsets, upper = (
        workspace.blocks[:, first:, first:],
        workspace.offsets[:, first:],
        workspace.upper,
    )
    table, kept, ahead = small_matrix(), small_matrix(), small_matrix()
    arrived, shifted = 2 * count, 2 * count + 1  # the columns of the two right sides
    for a in range(count):
        for b in range(count):
            kept[a, b] = 1.0 if a == b else 0.0
        kept[a, count] = base[a, 0]
    for j in range(points):
        following = min(j + 1, points - 1)
        for a in range(count):
            onward, back = c * right[a, j], c * left[a, j]
            for b in range(count):
                table[a, b] = kept[a, b] + onward * blocks[j, a, b]
                table[a, count + b] = back * blocks[following, a, b]
            table[a, arrived] = kept[a, count]
            table[a, shifted] = onward * offsets[j, a] - back * offsets[following, a]
        eliminate(count, 2 * count + 2, table)
        for a in range(count):
            p[a, j] = table[a, arrived] + table[a, shifted]
            onward, passed = c * right[a, j], base[a, following]
            for b in range(count):
                upper[j, a, b] = table[a, count + b]
                passed += onward * blocks[j, a, b] * table[b, arrived]
                passed -= kept[a, b] * table[b, shifted]
                entry = 1.0 if a == b else 0.0
                for m in range(count):
                    entry += kept[a, m] * table[m, count + b]
                ahead[a, b] = entry
            ahead[a, count] = passed
        for a in range(count):
            for b in range(count + 1):
                kept[a, b] = ahead[a, b]
    for j in range(points - 2, -1, -1):
        for a in range(count):
            for b in range(count):
                p[a, j] += upper[j, a, b] * p[b, j + 1]
