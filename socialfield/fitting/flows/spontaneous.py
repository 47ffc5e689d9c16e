"""The model of spontaneous changes alone, after Weidlich and Haag. Each period stands by itself.

w(j <- i) = nu e^(U_j - U_i) / D_ij        z_ij = pull_j - pull_i        pull = 2 U - log N
"""

from functools import partial

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.fitting.descent import Local, Patience, batches, descend
from socialfield.fitting.flows.components import with_a_way_back
from socialfield.fitting.flows.losses import POISSON, Loss, laplacian, pair_nearness
from socialfield.fitting.flows.sample import Estimate, Sample, gains

_WIDEST_PULL = 60.0
LEASH = 8.0
"""How far least squares may take a pull from the Poisson fit's.

A pair's squared error is bounded, so its minimum can lie at infinity even in a connected table.
"""


def fit_spontaneous(sample: Sample, loss: Loss) -> Estimate:
    """The Poisson loss is convex, so its minimum is also the start for least squares."""
    moves = np.stack([with_a_way_back(period) for period in sample.paired])
    pull = np.zeros_like(sample.people)
    for periods in batches(*pull.shape):
        pull[periods] = _best_pull(POISSON, moves, periods, pull[periods], _WIDEST_PULL)
        if loss is not POISSON:
            pull[periods] = _best_pull(loss, moves, periods, pull[periods], LEASH)
    utilities = (pull + np.log(sample.people)) / 2
    utilities -= utilities.mean(axis=1, keepdims=True)
    shape = sample.people[..., None] * np.exp(gains(utilities)) * sample.seen
    return Estimate(utilities, pair_nearness(loss, sample.moves, shape))


def _best_pull(loss: Loss, moves: Floats, periods: Integers, start: Floats, reach: float) -> Floats:
    problems = partial(_local, loss, moves)
    return descend(problems, periods, start, start - reach, start + reach, Patience())[0]


def _local(loss: Loss, moves: Floats, pull: Floats, periods: Integers) -> Local:
    value, slope, curvature = loss.of_direction(moves[periods], gains(pull))
    return Local(value.sum(axis=(1, 2)) / 2, slope.sum(axis=1), laplacian(curvature))
