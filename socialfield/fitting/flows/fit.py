"""From counts to a fitted model."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from socialfield.arrays import Floats, read_only
from socialfield.errors import DataError
from socialfield.fitting import measures
from socialfield.fitting.flows import intervals
from socialfield.fitting.flows.caveats import caveats, why_not_full
from socialfield.fitting.flows.comparison import FOLDS, Comparison, compare_models
from socialfield.fitting.flows.field import Field, empirical_field
from socialfield.fitting.flows.full import STARTS
from socialfield.fitting.flows.losses import LOSSES
from socialfield.fitting.flows.models import MODELS, Progress, estimate_by, free_parameters
from socialfield.fitting.flows.psychical_map import Map, psychical_map
from socialfield.fitting.flows.reduced import rate_and_lasting_nearness
from socialfield.fitting.flows.sample import (
    Estimate,
    Sample,
    expected_moves,
    rates_by_process,
    sample_of,
)
from socialfield.plottable import Plottable
from socialfield.scenario.wording import quoted, unknown
from socialfield.tables.counts import Counts

if TYPE_CHECKING:  # these load the engine, which a plain fit does without
    from socialfield.fitting.flows.back_test import BackTest
    from socialfield.fitting.flows.forecast import Forecast, Society
_PROCESSES = ("spontaneous", "imitation", "avoidance")
MOST_STARTS = 200


@dataclass(frozen=True, eq=False)
class Fit(Plottable):
    """Get one from `socialfield.fit`. It is of one group of `counts`, or of all as one."""

    counts: Counts
    model: str
    loss: str
    _group: int = field(repr=False)
    _starts: int = field(repr=False)
    _sample: Sample = field(repr=False)
    _estimate: Estimate = field(repr=False)

    @property
    def regions(self) -> tuple[str, ...]:
        return self.counts.regions

    @property
    def periods(self) -> tuple[str, ...]:
        return self.counts.periods

    @property
    def group(self) -> str:
        return self.counts.groups[self._group]

    @property
    def utilities(self) -> Floats:
        """U as [period, region], with mean 0."""
        return read_only(self._estimate.utilities)

    @cached_property
    def margins(self) -> Floats:
        """U is within this of its true value, at 95 %. Infinite where the data set no bound."""
        pooled = (self.model, self.loss) == ("reduced", "poisson") and len(self.periods) > 1
        parts = (self._estimate, self._sample, LOSSES[self.loss], self.dispersion, pooled)
        return read_only(intervals.margins(*parts))

    @cached_property
    def dispersion(self) -> intervals.Dispersion:
        """How much more the counts scatter than independent moves would."""
        return intervals.dispersion_of(self._sample)

    @property
    def rate(self) -> Floats:
        """nu, the rate of spontaneous changes, by period."""
        return read_only(self._levels[0])

    @cached_property
    def distances(self) -> Floats:
        """The paper's D*. Infinite for a pair with no moves, and NaN for one with no counts."""
        with np.errstate(divide="ignore"):
            distances = 1 / self._levels[1]
        np.fill_diagonal(distances, 0)
        return read_only(distances)

    @property
    def interactions(self) -> dict[str, Floats]:
        """Of the full model: `utilities`, and `imitation` and `avoidance` [period, group met]."""
        *_, utilities, imitation, avoidance = self._estimate
        if utilities is None or imitation is None or avoidance is None:
            return {}
        nu = self.rate[:, None]
        return {"utilities": utilities, "imitation": nu * imitation, "avoidance": nu * avoidance}

    @cached_property
    def observed(self) -> Floats:
        """The moves as [period, origin, destination]. NaN marks a cell that was not used."""
        return read_only(np.where(self._sample.seen, self._sample.moves, np.nan))

    @cached_property
    def fitted(self) -> Floats:
        """The model's moves, in the same cells."""
        moves = expected_moves(self._estimate, self._sample)
        return read_only(np.where(self._sample.seen, moves, np.nan))

    @property
    def moves(self) -> float:
        """The total count used."""
        return float(self._sample.moves.sum())

    @property
    def correlation(self) -> float | None:
        """Of observed and fitted rates, or None if they do not vary."""
        return measures.correlation(self._rates(self.observed), self._rates(self.fitted))

    @property
    def deviance(self) -> float:
        """The Poisson deviance, whichever loss was minimised."""
        return measures.deviance(self.observed[self._sample.seen], self.fitted[self._sample.seen])

    @property
    def parameters(self) -> int:
        """How many are free."""
        return free_parameters(self.model, self._sample)

    @property
    def variance_shares(self) -> dict[str, float]:
        """Each process's share of the variance of the observed rates, and the unexplained rest."""
        terms = rates_by_process(self._estimate, self._sample.shares)
        parts = {
            name: term[self._sample.seen] for name, term in zip(_PROCESSES, terms, strict=False)
        }
        return measures.variance_shares(self._rates(self.observed), parts)

    @cached_property
    def map(self) -> Map:
        """The "psychical map" of the distances."""
        return psychical_map(self.distances)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the data cannot tell. `counts.notes` say how the tables were read."""
        return tuple(caveats(self.counts, self._sample, self.model, self.distances, self.margins))

    def field(self, order: Sequence[str] | None = None) -> Field:
        """For ordered choices, the empirical force, diffusion and social field."""
        self._need_population("A social field")
        return empirical_field(self.regions, self.counts.rates[self._group], order)

    def compare(self, progress: Progress | None = None) -> Comparison:
        """Score all three models, under this fit's loss, on held-out cells."""
        obstacle = why_not_full(self.counts, self._sample, kept=1 - 1 / FOLDS)
        return compare_models(self._sample, self.loss, obstacle, self._starts, progress)

    def forecast(self, periods: int = 20, what_if: Mapping[str, float] | None = None) -> "Forecast":
        """Hold the last period's parameters. `what_if` adds to the utilities of some regions."""
        return self.society.changed(what_if or {}).forecast(periods)

    def back_test(self) -> "BackTest":
        """Predict each period from the past, against "the same rates as last period"."""
        from socialfield.fitting.flows.back_test import back_test

        self._need_population("A back-test")
        return back_test(self.periods, self._sample, self._estimate, self.model, self.loss)

    @cached_property
    def society(self) -> "Society":
        """All that a forecast needs. Only in the full model does a group feel the others."""
        from socialfield.fitting.flows.forecast import society_of

        self._need_population("A forecast")
        met = range(len(self.counts.groups)) if self.model == "full" else [self._group]
        estimates = [
            self._estimate
            if a == self._group
            else estimate_by(self.model, self.loss, sample_of(self.counts, a), self._starts)
            for a in met
        ]
        start = self._sample.shares[-1, list(met)]
        return society_of(self.regions, met.index(self._group), estimates, start)

    @cached_property
    def _levels(self) -> tuple[Floats, Floats]:
        return rate_and_lasting_nearness(self._estimate.nearness)

    def _rates(self, moves: Floats) -> Floats:
        return (moves / self._sample.people[..., None])[self._sample.seen]

    def _need_population(self, what: str) -> None:
        if self.counts.population is None:
            raise DataError(f"{what} needs a population, or a diagonal of those who stayed.")


