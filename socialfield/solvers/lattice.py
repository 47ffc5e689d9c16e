"""Both equations on a lattice, as systems for `matrix_free_bdf`.

Each has a preconditioner that holds what is stiff: the departures from a point, and how avoidance
ties the groups there together. What acts through sums over the lattice is left to the iteration.
"""

from functools import partial
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import exprel

from socialfield.arrays import Floats
from socialfield.theory import boltzmann
from socialfield.theory.rates import UtilityRates
from socialfield.theory.social_field import force_and_diffusion, second_moments

from .matrix_free_bdf import Preconditioner

_TAIL = 1e-3  # of an even share
_MOST_EXPONENT = 2.0
_PASSES = 3  # for groups that feed each other's tails


class Boltzmann:
    """Fast jumps lead far downhill, so few follow in a row, and a local preconditioner will do."""

    is_local = True

    def __init__(self, rates: UtilityRates, has_deep_tails: bool) -> None:
        self._rates, self._has_deep_tails = rates, has_deep_tails

    def rhs(self, p: Floats) -> Floats:
        return boltzmann.rhs(self._rates, p, _met(p))

    def preconditioner(self, p: Floats, c: float) -> Preconditioner:
        return _pointwise_inverse(c * loss_jacobian(self._rates, p))

    def refine_tails(self, before: Floats, after: Floats, step: float) -> tuple[Floats, float]:
        """Step the far tails again as exponentials, since the error control cannot see them.

        Imitation can regrow a share of any smallness, so a tail must keep its sign and its order
        of magnitude. Polynomials keep neither.
        """
        if not self._has_deep_tails:
            return after, 0.0
        tails = np.maximum(np.abs(before), np.abs(after)) < _TAIL / before.shape[-1]
        before = _met(before)
        old = _balance(self._rates, before)
        for _ in range(_PASSES):
            new = _balance(self._rates, _met(after))
            after = np.where(tails, _exponential_step(before, old, new, step), after)
            if not new.following.any():
                break
        alive = tails & (after > 0)
        feeding = np.divide(new.inflow, after, np.zeros(after.shape), where=alive)
        # What merely fills up from elsewhere does not grow in proportion to itself.
        growth = new.own + np.minimum(feeding, new.following)
        return after, float(growth.max(where=alive, initial=0))


class FokkerPlanck:
    """Only neighbours exchange people, so the matrix is a band. It needs the compiled engine.

    With `is_local`, only the band's diagonal is used, for lattices on which it is too wide.
    """

    def __init__(self, rates: UtilityRates, is_local: bool) -> None:
        from .compiled.lattice_fluxes import drift_and_diffusion, new_links

        self._rates, self.is_local = rates, is_local
        self._links = new_links(rates.kernel.lattice, len(rates.exp_u))
        self._net_flux = partial(drift_and_diffusion, self._links)

    def rhs(self, p: Floats) -> Floats:
        return self._net_flux(*force_and_diffusion(self._rates, _met(p)), p)

    def refine_tails(self, before: Floats, after: Floats, step: float) -> tuple[Floats, float]:
        return after, 0.0  # nobody jumps to a far tail

    def preconditioner(self, p: Floats, c: float) -> Preconditioner:
        from .compiled import band
        from .compiled.lattice_fluxes import add_response

        rates, (groups, points) = self._rates, p.shape
        K, Q = force_and_diffusion(rates, _met(p))
        of_QP = _by_p(rates, Q, second_moments(len(K), rates.readiness_moments), p)
        if self.is_local:
            return _pointwise_inverse(c / rates.dx**2 * np.trace(of_QP))
        self._net_flux(K, Q, p)  # leaves the fluxes at p in the links
        changes = np.ascontiguousarray(np.moveaxis(-c * of_QP, (2, 3), (0, 1)))
        # Groups that flee from each other alternate in the matrix. Others follow one another.
        tied = _are_tied(rates)
        apart, spacing = (1, groups) if tied else (points, 1)
        matrix = band.unit_band(p.size, band_reach(rates))
        for a, b in product(range(groups), repeat=2):
            if tied or a == b:
                corner = a * apart, b * apart
                add_response(self._links, changes[a, b], a * points, *corner, spacing, matrix)
        band.factorise(matrix)
        order: Literal["F", "C"] = "F" if tied else "C"
        return lambda values: band.solve(matrix, values.ravel(order)).reshape(p.shape, order=order)


def band_reach(rates: UtilityRates) -> int:
    """How far from the diagonal the matrix of `FokkerPlanck` has entries."""
    points, n = rates.kernel.lattice.points, rates.kernel.lattice.dimensions
    diagonal_neighbour: int = sum(points**power for power in range(n)[-2:])
    return (diagonal_neighbour + 1) * (len(rates.avoidance) if _are_tied(rates) else 1) - 1


def _are_tied(rates: UtilityRates) -> bool:
    return bool((rates.avoidance - np.diag(rates.avoidance.diagonal())).any())


def loss_jacobian(rates: UtilityRates, p: Floats) -> Floats:
    """The derivative of the loss at a point by the p there, as [of group, by group, point]."""
    return _by_p(rates, boltzmann.exit_rates(rates, _met(p)), rates.total_readiness, p)


def _met(p: Floats) -> Floats:
    """Without a step's errors below zero, which imitation would make grow."""
    return np.maximum(p, 0.0)


def _by_p(rates: UtilityRates, rate: Floats, per_repulsion: Floats, p: Floats) -> Floats:
    """The derivative of rate * p at one point, where the rate grows with the repulsion there."""
    own, avoided = np.eye(len(p))[..., None], rates.avoidance[..., None] * (p > 0)
    return own * rate[..., None, :] + avoided * (per_repulsion * _met(p))[..., None, :]


def _pointwise_inverse(blocks: Floats) -> Preconditioner:
    """Invert 1 + blocks [group, group, point] at all points. The diagonal dominates."""
    groups = len(blocks)
    unit = np.eye(groups)[..., None] * np.ones(blocks.shape[1:])
    table = np.concatenate([unit + blocks, unit], axis=1)
    for k in range(groups):  # Gauss-Jordan
        row = table[k] / table[k, k]
        table -= table[:, k, None] * row
        table[k] = row
    return lambda residual: (table[:, groups:] * residual).sum(axis=1)


class _Balance(NamedTuple):
    """The Boltzmann-like equation at each point, as dp/dt = own * p + inflow."""

    own: Floats
    inflow: Floats
    following: Floats  # the inflow for each unit of p that all other groups have there


def _balance(rates: UtilityRates, p: Floats) -> _Balance:
    arrivals, refugees = rates.readiness_into(np.stack([p, p * rates.repulsion(p)]))
    of_own = rates.imitation.diagonal()
    of_others = rates.imitation - np.diag(of_own)
    return _Balance(
        of_own[:, None] * arrivals - boltzmann.exit_rates(rates, p),
        (rates.spontaneous[:, None] + of_others @ p) * arrivals + refugees,
        of_others.sum(axis=1, keepdims=True) * arrivals,
    )


def _exponential_step(p: Floats, old: _Balance, new: _Balance, step: float) -> Floats:
    """Exact for a steady own rate and an inflow that changes evenly."""
    exponent = np.minimum(0.5 * step * (old.own + new.own), _MOST_EXPONENT)
    whole = exprel(exponent)
    late = np.divide(whole - 1, exponent, whole / 2, where=np.abs(exponent) > 1e-4)
    arrived = np.maximum(whole - late, 0.0) * old.inflow + late * new.inflow
    return p * np.exp(exponent) + step * arrived
