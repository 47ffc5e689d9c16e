"""The three models by name, and the two without meetings. `full.py` has the third.

spontaneous, after Weidlich and Haag:   w(j <- i) = nu(t) e^(U_j(t) - U_i(t)) / D_ij(t)
reduced:                                the same, with one matrix D* for all periods
"""

from functools import partial

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.fitting.descent import Progress, Quadratic, Stopping, batches, minimise
from socialfield.fitting.flows import losses
from socialfield.fitting.flows.components import with_a_way_back
from socialfield.fitting.flows.full import STARTS, fit_full
from socialfield.fitting.flows.losses import LOSSES, POISSON, REACH, Loss
from socialfield.fitting.flows.sample import (
    Estimate,
    Sample,
    centred,
    differences,
    with_best_kernel,
)
from socialfield.fitting.measures import poisson_of_cells
from socialfield.theory.rates import readiness

MODELS = ("spontaneous", "reduced", "full")
_POISSON_REACH = 60.0
_MOST_ROUNDS = 300
_SETTLED = 1e-9


def estimate_by(
    model: str, loss: str, sample: Sample, starts: int = STARTS, progress: Progress | None = None
) -> Estimate:
    """Only the full model has starts, and takes long enough to report progress."""
    plain = fit_spontaneous(sample, LOSSES[loss])
    if model == "full":
        return fit_full(sample, LOSSES[loss], plain.utilities, starts, progress)
    return _reduced(sample, LOSSES[loss], plain) if model == "reduced" else plain


def free_parameters(model: str, sample: Sample) -> int:
    """How many numbers the model adjusts, once its normalisation has fixed the rest."""
    periods, groups, regions = map(int, sample.shares.shape)
    pairs = sample.seen | sample.seen.mT
    utilities = periods * (regions - 1)
    if model == "reduced":
        return utilities + periods - 1 + int(pairs.any(axis=0).sum()) // 2
    meetings = utilities + 2 * periods * groups if model == "full" else 0
    return utilities + meetings + int(pairs.sum()) // 2


def fit_spontaneous(sample: Sample, loss: Loss) -> Estimate:
    """Each period by itself. With x = 2 U - log N, the log odds are z_ij = x_j - x_i."""
    moves = np.stack([with_a_way_back(period) for period in sample.paired])
    x = np.zeros_like(sample.people)
    # The Poisson loss is convex, so its minimum is the start for least squares.
    for each in [POISSON] if loss is POISSON else [POISSON, loss]:
        problems = partial(_direction_loss, each, moves)
        reach = _POISSON_REACH if each is POISSON else REACH
        for t in batches(*x.shape):
            x[t], _ = minimise(problems, t, x[t], x[t] - reach, x[t] + reach, Stopping())
    return with_best_kernel(centred((x + np.log(sample.people)) / 2), None, sample, loss)


def _direction_loss(loss: Loss, moves: Floats, x: Floats, periods: Integers) -> Quadratic:
    value, slope, curvature = loss.of_direction(moves[periods], differences(x))
    return Quadratic(value.sum(axis=(1, 2)) / 2, slope.sum(axis=1), losses.laplacian(curvature))


def _reduced(sample: Sample, loss: Loss, plain: Estimate) -> Estimate:
    """Under squares, the paper's average of the periods' distances. Else maximum likelihood."""
    utilities, kernel, _ = plain
    rate, mean_kernel = rate_and_mean_kernel(kernel)
    if loss is POISSON and len(rate) > 1:
        utilities, rate, mean_kernel = _most_likely(sample, utilities, rate)
    return Estimate(utilities, rate[:, None, None] * mean_kernel)


def rate_and_mean_kernel(kernel: Floats) -> tuple[Floats, Floats]:
    """The paper's nu(t) and 1 / D*: the mean over periods of 1 / D, whose mean over pairs is 1.

    A pair that is unknown in a period counts there as in the others, so as not to bias the rate.
    """
    known = ~np.isnan(kernel)
    filled = np.where(known, kernel, 0.0)
    ever = known.any(axis=0)
    mean_kernel = ever.astype(np.float64)
    for _ in range(1 if (known == ever).all() else _MOST_ROUNDS):
        rate = _quotient(filled.sum(axis=(1, 2)), (known * mean_kernel).sum(axis=(1, 2)))
        telling = known & (rate > 0)[:, None, None]
        mean = _quotient(_quotient(filled, rate[:, None, None]).sum(axis=0), telling.sum(axis=0))
        before, mean_kernel = mean_kernel, _quotient(mean * ever.sum(), mean.sum(keepdims=True))
        if np.abs(mean_kernel - before).max() < _SETTLED:
            break
    return rate, np.where(ever, mean_kernel, np.nan)


def _quotient(above: Floats, below: Floats) -> Floats:
    quotient: Floats = above / np.where(below > 0, below, np.inf)
    return quotient


def _most_likely(sample: Sample, start: Floats, rate: Floats) -> tuple[Floats, Floats, Floats]:
    """Distances, rates and utilities in turn. The loss is convex in their logarithms."""
    moves, exposure = sample.moves, sample.people[..., None] * sample.seen
    U, low, high = start.copy(), start - REACH, start + REACH
    for _ in range(_MOST_ROUNDS):
        shape = readiness(U, exposure.mT).mT
        mean_kernel = losses.symmetric_ratio(
            moves.sum(axis=0), (rate[:, None, None] * shape).sum(axis=0)
        )
        known, before = np.nan_to_num(mean_kernel), np.c_[U, rate / rate.max()]
        rate = _quotient(moves.sum(axis=(1, 2)), (shape * known).sum(axis=(1, 2)))
        problems = partial(_flow_loss, moves, rate[:, None, None] * known * exposure)
        for t in batches(*start.shape):
            U[t], _ = minimise(problems, t, U[t], low[t], high[t], Stopping(steps=1))
        if np.abs(np.c_[U, rate / rate.max()] - before).max() < _SETTLED:
            break
    return centred(U), rate, mean_kernel


def _flow_loss(moves: Floats, base: Floats, utilities: Floats, periods: Integers) -> Quadratic:
    value, slope, mean = poisson_of_cells(moves[periods], readiness(utilities, base[periods].mT).mT)
    gradient = slope.sum(axis=1) - slope.sum(axis=2)
    return Quadratic(value.sum(axis=(1, 2)), gradient, losses.laplacian(mean + mean.mT))
