"""What least squares loses of a table, and the Poisson loss would tell.

A pair's squared error is bounded. So on few moves the least sum can lie at infinity, where one flow
is given up to meet others exactly. The Poisson loss never gives up a flow.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.fitting.flows.models import POISSON, SQUARES, fit_spontaneous
from socialfield.fitting.flows.sample import Sample, components
from socialfield.fitting.flows.uncertainty import Dispersion, precision_of

_FAR = 2.5  # between the losses, in a difference of utilities: a factor of 150 in a ratio of flows


class Runaway(NamedTuple):
    """Both as [period, region]."""

    strayed: Booleans  # without an interval, in a period whose fit lies far from the Poisson fit
    lost: Booleans  # without an interval, where the Poisson loss gives one

    @property
    def spoiled(self) -> Booleans:
        return self.strayed | self.lost


def runaway_of(
    model: str, loss: str, sample: Sample, margins: Floats, dispersion: Dispersion
) -> Runaway:
    """Judged by the spontaneous model, from which the others start."""
    main = components(sample.paired) == 0
    loose = np.isinf(margins) & main & (main.sum(axis=1, keepdims=True) > 1)
    none = np.zeros_like(loose)
    if loss != "squares" or not loose.any():
        return Runaway(none, none)
    likely = fit_spontaneous(sample, POISSON)
    gaps = fit_spontaneous(sample, SQUARES).utilities - likely.utilities
    spread = gaps.max(axis=1, where=main, initial=-np.inf) - gaps.min(1, where=main, initial=np.inf)
    strayed = loose & (spread > _FAR)[:, None]
    if model == "full":  # its utilities may be loose under either loss
        return Runaway(strayed, none)
    bounded = np.isfinite(precision_of(likely, sample, POISSON, dispersion, False).margins())
    return Runaway(strayed, loose & bounded)
