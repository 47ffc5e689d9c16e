"""What a researcher would write: dense rate matrices, and LSODA with the analytic Jacobian."""

import numpy as np
from scipy.integrate import solve_ivp

from socialfield.arrays import Floats
from socialfield.formats.presets import preset
from socialfield.models.line.equations import log_start, rates_of, utilities
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.base import as_kind
from socialfield.theory.spaces import UNIT, positions


def dense_frames(scenario: LineScenario, rtol: float = 1e-5, atol: float = 1e-9) -> Floats:
    """P under the Boltzmann-like equation, for a scenario with a duration and no changes."""
    x, U, rates = positions(scenario.points), utilities(scenario), rates_of(scenario)
    groups, points = U.shape
    distance = np.abs(x[:, None] - x) / (scenario.range * UNIT)
    M = np.exp(U[:, :, None] - U[:, None, :] - distance) * (distance > 0)  # [group, to, from]
    exits = M.sum(axis=1)

    def slope(_: float, state: Floats) -> Floats:
        p = state.reshape(groups, points)
        attraction = rates.spontaneous[:, None] + rates.imitation @ p
        fleeing = rates.avoidance @ p * p
        out = np.empty_like(p)
        for a in range(groups):
            gain = attraction[a] * (M[a] @ p[a]) + M[a] @ fleeing[a]
            out[a] = gain - (attraction[a] @ M[a]) * p[a] - exits[a] * fleeing[a]
        return out.ravel()

    def jacobian(_: float, state: Floats) -> Floats:
        p = state.reshape(groups, points)
        attraction = rates.spontaneous[:, None] + rates.imitation @ p
        repulsion = rates.avoidance @ p
        J = np.empty((groups, points, groups, points))
        for a in range(groups):
            by_attraction = np.diag(M[a] @ p[a]) - p[a, :, None] * M[a].T
            by_repulsion = (M[a] - np.diag(exits[a])) * p[a]
            for b in range(groups):
                J[a, :, b] = (
                    rates.imitation[a, b] * by_attraction + rates.avoidance[a, b] * by_repulsion
                )
            w = M[a] * (attraction[a, :, None] + repulsion[a])
            J[a, :, a] += w - np.diag(w.sum(axis=0))
        return J.reshape(groups * points, -1)

    t = np.linspace(0, float(scenario.duration), scenario.frames)
    start = np.exp(log_start(scenario)).ravel()
    solution = solve_ivp(
        slope, (0, t[-1]), start, "LSODA", t_eval=t, jac=jacobian, rtol=rtol, atol=atol
    )
    if not solution.success:
        raise RuntimeError(f"The baseline failed: {solution.message}")
    return np.asarray(solution.y).T.reshape(len(t), groups, points)


def line_preset(name: str) -> LineScenario:
    """The scenario of a preset on the line of opinions."""
    return as_kind(preset(name), LineScenario, "A benchmark")
