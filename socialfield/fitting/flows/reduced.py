"""The reduced model: one matrix of distances for all periods.

w(j <- i) = nu(t) e^(U_j(t) - U_i(t)) / D*_ij
"""

from functools import partial

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.fitting.descent import Local, Patience, batches, descend
from socialfield.fitting.flows.losses import POISSON, Loss, laplacian, symmetric_ratio
from socialfield.fitting.flows.sample import Estimate, Sample, gains
from socialfield.fitting.flows.spontaneous import LEASH, fit_spontaneous
from socialfield.fitting.measures import poisson_of_cells

_MOST_ROUNDS = 300
_SETTLED = 1e-9


def fit_reduced(sample: Sample, loss: Loss) -> Estimate:
    """Under squares, the paper's average of the periods' distances. Else maximum likelihood."""
    utilities, nearness, *_ = fit_spontaneous(sample, loss)
    rate, lasting = rate_and_lasting_nearness(nearness)
    if loss is POISSON and len(rate) > 1:
        utilities, rate, lasting = _most_likely(sample, utilities, rate)
    return Estimate(utilities, rate[:, None, None] * lasting)


def rate_and_lasting_nearness(nearness: Floats) -> tuple[Floats, Floats]:
    """The paper's nu(t) and 1 / D*: the mean over periods of 1 / D, whose mean over pairs is 1.

    A pair that is unknown in a period counts there as in the others, so as not to bias the rate.
    """
    known = ~np.isnan(nearness)
    filled = np.where(known, nearness, 0.0)
    ever = known.any(axis=0)
    lasting = ever.astype(np.float64)
    for _ in range(1 if (known == ever).all() else _MOST_ROUNDS):
        rate = _quotient(filled.sum(axis=(1, 2)), (known * lasting).sum(axis=(1, 2)))
        telling = known & (rate > 0)[:, None, None]
        mean = _quotient(_quotient(filled, rate[:, None, None]).sum(axis=0), telling.sum(axis=0))
        before, lasting = lasting, _quotient(mean * ever.sum(), mean.sum(keepdims=True))
        if np.abs(lasting - before).max() < _SETTLED:
            break
    return rate, np.where(ever, lasting, np.nan)


def _quotient(above: Floats, below: Floats) -> Floats:
    quotient: Floats = above / np.where(below > 0, below, np.inf)
    return quotient


def _most_likely(sample: Sample, start: Floats, rate: Floats) -> tuple[Floats, Floats, Floats]:
    """Distances, rates and utilities in turn. The loss is convex in their logarithms."""
    moves, exposure = sample.moves, sample.people[..., None] * sample.seen
    utilities, low, high = start.copy(), start - LEASH, start + LEASH
    for _ in range(_MOST_ROUNDS):
        shape = exposure * np.exp(gains(utilities))
        lasting = symmetric_ratio(moves.sum(axis=0), (rate[:, None, None] * shape).sum(axis=0))
        known, before = np.nan_to_num(lasting), np.c_[utilities, rate / rate.max()]
        rate = _quotient(moves.sum(axis=(1, 2)), (shape * known).sum(axis=(1, 2)))
        problems = partial(_local, moves, rate[:, None, None] * known * exposure)
        for t in batches(*start.shape):
            utilities[t], _ = descend(problems, t, utilities[t], low[t], high[t], Patience(steps=1))
        if np.abs(np.c_[utilities, rate / rate.max()] - before).max() < _SETTLED:
            break
    return utilities - utilities.mean(axis=1, keepdims=True), rate, lasting


def _local(moves: Floats, base: Floats, utilities: Floats, periods: Integers) -> Local:
    value, slope, mean = poisson_of_cells(moves[periods], base[periods] * np.exp(gains(utilities)))
    gradient = slope.sum(axis=1) - slope.sum(axis=2)
    return Local(value.sum(axis=(1, 2)), gradient, laplacian(mean + mean.mT))
