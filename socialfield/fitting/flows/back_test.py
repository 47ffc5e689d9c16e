"""Predict each period from those before it, against "the same rates as last period"."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import DataError
from socialfield.fitting.flows.forecast import shares_by_period
from socialfield.fitting.flows.models import estimate_by
from socialfield.fitting.flows.sample import Estimate, Sample, rates_by_process
from socialfield.fitting.measures import percent
from socialfield.theory.rates import Rates

MOST_TRIALS = 25  # the latest periods


class Misses(NamedTuple):
    """By period. `moves`: the absolute errors of all flows, over the sum of the flows.

    `shares`: the part of the population that a run of one period puts into the wrong region.
    """

    moves: Floats
    shares: Floats


class BackTest(NamedTuple):
    """How the fitted model, and last period's rates as they were, did in each of `periods`."""

    periods: tuple[str, ...]
    model: Misses
    same_rates: Misses
    verdict: str


def back_test(
    periods: tuple[str, ...], sample: Sample, estimate: Estimate, model: str, loss: str
) -> BackTest:
    """The truth is the start of a period plus its net moves, so births and deaths do not count."""
    observed = sample.moves / sample.people[..., None]
    trials = [t for t in range(1, len(periods)) if (sample.moves[t] * sample.seen[t - 1]).any()]
    if not (trials := trials[-MOST_TRIALS:]):
        raise DataError("A back-test needs at least two periods in a row with counts of a pair.")
    fitted, naive = [], []
    for t in trials:
        known = estimate
        if model == "reduced":  # its distances are a mean over all periods, the later ones too
            known = estimate_by(model, loss, sample.before(t))
        last = known.at(t - 1)
        rates = np.nan_to_num(np.sum(rates_by_process(last, sample.shares[t : t + 1]), axis=0)[0])
        fitted.append(_misses(rates, sample, t))
        naive.append(_misses(observed[t - 1], sample, t))
    ours, theirs = (Misses(*np.array(rows).T) for rows in (fitted, naive))
    return BackTest(tuple(periods[t] for t in trials), ours, theirs, _verdict(ours, theirs))


def _misses(rates: Floats, sample: Sample, t: int) -> tuple[float, float]:
    both, people = sample.seen[t] & sample.seen[t - 1], sample.people[t]
    moves, rates, never = sample.moves[t] * both, rates * both, np.zeros((1, 1))
    held = Rates(rates.T[None], never, never, never)
    end = shares_by_period(held, people[None] / people.sum(), 1)[-1, 0]
    truth = (people + moves.sum(axis=0) - moves.sum(axis=1)) / people.sum()
    missed = np.abs(rates * people[:, None] - moves).sum()
    return missed / moves.sum(), np.abs(end - truth).sum() / 2


def _verdict(ours: Misses, theirs: Misses) -> str:
    wins, trials = int((ours.moves < theirs.moves).sum()), len(ours.moves)
    return (
        f"One period ahead, the model's flows are off by {percent(ours.moves.mean())} and last "
        f"period's rates by {percent(theirs.moves.mean())}. "
        f"The model does better in {wins} of {trials} period{'s' * (trials > 1)}."
    )
