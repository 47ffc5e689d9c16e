"""The Boltzmann-like equation: a master equation whose rates depend on the state (section 2).

dp_a[j]/dt = sum_i w_a(j <- i) p_a[i] - w_a(i <- j) p_a[j]
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.rates import Rates, UtilityRates


def gain_minus_loss(w: Floats, p: Floats) -> Floats:
    """dp/dt for rates given as [group, to, from]. It keeps each group's sum, even in rounding."""
    flows = w * p[:, None, :]
    net: Floats = (flows - flows.transpose(0, 2, 1)).sum(axis=2)
    return net


def rhs_by_products(rates: Rates, p: Floats) -> Floats:
    """The same for fixed rates without forming w, which is quicker on many behaviours."""
    alone, meeting = map(np.asarray, rates[:2])
    attraction, repulsion = rates.imitation @ p, rates.avoidance @ p
    pressure = np.ones_like(p) if rates.coupling is None else np.exp(rates.coupling @ p)
    gain = pressure * np.matvec(alone, p / pressure) + attraction * np.matvec(meeting, p)
    exits = np.vecmat(pressure, alone) / pressure + np.vecmat(attraction, meeting)
    if repulsion.any():
        gain += np.matvec(meeting, p * repulsion)
        exits += repulsion * np.vecmat(np.ones_like(p), meeting)
    net: Floats = gain - exits * p
    return net


def rhs(rates: UtilityRates, p: Floats, met: Floats | None = None) -> Floats:
    """The same on a lattice. `met` is the state of those who are met, if that is not p."""
    met = p if met is None else met
    attraction, repulsion = rates.attraction(met), rates.repulsion(met)
    leaving = rates.exp_minus_u * p
    # One call for all three sums over the lattice.
    arrivals, refugees, targets = rates.kernel.sum(
        np.array([leaving, leaving * repulsion, rates.exp_u * attraction])
    )
    gain = rates.exp_u * (attraction * arrivals + refugees)
    net: Floats = gain - leaving * targets - p * repulsion * rates.total_readiness
    return net + rhs(rates.alone, p, met) if rates.alone else net


def exit_rates(rates: UtilityRates, p: Floats) -> Floats:
    """For each point i, the sum over j of w(j <- i): how often someone there changes."""
    drawn_away = rates.readiness_out_of(rates.attraction(p))
    exits = drawn_away + rates.repulsion(p) * rates.total_readiness
    return exits + exit_rates(rates.alone, p) if rates.alone else exits


def flows_across_cuts(rates: UtilityRates, p: Floats) -> tuple[Floats, Floats]:
    """On the line, the flows to the right and to the left between each two neighbours."""
    rightwards, leftwards = np.empty((2, len(p), p.shape[1] - 1))
    for a in range(len(p)):
        flows = rates.matrix_of(a, p) * p[a]
        for out, each in ((rightwards, flows), (leftwards, flows.T)):
            out[a] = np.tril(each.cumsum(axis=1), -1).sum(axis=0)[:-1]
    return rightwards, leftwards
