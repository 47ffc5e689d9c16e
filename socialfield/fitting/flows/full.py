"""The full model: spontaneous changes, imitation and avoidance. Each period stands by itself.

A period's parameters are U, W, and then the rates of imitation and of avoidance for each group met.
The spontaneous rate is held at 1, as in the paper, and the others are scaled to be near 1 too.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.fitting.descent import Progress, Quadratic, Stopping, batches, minimise
from socialfield.fitting.flows.components import with_a_way_back
from socialfield.fitting.flows.losses import REACH, Loss, laplacian
from socialfield.fitting.flows.sample import (
    Estimate,
    Meetings,
    Sample,
    centred,
    differences,
    with_best_kernel,
)

STARTS = 8
_HIGHEST_RATE = 100.0
_STOPPING = Stopping(steps=200, gain=1e-6, damping=1e-2)
_NO_GAIN = 1e-13
_NEGLIGIBLE = 1e-6
_SCATTER = (0.15, 0.5)
_MIXES = ((1.0, 0.0), (0.0, 1.0), (0.5, 0.5), (0.2, 0.2))  # imitation and avoidance at a start


class LogOdds(NamedTuple):
    """The log odds z, and their derivatives by U_j, by W_j and by each rate."""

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


def fit_full(
    sample: Sample, loss: Loss, plain: Floats, starts: int, progress: Progress | None
) -> Estimate:
    """The best of several seeded starts. The spontaneous fit, `plain`, stands if none beats it."""
    (periods, regions), groups = plain.shape, sample.shares.shape[1]
    moves = np.stack([with_a_way_back(period) for period in sample.paired])
    problems = partial(_quadratic, loss, moves, sample)
    best = np.hstack([plain, plain, np.zeros((periods, 2 * groups))])
    rates = np.arange(best.shape[1]) >= 2 * regions
    low, high = np.where(rates, 0, best - REACH), np.where(rates, _HIGHEST_RATE, best + REACH)
    unbeaten = np.concatenate([_to_beat(problems(best[t], t)) for t in batches(periods, regions)])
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
    return with_best_kernel(centred(U), meetings, sample, loss)


def log_odds_at(utilities: Floats, meetings: Meetings, sample: Sample) -> LogOdds:
    """At a fit of the full model."""
    W, *rates = meetings
    x = np.hstack([utilities, W, np.hstack(rates) / W.shape[1]])
    return _log_odds(x, sample.people, sample.shares)


def _to_beat(local: Quadratic) -> Floats:
    """The loss that a start must undercut to have gained more than rounding."""
    bar: Floats = local.value - _NO_GAIN * np.trace(local.curvature, axis1=1, axis2=2)
    return bar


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


def _quadratic(
    loss: Loss, moves: Floats, sample: Sample, x: Floats, periods: Integers
) -> Quadratic:
    odds = _log_odds(x, sample.people[periods], sample.shares[periods])
    value, slope, weights = loss.of_direction(moves[periods], odds.z)
    return Quadratic(value.sum(axis=(1, 2)) / 2, odds.gradient(slope), odds.curvature(weights))
