"""Both equations on the line for probabilities of either sign, which logarithms cannot hold."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory import boltzmann, fokker_planck
from socialfield.theory.rates import UtilityRates

from .. import engine
from ..line_fields import force_and_diffusion
from ..schedule import Schedule, rates_at


class Equation(Protocol):
    """An equation without memory."""

    def rhs(self, p: Floats) -> Floats:
        """dp/dt, for one state or several."""

    def stiff_part(self, p: Floats, slow: float) -> Floats:
        """The Jacobian's three bands, as [to the left or itself or to the right, group, from].

        Rates up to `slow` may be left out.
        """


class Course(NamedTuple):
    """The equation of a segment at each time of the run."""

    kind: Callable[[UtilityRates], Equation]
    rates: UtilityRates | Schedule

    def at(self, t: float) -> Equation:
        return self.kind(rates_at(self.rates, t))


class Boltzmann:
    """What is stiff is the rate at which a point is left."""

    def __init__(self, rates: UtilityRates) -> None:
        self._rates = rates

    def rhs(self, p: Floats) -> Floats:
        return boltzmann.rhs(self._rates, p, self._rates.with_broadcasts(p))

    def stiff_part(self, p: Floats, slow: float) -> Floats:
        rates, bands = self._rates, np.zeros((3, *p.shape))
        p = rates.with_broadcasts(p)
        gain = rates.imitation.sum(axis=1, keepdims=True) * rates.readiness_into(p)
        bands[1] = np.minimum(gain - boltzmann.exit_rates(rates, p) + slow, 0.0)
        return bands


class FokkerPlanck:
    """What is stiff is the hopping between neighbours."""

    def __init__(self, rates: UtilityRates) -> None:
        self._rates, self._rhs = rates, partial(fokker_planck.rhs, rates)
        if engine.is_compiled():
            from ..compiled.fokker_planck_rhs import rhs
            from ..compiled.rates import line_rates

            self._rhs = partial(rhs, line_rates(rates))

    def rhs(self, p: Floats) -> Floats:
        return self._rhs(self._rates.with_broadcasts(p))

    def stiff_part(self, p: Floats, slow: float) -> Floats:
        K, Q = force_and_diffusion(self._rates, self._rates.with_broadcasts(p)[None])[:, 0]
        right, left = fokker_planck.hop_rates(self._rates.dx, K, Q)
        bands = np.zeros((3, *p.shape))
        bands[0, :, 1:], bands[2, :, :-1] = np.maximum(left, 0.0), np.maximum(right, 0.0)
        bands[1] = -bands[0] - bands[2]
        return bands
