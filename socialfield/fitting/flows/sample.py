"""One group's counts in the form that the estimators read, and what they give back."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.fitting.flows.losses import Loss, symmetric_ratio
from socialfield.tables.counts import Counts
from socialfield.theory.rates import Rates, readiness


class Sample(NamedTuple):
    """Matrices are [period, origin, destination]. Nothing here is NaN."""

    moves: Floats  # 0 where not seen
    seen: Booleans  # never on the diagonal
    people: Floats  # [period, region], above 0
    shares: Floats  # [period, group, region]: P of all groups, whom this one may meet

    @property
    def paired(self) -> Floats:
        """The moves of the pairs that were seen both ways. Only these tell of a direction."""
        paired: Floats = self.moves * self.seen.mT
        return paired

    def before(self, t: int) -> "Sample":
        return Sample(self.moves[:t], self.seen[:t], self.people[:t], self.shares[:t])

    def without(self, hidden: Booleans) -> "Sample":
        return self._replace(moves=self.moves * ~hidden, seen=self.seen & ~hidden)


class Meetings(NamedTuple):
    """The full model's further parameters, by period. The rates are relative to nu."""

    utilities: Floats  # W
    imitation: Floats  # [period, group met]
    avoidance: Floats


class Estimate(NamedTuple):
    """The parameters of each period."""

    utilities: Floats
    kernel: Floats  # nu / D, and NaN for a pair without counts
    meetings: Meetings | None = None

    def at(self, t: int) -> "Estimate":
        """The estimate of one period alone."""
        meetings = self.meetings and Meetings(*(part[[t]] for part in self.meetings))
        return Estimate(self.utilities[[t]], self.kernel[[t]], meetings)


def sample_of(counts: Counts, group: int) -> Sample:
    """Without a population, every region counts as one head."""
    people = np.ones(counts.moves.shape[:3]) if counts.population is None else counts.population
    seen = ~np.isnan(counts.moves[group]) & (people[group] > 0)[..., None]
    seen &= ~np.eye(len(counts.regions), dtype=bool)
    present = np.where(np.isnan(people), _typical(people), people)
    totals = present.sum(axis=2, keepdims=True)
    shares = (present / np.where(totals > 0, totals, 1)).transpose(1, 0, 2)
    heads = np.where(people > 0, people, _typical(people))[group]
    return Sample(np.where(seen, counts.moves[group], 0.0), seen, heads, shares)


def _typical(people: Floats) -> Floats:
    """A stand-in for a region's size in a period in which none of its departures is used."""
    known = people > 0
    sums = np.where(known, people, 0).sum(axis=1, keepdims=True)
    typical: Floats = np.where(sums > 0, sums / np.maximum(known.sum(axis=1, keepdims=True), 1), 1)
    return typical


def centred(utilities: Floats) -> Floats:
    mean: Floats = utilities.mean(axis=1, keepdims=True)
    return utilities - mean


def differences(values: Floats) -> Floats:
    """values_j - values_i as [..., i, j]."""
    return values[..., None, :] - values[..., :, None]


def rates_by_process(estimate: Estimate, shares: Floats) -> list[Floats]:
    """The terms of w, as [period, origin, destination], in the order of `PROCESSES`."""
    terms = [readiness(estimate.utilities, estimate.kernel)]
    if estimate.meetings:
        W, imitation, avoidance = estimate.meetings
        R, none = readiness(W, estimate.kernel), np.zeros(1)
        for alone in ((imitation, 0 * avoidance), (0 * imitation, avoidance)):
            periods = zip(R, *alone, shares, strict=True)
            terms += [
                np.vstack([Rates(none, r, m[None], a[None]).matrix(p) for r, m, a, p in periods])
            ]
    return [term.mT for term in terms]  # the theory's matrices are [to, from]


def expected_moves(estimate: Estimate, sample: Sample) -> Floats:
    """NaN where the kernel is unknown."""
    rates = np.sum(rates_by_process(estimate, sample.shares), axis=0)
    moves: Floats = rates * sample.people[..., None]
    return moves


def with_best_kernel(
    utilities: Floats, meetings: Meetings | None, sample: Sample, loss: Loss
) -> Estimate:
    """Complete an estimate: given the other parameters, each pair's kernel has a closed form."""
    draft = Estimate(utilities, np.ones(1), meetings)
    shape = expected_moves(draft, sample) * sample.seen
    return draft._replace(kernel=symmetric_ratio(*loss.level(sample.moves, shape)))
