"""One group's counts in the form that the estimators read, and what they give back."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.tables.counts import Counts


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


class Estimate(NamedTuple):
    """w(j <- i) = nearness_ij (e^(U_j - U_i) + e^(W_j - W_i) sum_b (m_b P_b[j] + a_b P_b[i])).

    All are by period. `nearness` is the rate over the distance, and NaN where nothing tells it.
    """

    utilities: Floats
    nearness: Floats
    in_meetings: Floats | None = None  # W
    imitation: Floats | None = None  # m, as [period, group met]
    avoidance: Floats | None = None  # a

    def at(self, period: int) -> "Estimate":
        """The estimate of one period alone."""
        meetings = (part if part is None else part[[period]] for part in self[2:])
        return Estimate(self.utilities[[period]], self.nearness[[period]], *meetings)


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


def gains(utilities: Floats) -> Floats:
    """U_j - U_i as [..., i, j]."""
    differences: Floats = utilities[..., None, :] - utilities[..., :, None]
    return differences


def readiness_by_process(estimate: Estimate, shares: Floats) -> list[Floats]:
    """The terms of w / nearness: spontaneous, and in the full model imitation and avoidance."""
    terms = [np.exp(gains(estimate.utilities))]
    if estimate.in_meetings is None or estimate.imitation is None or estimate.avoidance is None:
        return terms
    meeting = np.exp(gains(estimate.in_meetings))
    liked, shunned = (rate[:, None] @ shares for rate in (estimate.imitation, estimate.avoidance))
    return [*terms, meeting * liked, meeting * shunned.mT]


def rates_by_process(estimate: Estimate, shares: Floats) -> list[Floats]:
    """The terms of w, as [period, origin, destination]."""
    return [estimate.nearness * term for term in readiness_by_process(estimate, shares)]


def expected_moves(estimate: Estimate, sample: Sample) -> Floats:
    """NaN where the nearness is unknown."""
    rates = np.sum(rates_by_process(estimate, sample.shares), axis=0)
    moves: Floats = rates * sample.people[..., None]
    return moves
