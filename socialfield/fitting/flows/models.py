"""Estimate the three models, under the paper's error function or the Poisson loss.

spontaneous, after Weidlich and Haag:   w(j <- i) = nu(t) e^(U_j(t) - U_i(t)) / D_ij(t)
reduced:                                the same, with one matrix D* for all periods
full:                                   the first, with imitation and avoidance under utilities W

A pair's distance scales both of its flows alike, and has a closed form. What is left for the other
parameters to fit is the direction: the log odds z_ij that a move between i and j goes from i to j.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.fitting.descent import Progress, Quadratic, Stopping, batches, minimise
from socialfield.fitting.flows.sample import (
    Estimate,
    Meetings,
    Sample,
    centred,
    differences,
    expected_moves,
    with_ways_back,
)
from socialfield.fitting.measures import Terms, poisson_of_cells
from socialfield.theory.rates import readiness

MODELS = ("spontaneous", "reduced", "full")
# How far least squares may move a parameter from the Poisson fit. A pair's squared error is
# bounded, so its minimum can lie at infinity even in a connected table.
_REACH = 8.0
_POISSON_REACH = 60.0
_MOST_ROUNDS = 300
_SETTLED = 1e-9

STARTS = 8  # of the full model, like all that follow
_HIGHEST_RATE = 100.0
_STOPPING = Stopping(steps=200, gain=1e-6, damping=1e-2)
_NO_GAIN = 1e-13
_NEGLIGIBLE = 1e-6
_SCATTER = (0.15, 0.5)
_MIXES = ((1.0, 0.0), (0.0, 1.0), (0.5, 0.5), (0.2, 0.2))  # imitation and avoidance at a start


class Loss(NamedTuple):
    """`level` gives two arrays whose sums, divided, are the factor that fits a shape best."""

    of_direction: Callable[[Floats, Floats], Terms]  # for moves and z; each pair stands twice
    level: Callable[[Floats, Floats], tuple[Floats, Floats]]  # for moves and their shape


def _squares_of_direction(moves: Floats, z: Floats) -> Terms:
    p = 1 / (1 + np.exp(-z))
    sine = p / np.sqrt(p * p + p.mT * p.mT)
    along, across = moves * sine, moves * sine.mT
    miss, turn = across - across.mT, (along + along.mT) * sine * sine.mT
    return Terms(miss * miss / 2, -miss * turn, turn * turn)


def _poisson_of_direction(moves: Floats, z: Floats) -> Terms:
    p = 1 / (1 + np.exp(-z))
    cells = poisson_of_cells(moves, (moves + moves.mT) * p)
    return Terms(cells.value + cells.value.mT, cells.slope, cells.curvature * p.mT)


SQUARES = Loss(_squares_of_direction, lambda moves, shape: (moves * shape, shape * shape))
POISSON = Loss(_poisson_of_direction, lambda moves, shape: (moves, shape))
LOSSES = {"squares": SQUARES, "poisson": POISSON}


def _symmetric_ratio(above: Floats, below: Floats) -> Floats:
    """The sums over both directions, divided. NaN where there is nothing to divide by."""
    above, below = above + above.mT, below + below.mT
    return np.divide(above, below, out=np.full_like(above, np.nan), where=below > 0)


def laplacian(weights: Floats) -> Floats:
    """The curvature in the utilities, for symmetric weights of their differences."""
    matrix, index = -weights, np.arange(weights.shape[-1])
    matrix[..., index, index] += weights.sum(axis=-1)
    return matrix


def estimate_by(
    model: str, loss: str, sample: Sample, starts: int = STARTS, progress: Progress | None = None
) -> Estimate:
    """Only the full model has starts, and takes long enough to report progress."""
    plain = fit_spontaneous(sample, LOSSES[loss])
    if model == "full":
        return _fit_full(sample, LOSSES[loss], plain.utilities, starts, progress)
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
    moves = with_ways_back(sample.paired)
    x = np.zeros_like(sample.people)
    # The Poisson loss is convex, so its minimum is the start for least squares.
    for each in [POISSON] if loss is POISSON else [POISSON, loss]:
        problems = partial(_direction_loss, each, moves)
        reach = _POISSON_REACH if each is POISSON else _REACH
        for t in batches(*x.shape):
            x[t], _ = minimise(problems, t, x[t], x[t] - reach, x[t] + reach, Stopping())
    return _with_best_kernel(centred((x + np.log(sample.people)) / 2), None, sample, loss)


def least_deviances(moves: Floats, start: Floats, low: Floats, high: Floats) -> Floats:
    """Of one period's spontaneous Poisson fit, with x = 2 U - log N within each row of bounds."""
    problems = partial(_direction_loss, POISSON, moves[None])
    low, high = np.maximum(low, start - _POISSON_REACH), np.minimum(high, start + _POISSON_REACH)
    first = np.clip(start, low, high)
    return 2 * minimise(problems, np.zeros(len(low), np.int64), first, low, high, Stopping())[1]


