"""Both equations on the line for probabilities of either sign, which logarithms cannot hold.

States are [..., group, point], so that several can be evaluated at once.
"""

from typing import Protocol

import numpy as np
from scipy.linalg import toeplitz
from scipy.linalg.lapack import dtbtrs

from socialfield.arrays import Floats
from socialfield.model.fokker_planck import slopes_of_frames
from socialfield.model.forces import SCRATCH_ROWS
from socialfield.model.general import gain_minus_loss_by_sums
from socialfield.model.rates import Rates, rates_of
from socialfield.models.line.scenario import LineScenario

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
    return (_Hops if scenario.equation == "fokker-planck" else Jumps)(rates_of(scenario))


class Jumps:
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
        rates = self.rates
        comers = self._spread(p * rates.unease)
        gain = rates.imitation.sum(axis=1, keepdims=True) * rates.appeal * comers
        bands = np.zeros((3, *p.shape))
        bands[1] = np.minimum(gain - self.exit_rates(p) + bearable, 0.0)
        return bands

    def exit_rates(self, p: Floats) -> Floats:
        """How often someone leaves each point, at one state."""
        rates, (attraction, repulsion) = self.rates, self._meetings(p)
        targets, exits = self._spread(np.array([rates.appeal * attraction, rates.appeal]))
        leaving: Floats = rates.unease * (targets + repulsion * exits)
        return leaving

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
    """The Fokker-Planck equation."""

    def __init__(self, rates: Rates) -> None:
        self.rates, shape = rates, rates.appeal.shape
        self.room, self.scratch = np.empty((4, *shape)), np.empty((SCRATCH_ROWS, shape[1]))

    def slope(self, p: Floats) -> Floats:
        frames = p.reshape(-1, *p.shape[-2:])
        slopes = np.empty(frames.shape)
        slopes_of_frames(self.rates, frames, slopes, self.room, self.scratch)
        return slopes.reshape(p.shape)

    def stiff_part(self, p: Floats, bearable: float) -> Floats:
        self.slope(p)
        _, diffusion, right, left = self.room
        restless, bands = np.maximum(diffusion, 0.0), np.zeros((3, *p.shape))
        bands[0, :, 1:], bands[2] = left[:, :-1] * restless[:, 1:], right * restless
        bands[1] = -bands[0] - bands[2]
        return bands
