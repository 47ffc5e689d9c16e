"""Either equation and its Jacobian at one state, as dense matrices."""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from socialfield.arrays import Floats
from socialfield.model.rates import Rates
from socialfield.models.line.scenario import Equation
from socialfield.models.line.steady_states.balance import hop_tilts

_SMALL_TILT = 1e-4
_NO_DIFFUSION = 1e-200  # leaves room to divide any rate by more than this


class Linearisation(NamedTuple):
    """Vectors and both axes of the matrix run over all points of one group, then of the next."""

    slope: Floats  # dp/dt
    loss: Floats  # the rate at which a point is left
    jacobian: Floats


def linearise(rates: Rates, equation: Equation, p: Floats) -> Linearisation:
    """The equation at the state `p` of [group, point]."""
    of_group = _boltzmann if equation == "boltzmann" else _fokker_planck
    rows = [of_group(rates, p, a) for a in range(len(p))]
    return Linearisation(*(np.concatenate(part) for part in zip(*rows, strict=True)))


def _transitions(rates: Rates, p: Floats, a: int) -> tuple[Floats, Floats, Floats]:
    """The jump in grid steps, the readiness for it and its rate, each as [to, from]."""
    steps = np.arange(p.shape[1], dtype=np.float64)
    jump = steps[:, None] - steps
    readiness = np.outer(rates.appeal[a], rates.unease[a]) * rates.decay ** abs(jump) * (jump != 0)
    attraction = rates.spontaneous[a] + rates.imitation[a] @ p
    return jump, readiness, readiness * (attraction[:, None] + rates.avoidance[a] @ p)


def _boltzmann(rates: Rates, p: Floats, a: int) -> Linearisation:
    _, readiness, w = _transitions(rates, p, a)
    loss, ready = w.sum(axis=0), readiness * p[a]
    by_attraction = np.diag(ready.sum(axis=1)) - ready.T
    by_repulsion = ready - np.diag(ready.sum(axis=0))
    return _assemble(rates, p, a, w - np.diag(loss), by_attraction, by_repulsion)


def _fokker_planck(rates: Rates, p: Floats, a: int) -> Linearisation:
    jump, readiness, w = _transitions(rates, p, a)
    jump *= rates.dx
    force, diffusion = (jump * w).sum(axis=0), (jump**2 * w).sum(axis=0)
    tilts, restless = hop_tilts(rates.dx, force, diffusion), diffusion * p[a]
    unit = np.eye(len(force))
    flux_by_restless = unit[:-1] / exprel(-tilts)[:, None] - unit[1:] / exprel(tilts)[:, None]
    steepness = _steepness(tilts)
    flux_by_tilt = steepness * restless[:-1] + (1 - steepness) * restless[1:]
    inverse = np.divide(1, diffusion, out=np.zeros_like(force), where=diffusion > _NO_DIFFUSION)

    def change(flux: Floats) -> Floats:
        return -np.diff(flux, axis=0, prepend=0, append=0) / (2 * rates.dx**2)

    def response(of_force: Floats, of_diffusion: Floats) -> Floats:
        of_drift = inverse[:, None] * (of_force - (force * inverse)[:, None] * of_diffusion)
        of_restless = p[a, :, None] * of_diffusion
        return change(
            flux_by_tilt[:, None] * rates.dx * (of_drift[:-1] + of_drift[1:])
            + of_restless[:-1] / exprel(-tilts)[:, None]
            - of_restless[1:] / exprel(tilts)[:, None]
        )

    first, second = jump * readiness, jump**2 * readiness
    by_attraction = response(first.T, second.T)
    by_repulsion = response(np.diag(first.sum(axis=0)), np.diag(second.sum(axis=0)))
    return _assemble(rates, p, a, change(flux_by_restless * diffusion), by_attraction, by_repulsion)


def _steepness(tilts: Floats) -> Floats:
    """The derivative of t / (1 - e^-t)."""
    small = abs(tilts) < _SMALL_TILT
    t = np.where(small, 1.0, tilts)
    return np.where(small, 0.5 + tilts / 6, (1 - 1 / exprel(t)) / -np.expm1(-t))


def _assemble(
    rates: Rates, p: Floats, a: int, generator: Floats, by_attraction: Floats, by_repulsion: Floats
) -> Linearisation:
    """The rows of group `a`, from its motion at fixed rates and its response to those rates."""
    blocks = [
        imitation * by_attraction + avoidance * by_repulsion
        for imitation, avoidance in zip(rates.imitation[a], rates.avoidance[a], strict=True)
    ]
    blocks[a] += generator
    return Linearisation(generator @ p[a], -generator.diagonal(), np.hstack(blocks))