def _direction_loss(loss: Loss, moves: Floats, x: Floats, periods: Integers) -> Quadratic:
    value, slope, curvature = loss.of_direction(moves[periods], differences(x))
    return Quadratic(value.sum(axis=(1, 2)) / 2, slope.sum(axis=1), laplacian(curvature))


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
    return above / np.where(below > 0, below, np.inf)


def _most_likely(sample: Sample, start: Floats, rate: Floats) -> tuple[Floats, Floats, Floats]:
    """Distances, rates and utilities in turn. The loss is convex in their logarithms."""
    moves, exposure = sample.moves, sample.people[..., None] * sample.seen
    U, low, high = start.copy(), start - _REACH, start + _REACH
    for _ in range(_MOST_ROUNDS):
        shape = readiness(U, exposure.mT).mT
        mean_kernel = _symmetric_ratio(moves.sum(axis=0), (rate[:, None, None] * shape).sum(axis=0))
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
    return Quadratic(value.sum(axis=(1, 2)), gradient, laplacian(mean + mean.mT))


def _with_best_kernel(
    utilities: Floats, meetings: Meetings | None, sample: Sample, loss: Loss
) -> Estimate:
    """Complete an estimate with the closed form of each pair's kernel."""
    draft = Estimate(utilities, np.ones(1), meetings)
    shape = expected_moves(draft, sample) * sample.seen
    return draft._replace(kernel=_symmetric_ratio(*loss.level(sample.moves, shape)))


class LogOdds(NamedTuple):
    """The full model's log odds z, and their derivatives by U_j, by W_j and by each rate."""

    z: Floats
    by_own: Floats
    by_meeting: Floats
    by_rates: Floats  # [problem, rate, i, j]

    def gradient(self, slope: Floats) -> Floats:
        by_utilities = [(slope * part).sum(axis=1) for part in (self.by_own, self.by_meeting)]
        return np.hstack([*by_utilities, np.einsum("pij,prij->pr", slope, self.by_rates) / 2])

    def curvature(self, weights: Floats) -> Floats:
        own, meeting = weights * self.by_own, weights * self.by_meeting
        mixed = laplacian(own * self.by_meeting)
        sides = [np.einsum("pij,prij->pjr", part, self.by_rates) for part in (own, meeting)]
        flat = self.by_rates.reshape(*self.by_rates.shape[:2], -1)
        corner = (flat * weights.reshape(len(flat), 1, -1)) @ flat.mT / 2
        return np.block(
            [
                [laplacian(own * self.by_own), mixed, sides[0]],
                [mixed, laplacian(meeting * self.by_meeting), sides[1]],
                [sides[0].mT, sides[1].mT, corner],
            ]
        )


