"""Tell a state of rest from one that only moves slowly.

These tests compare flows with each other, never with a clock. So they see through a state that
is frozen because its peaks are far apart, however long it would take to thaw.
"""

import numpy as np
from scipy.special import exprel

from socialfield.arrays import Floats
from socialfield.model.forces import force_and_diffusion
from socialfield.model.rates import Rates
from socialfield.models.line.scenario import Equation
from socialfield.models.line.steady_states.occupation import Mask

_SCARCE = 1e-4
_TINY = 1e-290


def imbalance(rates: Rates, equation: Equation, p: Floats) -> float:
    """The largest share of a group that must cross a cut of the scale to balance its flows."""
    rightwards, leftwards = (_jumps if equation == "boltzmann" else _hops)(rates, p)
    left, right = _sums_beside_cuts(p, 1.0)
    exchange = rightwards * right + leftwards * left
    return float((left * right * abs(rightwards - leftwards) / (exchange + _TINY)).max())


def tail_growth(rates: Rates, p: Floats, held: Mask) -> float:
    """The largest ratio of gains by imitation to losses in a tail. Above 1, the tail grows."""
    pull = rates.appeal * _sums_over_others(rates.unease * p, rates.decay)
    loss = rates.unease * (
        _sums_over_others(rates.appeal * _attraction(rates, p), rates.decay)
        + rates.avoidance @ p * _sums_over_others(rates.appeal, rates.decay)
    )
    ratios = np.divide(pull, loss, out=np.zeros_like(p), where=held & (p < _SCARCE) & (loss > 0))
    gains = ratios.T[:, :, None] * rates.imitation
    # No eigenvalue exceeds the sum of a row, which spares most points the work.
    suspects = gains[gains.sum(axis=2).max(axis=1) > 1]
    return float(abs(np.linalg.eigvals(suspects)).max(initial=1.0))


def hop_tilts(dx: float, force: Floats, diffusion: Floats) -> Floats:
    """The integral of 2 K / Q between neighbouring points."""
    drift = np.divide(force, diffusion, out=np.zeros_like(force), where=diffusion > 0)
    tilts: Floats = dx * (drift[..., :-1] + drift[..., 1:])
    return tilts


def _attraction(rates: Rates, p: Floats) -> Floats:
    return rates.spontaneous[:, None] + rates.imitation @ p


def _jumps(rates: Rates, p: Floats) -> tuple[Floats, Floats]:
    """The flows to the right and to the left across each cut, in the Boltzmann-like equation."""
    origins = rates.unease * p
    from_left, from_right = _sums_beside_cuts(
        np.array([origins, origins * (rates.avoidance @ p)]), rates.decay
    )
    to_left, to_right = _sums_beside_cuts(
        np.array([rates.appeal * _attraction(rates, p), rates.appeal]), rates.decay
    )
    return (from_left * to_right).sum(axis=0), (from_right * to_left).sum(axis=0)


def _hops(rates: Rates, p: Floats) -> tuple[Floats, Floats]:
    """The same flows in the Fokker-Planck equation, but for a common factor."""
    force, diffusion = force_and_diffusion(rates, p[None])[:, 0]
    tilts, restless = hop_tilts(rates.dx, force, diffusion), diffusion * p
    return restless[:, :-1] / exprel(-tilts), restless[:, 1:] / exprel(tilts)


def _sums_beside_cuts(values: Floats, decay: float) -> tuple[Floats, Floats]:
    """Sums over the points left and right of each cut, fading with the distance from it."""
    fading = decay ** np.arange(values.shape[-1] - 1)
    left = np.cumsum(values[..., :-1] / fading, axis=-1) * fading
    right = np.cumsum(values[..., :0:-1] / fading, axis=-1) * fading
    return left, right[..., ::-1]


def _sums_over_others(values: Floats, decay: float) -> Floats:
    left, right = _sums_beside_cuts(values, decay)
    sums = np.zeros_like(values)
    sums[:, 1:] += left
    sums[:, :-1] += right
    return decay * sums
