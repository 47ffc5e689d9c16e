"""From counts to a fitted model."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from socialfield.arrays import Floats, Integers, read_only
from socialfield.errors import DataError
from socialfield.figures.notebook import Plottable, notebook_figure
from socialfield.fitting import measures
from socialfield.fitting.descent import Progress
from socialfield.fitting.flows import caveats, comparison, models, uncertainty
from socialfield.fitting.flows.comparison import BackTest, Comparison
from socialfield.fitting.flows.field import Field, empirical_field
from socialfield.fitting.flows.forecast import Forecast, Society, society_of
from socialfield.fitting.flows.processes import Processes, processes_of
from socialfield.fitting.flows.psychical_map import Map, psychical_map
from socialfield.fitting.flows.ranking import Ranking, rank
from socialfield.fitting.flows.runaway import Runaway, runaway_of
from socialfield.fitting.flows.sample import (
    Estimate,
    Sample,
    expected_moves,
    open_ends,
    rates_by_process,
    sample_of,
)
from socialfield.optional import imported, labels
from socialfield.tables.counts import Counts
from socialfield.theory.rates import PROCESSES
from socialfield.wording import quoted, unknown

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

MOST_STARTS = 200


@dataclass(frozen=True, eq=False)
class Fit(Plottable):
    """The model as fitted to one group of `counts`, or to all as one. Get it from `fit`.

    All but the estimate is worked out when first asked for. In a notebook it shows its figure.

    Examples
    --------
    >>> import socialfield
    >>> moves, people = [[0, 120, 30], [80, 0, 45], [10, 25, 0]], [4000, 9000, 2000]
    >>> counts = socialfield.Counts(["Hills", "Town", "Coast"], ["2020"], moves, people)
    >>> found = socialfield.fit(counts)
    >>> found.regions[found.utilities[0].argmax()], found.moves
    ('Town', 310.0)
    >>> found.forecast(30, what_if={"Hills": 0.5}).P.shape
    (31, 3)
    >>> found.field(["Coast", "Town", "Hills"]).V.argmin(axis=1)
    array([1])
    """

    counts: Counts
    model: str
    loss: str
    _group: int = field(repr=False)
    _pooled: bool = field(repr=False)  # whether several groups were added up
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

    @property
    def noun(self) -> str:
        """What sentences call one of the regions."""
        return self.counts.noun

    @cached_property
    def margins(self) -> Floats:
        """U is within this of its true value, at 95 %. Infinite where the data set no bound."""
        return read_only(self._precision.margins())

    @cached_property
    def ranking(self) -> Ranking:
        """Who may have the `highest` and the `lowest` utility, at 95 %, and a `verdict`."""
        # U belongs to spontaneous changes, and can trade places with the utilities in meetings.
        precision = self._precision if self.processes.separable else None
        parts = (self.utilities, self._sample, precision, self.dispersion)
        return rank(self.regions, self.periods, *parts, bool(self._runaway.spoiled[-1].any()))

    @property
    def needs_poisson(self) -> bool:
        """Whether least squares ran away, or lost intervals that `loss="poisson"` would give."""
        return bool(self._runaway.spoiled.any())

    @property
    def open_ends(self) -> Integers:
        """As [period, region]: 1 for a utility with no upper bound, -1 for one with no lower."""
        return open_ends(self._sample)

    @cached_property
    def dispersion(self) -> uncertainty.Dispersion:
        """How much more the counts scatter than independent moves would."""
        return uncertainty.dispersion_of(self._sample)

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
        if not self._estimate.meetings:
            return {}
        (utilities, imitation, avoidance), nu = self._estimate.meetings, self.rate[:, None]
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
        return models.free_parameters(self.model, self._sample)

    @property
    def variance_shares(self) -> dict[str, float]:
        """Each process's share of the variance of the observed rates, and the unexplained rest."""
        terms = rates_by_process(self._estimate, self._sample.shares)
        parts = {name: w[self._sample.seen] for name, w in zip(PROCESSES, terms, strict=False)}
        return measures.variance_shares(self._rates(self.observed), parts)

    @cached_property
    def processes(self) -> Processes:
        """The `shares` of the variance as far as the data tell the full model's processes apart."""
        if not (meetings := self._estimate.meetings):
            return Processes(self.variance_shares, True, True, "")
        parts = (self._estimate, self._sample, models.LOSSES[self.loss], self.dispersion)
        obstacle = caveats.why_not_full(self.counts, self._sample) or caveats.POOLED * self._pooled
        margins = uncertainty.rate_margins(*parts)
        return processes_of(self.variance_shares, meetings, margins, obstacle)

    @cached_property
    def map(self) -> Map:
        """The "psychical map" of the distances."""
        return psychical_map(self.distances)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the data cannot tell. `counts.notes` say how the tables were read."""
        loose = np.isinf(self.margins) & ~self._runaway.spoiled
        return (
            *caveats.on_loss(self.counts, self._runaway),
            *caveats.on_counts(self.counts, self._sample, self.distances, loose),
            *caveats.on_agreement(
                self._sample, self.parameters, self.dispersion.freedom, self.margins
            ),
            *filter(None, [self.processes.verdict]),
        )

    def field(self, order: Sequence[str] | None = None) -> Field:
        """The empirical force, diffusion and social field, for regions that form a scale.

        Parameters
        ----------
        order : sequence of str, optional
            All regions, in order. By default `counts.order`, or else by the numbers that begin
            their names, or as listed.

        Returns
        -------
        Field
            `choices` in that order, and `K`, `Q` and `V` as [period, choice].

        Raises
        ------
        DataError
            If there is no population, `order` does not name each region once, or a list of people
            needs one.
        """
        self._need_population("A social field")
        return empirical_field(self.counts, self._group, order)

    def compare(self, progress: Progress | None = None) -> Comparison:
        """Score the three models on held-out cells, under this fit's loss.

        Parameters
        ----------
        progress : callable, optional
            Is called with the share of the work that is done.

        Returns
        -------
        Comparison
            The `scores`, a `verdict`, and `imitation_helps`: True, or None if the data cannot tell.
            No table can show that imitation is absent.

        Raises
        ------
        DataError
            Unless there are four regions or more, with moves both ways.
        """
        if len(self.regions) < 4:
            raise DataError(f"Comparing models needs at least four {self.noun}s.")
        obstacle = caveats.why_not_full(self.counts, self._sample, kept=1 - 1 / comparison.FOLDS)
        return comparison.compare_models(
            self._sample, self.loss, obstacle, self._pooled, self._starts, progress
        )

    def forecast(self, periods: int = 20, what_if: Mapping[str, float] | None = None) -> Forecast:
        """Run the model forward from the start of the last period, with that period's parameters.

        Parameters
        ----------
        periods : int
            How many, from 1 to 1,000.
        what_if : mapping, optional
            For some regions an amount from -3 to 3 to add to the utility.

        Returns
        -------
        Forecast
            The times `t`, and the shares `P` as [time, region].

        Raises
        ------
        DataError
            If there is no population, or an argument is out of range or names no region.
        """
        return self.society.changed(what_if or {}).forecast(periods)

    def back_test(self) -> BackTest:
        """Predict each of the last 25 periods from those before it.

        Returns
        -------
        BackTest
            The errors of the `model` and of the `same_rates` as last period, and a `verdict`.

        Raises
        ------
        DataError
            If there is no population, or no two periods in a row have counts of one pair.
        """
        self._need_population("A back-test")
        return self._back_test

    def figure(self) -> "Figure":
        """Plot the utilities with their intervals, or over time if there are several periods.

        Returns
        -------
        plotly.graph_objects.Figure
            A new figure, to show, change or save.
        """
        # Imported here, since the examples load pydantic, which a plain fit does without.
        from socialfield.fitting.examples import EXAMPLES
        from socialfield.fitting.figures.utilities import utilities_figure

        credits = {example.credit for example in EXAMPLES.values()}
        details = f"people move towards a higher one. From the {self.model} model."
        details = " ".join([details, *(note for note in self.counts.notes if note in credits)])
        return notebook_figure(utilities_figure(self), "Utilities", details)

    def to_dataframe(self, table: str = "utilities") -> "DataFrame":
        """Make a tidy table of the estimates.

        Parameters
        ----------
        table : {"utilities", "moves"}
            "utilities" has a row for each `period` and `region`: the `utility`, the ends `low` and
            `high` of its 95 % interval, and the period's `rate`. "moves" has one for each `period`,
            `origin` and other `destination`: the `observed` and `fitted` moves, those per head of
            the origin as `observed_rate` and `fitted_rate`, and the `distance`.

        Returns
        -------
        pandas.DataFrame
            Names are categorical, in the order of the counts. NaN marks a cell that was not used,
            and the rates of moves where there is no population.

        Raises
        ------
        DataError
            If there is no such table.
        ImportError
            If pandas is not installed.

        Examples
        --------
        >>> import socialfield
        >>> counts = socialfield.Counts(["No", "Yes"], ["May"], [[0, 40], [10, 0]], [100, 100])
        >>> socialfield.fit(counts).to_dataframe()[["region", "utility"]].round(2)
          region  utility
        0     No    -0.35
        1    Yes     0.35
        """
        _check_known("table", table, ("utilities", "moves"))
        pandas, U = imported("pandas", "to_dataframe"), self.utilities
        if table == "utilities":
            t, x = np.indices(U.shape).reshape(2, -1)
            places = {"region": x}
            values = {"utility": U, "low": U - self.margins, "high": U + self.margins}
            values = {name: it[t, x] for name, it in values.items()} | {"rate": self.rate[t]}
        else:
            t, x, y = np.nonzero(np.ones(self.observed.shape) - np.eye(len(self.regions)))
            places = {"origin": x, "destination": y}
            values = {"observed": self.observed[t, x, y], "fitted": self.fitted[t, x, y]}
            values |= {f"{name}_rate": it / self.at_risk[t, x] for name, it in values.items()}
            values["distance"] = self.distances[x, y]
        names = {name: labels(self.regions, codes) for name, codes in places.items()}
        return pandas.DataFrame({"period": labels(self.periods, t)} | names | values)

    @property
    def at_risk(self) -> Floats:
        """The people as [period, origin]. NaN where there are none, or they are not known."""
        if self.counts.population is None:
            return np.full(self.utilities.shape, np.nan)
        people = self.counts.population[self._group]
        return np.where(people > 0, people, np.nan)

    @cached_property
    def society(self) -> Society:
        """All that a forecast needs. Only in the full model does a group feel the others."""
        self._need_population("A forecast")
        met = range(len(self.counts.groups)) if self.model == "full" else [self._group]
        estimates = [
            self._estimate
            if a == self._group
            else models.estimate_by(self.model, self.loss, sample_of(self.counts, a), self._starts)
            for a in met
        ]
        start = self._sample.shares[-1, list(met)]
        spoiled = bool(self._runaway.spoiled[-1].any())
        caveat = caveats.on_forecast(self.regions, self._sample, self.margins, spoiled)
        society = society_of(self.regions, met.index(self._group), estimates, start)
        return replace(society, noun=self.noun, caveat=caveat)

    @cached_property
    def _back_test(self) -> BackTest:
        parts = (self._sample, self._estimate, self.model, self.loss)
        return comparison.back_test(self.periods, *parts)

    @cached_property
    def _precision(self) -> uncertainty.Precision:
        shared = (self.model, self.loss) == ("reduced", "poisson") and len(self.periods) > 1
        parts = (self._estimate, self._sample, models.LOSSES[self.loss], self.dispersion, shared)
        return uncertainty.precision_of(*parts)

    @cached_property
    def _runaway(self) -> Runaway:
        return runaway_of(self.model, self.loss, self._sample, self.margins, self.dispersion)

    @cached_property
    def _levels(self) -> tuple[Floats, Floats]:
        return models.rate_and_mean_kernel(self._estimate.kernel)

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
    starts: int = models.STARTS,
    progress: Progress | None = None,
) -> Fit:
    """Estimate utilities, distances and rates from counts of moves (section 5 of the paper).

    Parameters
    ----------
    counts : Counts
        From `read_counts`, or made from arrays.
    model : {"spontaneous", "reduced", "full"}
        "reduced" has one set of distances for all periods; "full" adds imitation and avoidance.
    loss : {"squares", "poisson"}
        The paper's error function, or the Poisson deviance.
    group : str, optional
        The group to fit. By default all are pooled.
    starts : int
        From how many starting points to fit the full model, at most 200.
    progress : callable, optional
        Is called with the share of those starts that is done.

    Returns
    -------
    Fit

    Raises
    ------
    DataError
        If an argument is unknown or out of range, nobody moves, or "full" lacks a population.
    TypeError
        If `counts` is not a `Counts`.

    Examples
    --------
    >>> import socialfield
    >>> counts = socialfield.Counts(["No", "Yes"], ["May"], [[0, 40], [10, 0]], [100, 100])
    >>> socialfield.fit(counts, loss="poisson").utilities.round(2)
    array([[-0.35,  0.35]])
    """
    if not isinstance(counts, Counts):
        raise TypeError(
            f"fit needs Counts, not {type(counts).__name__}. Get them from socialfield.read_counts."
        )
    _check_known("model", model, models.MODELS)
    _check_known("loss", loss, models.LOSSES)
    if not (isinstance(starts, int) and 1 <= starts <= MOST_STARTS):
        raise DataError(f"starts must be from 1 to {MOST_STARTS}, not {quoted(starts)}.")
    if model == "full" and counts.population is None:
        raise DataError("The full model needs a population, or a diagonal of those who stayed.")
    pooled = group is None and len(counts.groups) > 1
    if group is None:
        counts = counts.pooled()
        group = counts.groups[0]
    _check_known("group", group, counts.groups)
    index = counts.groups.index(group)
    sample = sample_of(counts, index)
    if not sample.moves.any():
        raise DataError(f"There is nothing to fit: no {counts.noun} with people in it has moves.")
    estimate = models.estimate_by(model, loss, sample, starts, progress)
    return Fit(counts, model, loss, index, pooled, starts, sample, estimate)


def _check_known(key: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise DataError(unknown(key, name, known))
