"""One group's counts in the form that the estimators read, and what they give back."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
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
        return self.moves * self.seen.mT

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
    # A region's mean size stands in for it in a period in which none of its departures is used.
    known = people > 0
    sums = np.where(known, people, 0).sum(axis=1, keepdims=True)
    typical = np.where(sums > 0, sums / np.maximum(known.sum(axis=1, keepdims=True), 1), 1)
    present = np.where(np.isnan(people), typical, people)
    totals = present.sum(axis=2, keepdims=True)
    shares = (present / np.where(totals > 0, totals, 1)).transpose(1, 0, 2)
    heads = np.where(known, people, typical)[group]
    return Sample(np.where(seen, counts.moves[group], 0.0), seen, heads, shares)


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


def components(moves: Floats) -> Integers:
    """As [period, region], the number of the strongly connected component. The largest is 0.

    Two utilities can be compared only if moves lead from each region to the other, perhaps by way
    of others. Else their difference is arbitrary, or its best value infinite.
    """
    ranks = np.zeros(moves.shape[:2], dtype=np.int64)
    for t, ties in enumerate(moves > 0):
        if not (_reaches_all(ties) and _reaches_all(ties.T)):
            from scipy.sparse.csgraph import connected_components  # slow to load, rarely needed

            _, labels = connected_components(ties.astype(np.int8), connection="strong")
            leaving = np.bincount(labels, moves[t].sum(axis=1)) / (moves[t].sum() + 1)
            ranks[t] = np.argsort(np.argsort(-(np.bincount(labels) + leaving), kind="stable"))[
                labels
            ]
    return ranks


def open_ends(sample: Sample) -> Integers:
    """As [period, region]: 1 where moves arrive and none leaves, -1 for the reverse, or else 0.

    The likelihood then grows without end as that utility rises, or falls.
    """
    moves, paired = sample.moves, sample.paired
    rising = paired.any(axis=1) & ~moves.any(axis=2)
    falling = paired.any(axis=2) & ~moves.any(axis=1)
    return np.subtract(rising, falling, dtype=np.int64)


def _reaches_all(ties: Booleans) -> bool:
    reached = np.arange(len(ties)) == 0
    while (further := ties[reached].any(axis=0) & ~reached).any():
        reached |= further
    return bool(reached.all())


def with_ways_back(moves: Floats) -> Floats:
    """Add half a move back between components that were left only one way, to keep U finite.

    It is spread like the moves, so it hardly shifts utilities within a component.
    """
    moves = moves.copy()
    for period, labels in zip(moves, components(moves), strict=True):
        if labels.any():
            members = np.eye(labels.max() + 1)[labels]
            between = (members.T @ period @ members)[np.ix_(labels, labels)]
            crossing = (labels[:, None] != labels) & (period > 0)
            half = period[period > 0].min(initial=1.0) / 2
            period += np.divide(half * period, between, out=0 * period, where=crossing).T
    return moves
