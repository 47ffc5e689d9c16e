"""The equations on the line and on choices with their Jacobians at one state, as dense matrices.

A group's dp/dt is `generator @ p`, and the generator depends on the state through the attraction
and the repulsion. The Jacobian is the generator plus the response to those two.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.fokker_planck import bernoulli, peclet_numbers
from socialfield.theory.rates import Rates, UtilityRates

_SMALL_PECLET = 1e-4
_NO_DIFFUSION = 1e-200  # leaves room to divide any rate by more than this

_Parts = tuple[Floats, Floats, Floats]  # the generator, and d(dp/dt) by attraction and by repulsion


class Linearisation(NamedTuple):
    """Vectors and both axes of the matrix run over all points of one group, then of the next."""

    rhs: Floats
    exit_rates: Floats
    jacobian: Floats


def linearise_boltzmann(rates: UtilityRates, p: Floats) -> Linearisation:
    """The Boltzmann-like equation at the state p."""
    return _assemble(
        rates, p, lambda a: _boltzmann_parts(rates.matrix_of(a, p), rates.readiness_of(a) * p[a])
    )


def linearise_choices(rates: Rates, p: Floats) -> Linearisation:
    """The same on any set of behaviours, for rates that are fixed but for social pressure."""
    (alone, meeting), w = rates.at(p), rates.matrix(p)
    linear = _assemble(rates, p, lambda a: _boltzmann_parts(w[a], meeting[a] * p[a]))
    if rates.coupling is not None:
        blocks = linear.jacobian.reshape(*p.shape, *p.shape)
        for a, flows in enumerate(alone * p[:, None, :]):
            exchange = flows + flows.T
            by_utility = np.diag(exchange.sum(axis=1)) - exchange
            blocks[a] += by_utility[:, None, :] * rates.coupling[a][:, None]
    return linear


def _boltzmann_parts(w: Floats, ready: Floats) -> _Parts:
    by_attraction = np.diag(ready.sum(axis=1)) - ready.T
    return w - np.diag(w.sum(axis=0)), by_attraction, ready - np.diag(ready.sum(axis=0))


def linearise_fokker_planck(rates: UtilityRates, p: Floats) -> Linearisation:
    """The Fokker-Planck equation at the state p."""
    return _assemble(rates, p, lambda a: _fokker_planck_parts(rates, p, a))


def _fokker_planck_parts(rates: UtilityRates, p: Floats, a: int) -> _Parts:
    jump, dx, w = rates.kernel.jumps, rates.dx, rates.matrix_of(a, p)
    K, Q = (jump * w).sum(axis=0), (jump**2 * w).sum(axis=0)
    peclet, QP = peclet_numbers(dx, K, Q), Q * p[a]
    steepness = _steepness(peclet)
    flux_by_peclet = steepness * QP[:-1] + (1 - steepness) * QP[1:]
    inverse = np.divide(1, Q, out=np.zeros_like(K), where=Q > _NO_DIFFUSION)

    def change(of_QP: Floats, of_peclet: Floats | float = 0.0) -> Floats:
        flux = of_QP[:-1] * bernoulli(-peclet)[:, None] - of_QP[1:] * bernoulli(peclet)[:, None]
        flux += flux_by_peclet[:, None] * of_peclet
        return -np.diff(flux, axis=0, prepend=0, append=0) / (2 * dx**2)

    def response(of_K: Floats, of_Q: Floats) -> Floats:
        of_ratio = inverse[:, None] * (of_K - (K * inverse)[:, None] * of_Q)
        return change(p[a, :, None] * of_Q, dx * (of_ratio[:-1] + of_ratio[1:]))

    first = jump * rates.readiness_of(a)
    second = jump * first
    by_repulsion = response(np.diag(first.sum(axis=0)), np.diag(second.sum(axis=0)))
    return change(np.diag(Q)), response(first.T, second.T), by_repulsion


def _steepness(peclet: Floats) -> Floats:
    """The derivative of t / (1 - e^-t)."""
    small = abs(peclet) < _SMALL_PECLET
    t = np.where(small, 1.0, peclet)
    return np.where(small, 0.5 + peclet / 6, (1 - bernoulli(t)) / -np.expm1(-t))


def _assemble(
    rates: UtilityRates | Rates, p: Floats, parts: Callable[[int], _Parts]
) -> Linearisation:
    rows = []
    for a in range(len(p)):
        generator, by_attraction, by_repulsion = parts(a)
        blocks = [
            imitation * by_attraction + avoidance * by_repulsion
            for imitation, avoidance in zip(rates.imitation[a], rates.avoidance[a], strict=True)
        ]
        blocks[a] += generator
        rows.append((generator @ p[a], -generator.diagonal(), np.hstack(blocks)))
    return Linearisation(*(np.concatenate(part) for part in zip(*rows, strict=True)))
