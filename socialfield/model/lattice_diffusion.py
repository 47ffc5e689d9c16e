"""The Boltzmann-Fokker-Planck equation on a lattice, with closed edges.

    dP/dt = -sum_i d_i (K_i P) + sum_ij d_i d_j (Q_ij P) / 2

Everything is a flux between neighbours, so mass is conserved. K_i and Q_ii give the fluxes of
fokker_planck.py along each axis, and the mixed terms add central differences. Those alone could
drain an empty point, so they are limited in proportion to what the giving point holds.
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.lattice import Lattice


def drift_and_diffusion(lattice: Lattice, K: Floats, Q: Floats, p: Floats) -> Floats:
    """dp/dt. K and Q have their dimensions first, and then the shape of p."""
    dx, axes = lattice.dx, range(lattice.dimensions)
    QP = Q * (p / (2 * dx * dx))
    # This binds only where Q P changes severalfold from one point to the next.
    most = 2 * np.maximum(np.trace(QP), 0.0)
    net = np.zeros(p.shape)
    for i in axes:
        lean = lattice.lines(np.divide(K[i], Q[i, i], np.zeros(p.shape), where=Q[i, i] > 0), i)
        tilt = 0.5 * dx * (lean[:, :-1] + lean[:, 1:])
        mixing = np.divide(tilt, np.tanh(tilt), np.ones(tilt.shape), where=tilt != 0)
        own = lattice.lines(QP[i, i], i)
        flux = (mixing + tilt) * own[:, :-1] - (mixing - tilt) * own[:, 1:]
        if across := [_differences(lattice, QP[i, j], j) for j in axes if j != i]:
            mixed, limit = lattice.lines(sum(across[1:], across[0]), i), lattice.lines(most, i)
            flux -= np.clip(0.5 * (mixed[:, :-1] + mixed[:, 1:]), -limit[:, :-1], limit[:, 1:])
        change = lattice.lines(net, i)
        change[:, :-1] -= flux
        change[:, 1:] += flux
    return net


def _differences(lattice: Lattice, values: Floats, axis: int) -> Floats:
    """Central, and one-sided at the edges."""
    differences: Floats = np.gradient(lattice.lines(values, axis), axis=1)
    return differences.reshape(values.shape)
