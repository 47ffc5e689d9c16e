"""Both equations on the line for probabilities of either sign, which logarithms cannot hold.

States are [..., group, point], so that several can be evaluated at once.
"""

from typing import Protocol

import numpy as np
from scipy.linalg import toeplitz
from scipy.linalg.lapack import dtbtrs
from scipy.special import exprel

from socialfield.arrays import Floats
from socialfield.model.forces import force_and_diffusion
from socialfield.model.general import gain_minus_loss_by_sums
from socialfield.model.rates import Rates, rates_of
from socialfield.scenario.line import LineScenario

_TINY = 1e-300
_MOST_POINTS_FOR_MATRIX = 200  # up to here a product is quicker than a recursion


class Motion(Protocol):
    """An equation without memory."""

    def slope(self, p: Floats) -> Floats:
        """dp/dt."""

    def stiff_part(self, p: Floats, bearable: float) -> Floats:
        """The fast part of the Jacobian, as [to the left or itself or to the right, group, from].

        Rates up to `bearable` may be left out.
        """


def motion_of(scenario: LineScenario) -> Motion:
    """The equation at the start of a scenario."""
    return (_Hops if scenario.equation == "fokker-planck" else _Jumps)(rates_of(scenario))


class _Jumps:
    """The Boltzmann-like equation."""

    def __init__(self, rates: Rates) -> None:
        self.rates, points = rates, rates.appeal.shape[1]
        self.band = np.array([np.ones(points), np.full(points, -rates.decay)])
        self.nearness = None
        if points <= _MOST_POINTS_FOR_MATRIX:
            self.nearness = toeplitz(np.append(0.0, rates.decay ** np.arange(1, points)))

    def slope(self, p: Floats) -> Floats:
        appeal = np.empty_like(p)
        appeal[:] = self.rates.appeal
        return gain_minus_loss_by_sums(self._spread, appeal, *self._meetings(p), p)

    def stiff_part(self, p: Floats, bearable: float) -> Floats:
        rates, (attraction, repulsion) = self.rates, self._meetings(p)
        comers, targets, exits = self._spread(
            np.array([p * rates.unease, rates.appeal * attraction, rates.appeal])
        )
        gain = rates.imitation.sum(axis=1, keepdims=True) * rates.appeal * comers
        bands = np.zeros((3, *p.shape))
        loss = rates.unease * (targets + repulsion * exits)
        bands[1] = np.minimum(gain - loss + bearable, 0.0)
        return bands

    def _meetings(self, p: Floats) -> tuple[Floats, Floats]:
        return self.rates.spontaneous[:, None] + self.rates.imitation @ p, self.rates.avoidance @ p

    def _spread(self, values: Floats) -> Floats:
        rows = values.reshape(-1, values.shape[-1])
        if self.nearness is not None:
            sums = rows @ self.nearness
        else:
            # The recursions of `line.spread`, as two triangular systems.
            up, down = (dtbtrs(self.band, rows.T, "L", way)[0].T for way in ("N", "T"))
            sums = np.zeros_like(rows)
            sums[:, 1:] += self.rates.decay * up[:, :-1]
            sums[:, :-1] += self.rates.decay * down[:, 1:]
        return sums.reshape(values.shape)


class _Hops:
    """The Fokker-Planck equation, with the fluxes of `fokker_planck.py`."""

    def __init__(self, rates: Rates) -> None:
        self.rates = rates

    def slope(self, p: Floats) -> Floats:
        left, right = self._hop_rates(p)
        flux = np.zeros((*p.shape[:-1], p.shape[-1] + 1))
        flux[..., 1:-1] = right * p[..., :-1] - left * p[..., 1:]
        return flux[..., :-1] - flux[..., 1:]

    def stiff_part(self, p: Floats, bearable: float) -> Floats:
        bands = np.zeros((3, *p.shape))
        bands[0, :, 1:], bands[2, :, :-1] = np.maximum(self._hop_rates(p), 0.0)
        bands[1] = -bands[0] - bands[2]
        return bands

    def _hop_rates(self, p: Floats) -> tuple[Floats, Floats]:
        """To the left and to the right across each gap between points."""
        dx, frames = self.rates.dx, p.reshape(-1, *p.shape[-2:])
        force, diffusion = force_and_diffusion(self.rates, frames).reshape(2, *p.shape)
        # No jump is shorter than dx, so |K dx| <= Q and this is K dx / Q. Negative probabilities
        # can break that bound, and a pole at Q = 0 would be the scheme's, not the equation's.
        larger = np.maximum(np.maximum(dx * abs(force), abs(diffusion)), _TINY)
        drift = (dx * force / larger) * (diffusion / larger)
        tilts = drift[..., :-1] + drift[..., 1:]
        against, pace = 1 / exprel(tilts), diffusion * (0.5 / dx**2)
        return against * pace[..., 1:], (against + tilts) * pace[..., :-1]