def fit(
    counts: Counts,
    *,
    model: str = "spontaneous",
    loss: str = "squares",
    group: str | None = None,
    starts: int = STARTS,
    progress: Progress | None = None,
) -> Fit:
    """Estimate utilities, distances and rates. Get `counts` from `socialfield.read_counts`.

    `model` is "spontaneous", "reduced" or "full", and `loss` the paper's "squares" or "poisson".
    Groups are pooled unless `group` names one. The full model takes the best of `starts` starts,
    and tells `progress` what share of them is done.
    """
    if not isinstance(counts, Counts):
        raise TypeError(
            f"fit needs Counts, not {type(counts).__name__}. Get them from socialfield.read_counts."
        )
    _check_known("model", model, MODELS)
    _check_known("loss", loss, LOSSES)
    if not (isinstance(starts, int) and 1 <= starts <= MOST_STARTS):
        raise DataError(f"starts must be from 1 to {MOST_STARTS}, not {quoted(starts)}.")
    if model == "full" and counts.population is None:
        raise DataError("The full model needs a population, or a diagonal of those who stayed.")
    if group is None:
        counts = counts.pooled()
        group = counts.groups[0]
    _check_known("group", group, counts.groups)
    index = counts.groups.index(group)
    sample = sample_of(counts, index)
    if not sample.moves.any():
        raise DataError("There is nothing to fit: no moves out of a region with a population.")
    estimate = estimate_by(model, loss, sample, starts, progress)
    return Fit(counts, model, loss, index, starts, sample, estimate)


def _check_known(key: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise DataError(unknown(key, name, known))
