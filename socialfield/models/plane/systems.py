"""The two equations on a lattice, each with a cheap likeness of the matrix of an implicit step.

Both likenesses hold what is stiff: the departures from a point, and how avoidance ties the groups
there together. What acts through sums over the lattice is left to the iteration.
"""

from itertools import product
from typing import Literal

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled import band
from socialfield.model.lattice_diffusion import add_response, drift_and_diffusion, new_links
from socialfield.models.plane.equations import PlaneRates
from socialfield.models.plane.tails import mend_tails
from socialfield.solvers.backward import Inverse


class Jumps:
    """The Boltzmann-like equation. Fast jumps lead far downhill, so few of them follow in a row."""

    is_local = True

    def __init__(self, rates: PlaneRates) -> None:
        self._rates = rates

    def slope(self, p: Floats) -> Floats:
        return self._rates.gain_minus_loss(p)

    def mend_tails(self, before: Floats, after: Floats, step: float) -> tuple[Floats, float]:
        return mend_tails(self._rates, before, after, step)

    def inverse(self, p: Floats, c: float) -> Inverse:
        unit = np.eye(len(p))[..., None] * np.ones(p.shape)
        blocks = unit + c * self._rates.loss_by_p(p)
        # Gauss-Jordan at all points at once. The diagonal leads, so no rows are swapped.
        table = np.concatenate([blocks, unit], axis=1)
        for k in range(len(p)):
            row = table[k] / table[k, k]
            table -= table[:, k, None] * row
            table[k] = row
        return lambda residual: (table[:, len(p) :] * residual).sum(axis=1)


class Hops:
    """The Fokker-Planck equation. Only neighbours exchange people, so the matrix is a band."""

    is_local = False

    def __init__(self, rates: PlaneRates) -> None:
        self._rates, self._links = rates, new_links(rates.lattice, len(rates.avoidance))

    def slope(self, p: Floats) -> Floats:
        return drift_and_diffusion(self._links, *self._rates.force_and_diffusion(p), p)

    def mend_tails(self, before: Floats, after: Floats, step: float) -> tuple[Floats, float]:
        return after, 0.0  # nobody jumps to a far tail

    def inverse(self, p: Floats, c: float) -> Inverse:
        rates, (groups, points) = self._rates, p.shape
        K, Q = rates.force_and_diffusion(p)
        drift_and_diffusion(self._links, K, Q, p)  # leaves the fluxes at p in the links
        changes = np.ascontiguousarray(np.moveaxis(-c * rates.diffusion_by_p(p, Q), (2, 3), (0, 1)))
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


def band_reach(rates: PlaneRates) -> int:
    """How far from the diagonal the matrix of `Hops` has entries."""
    points, n = rates.lattice.points, rates.lattice.dimensions
    diagonal_neighbour: int = sum(points**power for power in range(n)[-2:])
    return (diagonal_neighbour + 1) * (len(rates.avoidance) if _are_tied(rates) else 1) - 1


def _are_tied(rates: PlaneRates) -> bool:
    return bool((rates.avoidance - np.diag(rates.avoidance.diagonal())).any())
