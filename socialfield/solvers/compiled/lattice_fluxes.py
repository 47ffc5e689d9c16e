"""The Boltzmann-Fokker-Planck equation on a lattice, with closed edges.

    dP/dt = -sum_i d_i (K_i P) + sum_ij d_i d_j (Q_ij P) / 2

Everything is a flux between neighbours, so mass is conserved. K_i and Q_ii give the fluxes of
`theory.fokker_planck` along each axis, and the mixed terms add central differences. Those could
drain an empty point, so they are limited in proportion to what the giving point holds.

This code sees all groups as one row of places. A link joins two that lie a stride apart.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.theory.spaces import Lattice

from .band import Band, add_entry
from .fokker_planck_rhs import x_coth_x
from .jit import compiled, entry_point, inlined


class Links(NamedTuple):
    """The lattice, and the fluxes as last evaluated. Arrays are of [axis, place], unless noted."""

    dx: float
    strides: Integers  # [axis]
    ahead: Floats  # a difference's weight on the link ahead: 1/2, or 1 and 0 at the edges
    behind: Floats
    onward: Floats  # the weights of Q_ii P at a link's two ends
    back: Floats
    mixed: Floats  # the backward flux of the mixed terms, before the limit
    most: Floats  # [place]: the limit on what a place gives
    scratch: Floats  # [row, place]


def new_links(lattice: Lattice, groups: int) -> Links:
    """Workspace for the fluxes of so many groups."""
    n, places = lattice.dimensions, groups * lattice.points**lattice.dimensions
    strides = lattice.points ** np.arange(n - 1, -1, -1, dtype=np.int64)
    index = np.arange(places) // strides[:, None] % lattice.points
    ahead, behind = 1.0 * (index < lattice.points - 1), 1.0 * (index > 0)
    onward, back, mixed = np.zeros((3, n, places))
    both, most, scratch = ahead + behind, np.zeros(places), np.zeros((2, places))
    return Links(
        lattice.dx, strides, ahead / both, behind / both, onward, back, mixed, most, scratch
    )


def drift_and_diffusion(links: Links, K: Floats, Q: Floats, p: Floats) -> Floats:
    """dp/dt. K and Q have their dimensions first, and then the shape of p."""
    n, net = len(K), np.zeros(p.shape)
    add_fluxes(links, K.reshape(n, -1), Q.reshape(n, n, -1), p.flatten(), net.reshape(-1))
    return net


@entry_point
def add_fluxes(links: Links, K: Floats, Q: Floats, p: Floats, net: Floats) -> None:
    """Add dp/dt to `net`."""
    most, scale = links.most, 0.5 / links.dx**2
    for k in range(len(p)):
        most[k] = 0.0
    for i in range(len(K)):
        for k in range(len(p)):
            # This binds only where Q P changes severalfold from one point to the next.
            most[k] += 2 * Q[i, i, k] * max(p[k], 0.0)
    for i in range(len(K)):
        s, own, flux = links.strides[i], Q[i, i], links.scratch[0]
        _weigh_hops(links, i, K[i], own)
        _mix(links, i, Q[i], p)
        onward, back, mixed, ahead = links.onward[i], links.back[i], links.mixed[i], links.ahead[i]
        own_next, p_next, most_next, net_next = own[s:], p[s:], most[s:], net[s:]
        for k in range(len(p_next)):
            hops = onward[k] * own[k] * p[k] - back[k] * own_next[k] * p_next[k]
            limited = min(max(mixed[k], -most[k]), most_next[k])
            flux[k] = scale * (hops - limited) if ahead[k] > 0 else 0.0
        for k in range(len(p_next)):
            net[k] -= flux[k]
        for k in range(len(p_next)):
            net_next[k] += flux[k]


@compiled
def _weigh_hops(links: Links, i: int, K: Floats, Q: Floats) -> None:
    lean, onward, back = links.scratch[0], links.onward[i], links.back[i]
    for k in range(len(K)):
        lean[k] = K[k] / Q[k] if Q[k] > 0 else 0.0
    lean_next = lean[links.strides[i] :]
    for k in range(len(lean_next)):
        tilt = 0.5 * links.dx * (lean[k] + lean_next[k])
        mixing = x_coth_x(tilt)
        onward[k], back[k] = mixing + tilt, mixing - tilt


@compiled
def _mix(links: Links, i: int, Q: Floats, p: Floats) -> None:
    rise, across, mixed = links.scratch[0], links.scratch[1], links.mixed[i]
    for k in range(len(p)):
        across[k] = 0.0
    for j in range(len(Q)):
        if j != i:
            s = links.strides[j]
            Q_next, p_next, across_next, behind = Q[j, s:], p[s:], across[s:], links.behind[j, s:]
            for k in range(len(p_next)):
                rise[k] = Q_next[k] * p_next[k] - Q[j, k] * p[k]
            for k in range(len(p_next)):
                across[k] += links.ahead[j, k] * rise[k]
            for k in range(len(p_next)):
                across_next[k] += behind[k] * rise[k]
    across_next = across[links.strides[i] :]
    for k in range(len(across_next)):
        mixed[k] = 0.5 * (across[k] + across_next[k])


@entry_point
def add_response(
    links: Links, change: Floats, first: int, row: int, column: int, spacing: int, band: Band
) -> None:
    """Add the derivative of one group's dp/dt by one group's p, at the fluxes last evaluated.

    `change` is the derivative of Q P, as [dimension, dimension, point]. The ratios of K to Q stay
    as they are, and so do the links on which the limit binds. The group's places begin at `first`.
    In the matrix, point 0 has `row` and `column`, and the next point lies `spacing` further on.
    """
    n, scale = len(change), 0.5 / links.dx**2
    for i in range(n):
        s = links.strides[i]
        for k in range(change.shape[2] - s):
            place = first + k
            if links.ahead[i, place] == 0:
                continue
            link = (row + k * spacing, row + (k + s) * spacing, column, spacing, scale)
            _pass_on(band, link, k, links.onward[i, place] * change[i, i, k])
            _pass_on(band, link, k + s, -links.back[i, place] * change[i, i, k + s])
            mixed, here, there = links.mixed[i, place], links.most[place], links.most[place + s]
            for j in range(n):
                if mixed < -here:
                    _pass_on(band, link, k, 2 * change[j, j, k] * (here > 0))
                elif mixed > there:
                    _pass_on(band, link, k + s, -2 * change[j, j, k + s] * (there > 0))
                elif j != i:
                    ahead, behind = links.ahead[j, place], links.behind[j, place]
                    on = links.strides[j] if ahead > 0 else 0
                    off = links.strides[j] if behind > 0 else 0
                    weight = 0.5 * max(ahead, behind)
                    for end in (k, k + s):
                        _pass_on(band, link, end + on, -weight * change[i, j, end + on])
                        _pass_on(band, link, end - off, weight * change[i, j, end - off])


@inlined
def _pass_on(band: Band, link: tuple[int, int, int, int, float], point: int, flux: float) -> None:
    """Enter what a link carries for each unit of p at a point."""
    giver, taker, column, spacing, scale = link
    add_entry(band, giver, column + point * spacing, -scale * flux)
    add_entry(band, taker, column + point * spacing, scale * flux)