def _fit_full(
    sample: Sample, loss: Loss, plain: Floats, starts: int, progress: Progress | None
) -> Estimate:
    """The best of several seeded starts. The spontaneous fit, `plain`, stands if none beats it.

    A period's parameters are U, W, and the rates of imitation and of avoidance for each group met.
    The spontaneous rate is held at 1, as in the paper, and the others are scaled to be near 1 too.
    """
    (periods, regions), groups = plain.shape, sample.shares.shape[1]
    moves = with_ways_back(sample.paired)
    problems = partial(_full_loss, loss, moves, sample)
    best = np.hstack([plain, plain, np.zeros((periods, 2 * groups))])
    rates = np.arange(best.shape[1]) >= 2 * regions
    low, high = np.where(rates, 0, best - _REACH), np.where(rates, _HIGHEST_RATE, best + _REACH)
    unbeaten = np.empty(periods)  # the loss that a start must undercut by more than rounding
    for t in batches(periods, regions):
        loss_there, _, curvature = problems(best[t], t)
        unbeaten[t] = loss_there - _NO_GAIN * np.trace(curvature, axis1=1, axis2=2)
    guesses = np.concatenate([_guess(sample, plain, number) for number in range(starts)])
    for batch in batches(len(guesses), regions):
        t = batch % periods
        first = np.clip(guesses[batch], low[t], high[t])
        found = minimise(problems, t, first, low[t], high[t], _STOPPING)
        for period, x, value in zip(t, *found, strict=True):
            if value < unbeaten[period]:
                best[period], unbeaten[period] = x, value
        if progress:
            progress((batch[-1] + 1) / len(guesses))
    best = np.stack([_simpler_equivalent(*pair) for pair in zip(best, sample.shares, strict=True)])
    U, W, imitation, avoidance = np.hsplit(best, np.cumsum([regions, regions, groups]))
    meetings = Meetings(centred(W), regions * imitation, regions * avoidance)
    return _with_best_kernel(centred(U), meetings, sample, loss)


def log_odds_at(utilities: Floats, meetings: Meetings, sample: Sample) -> LogOdds:
    """At a fit of the full model."""
    W, *rates = meetings
    x = np.hstack([utilities, W, np.hstack(rates) / W.shape[1]])
    return _log_odds(x, sample.people, sample.shares)


def _guess(sample: Sample, plain: Floats, number: int) -> Floats:
    """Imitation alone gives the spontaneous fit at W = U - log(P) / 2, and avoidance at U + that.

    A start lies a little off such a point, because the gradient is zero on it.
    """
    imitation, avoidance = _MIXES[number % len(_MIXES)]
    periods, groups, regions = sample.shares.shape
    logs = np.log(np.maximum(sample.shares.mean(axis=1), 1e-6))
    lean = (avoidance - imitation) / (avoidance + imitation) / 2
    scatter = _SCATTER[number // len(_MIXES) % len(_SCATTER)]
    apart = np.random.default_rng(number).normal(0, scatter, regions)
    rates = np.tile(np.repeat([imitation, avoidance], groups) / groups, (periods, 1))
    meeting = plain + lean * centred(logs)
    return np.hstack([plain + apart, meeting - apart, rates])


def _simpler_equivalent(x: Floats, shares: Floats) -> Floats:
    """Imitating one group under W is exactly avoiding it under W + log P, if no other rate acts.

    Of the two, take the one whose W is nearer to U.
    """
    groups, regions = shares.shape
    own, meeting, rates = np.split(x, [regions, 2 * regions])
    acting = np.flatnonzero(rates > _NEGLIGIBLE * rates.max())
    if len(acting) != 1 or not (met := shares[acting[0] % groups]).all():
        return x
    other = meeting + np.log(met) * (1 if acting[0] < groups else -1)
    if np.var(other - own) >= np.var(meeting - own):
        return x
    return np.concatenate([own, other, np.roll(rates * (rates == rates.max()), groups)])


def _log_odds(x: Floats, people: Floats, shares: Floats) -> LogOdds:
    """The rates of `theory.rates` with their derivatives, for a batch. A test holds them to it."""
    regions = people.shape[1]
    own, meeting = (np.exp(differences(U)) for U in np.hsplit(x[:, : 2 * regions], 2))
    crowds = regions * shares
    units = meeting[:, None] * np.concatenate(
        np.broadcast_arrays(crowds[:, :, None, :], crowds[:, :, :, None]), axis=1
    )
    whole = own + np.einsum("pr,prij->pij", x[:, 2 * regions :], units)
    logs, alone, relative = np.log(whole * people[..., None]), own / whole, units / whole[:, None]
    by_own = alone + alone.mT
    return LogOdds(logs - logs.mT, by_own, 2 - by_own, relative - relative.mT)


def _full_loss(
    loss: Loss, moves: Floats, sample: Sample, x: Floats, periods: Integers
) -> Quadratic:
    odds = _log_odds(x, sample.people[periods], sample.shares[periods])
    value, slope, weights = loss.of_direction(moves[periods], odds.z)
    return Quadratic(value.sum(axis=(1, 2)) / 2, odds.gradient(slope), odds.curvature(weights))
