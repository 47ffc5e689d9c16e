"""What the data cannot tell: intervals that allow for overdispersion, and caveats in words.

Of a pair's n moves, n p are expected one way. Their variance is taken as phi m + tau^2 m^2, with
m = n p (1 - p): chance, inflated by people who move together, and a misfit that grows with the
flow. Both factors come from the residuals, and a sandwich carries that variance to the utilities.
"""

from collections.abc import Callable, Iterator, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.fitting.flows.models import POISSON, Loss, fit_spontaneous, laplacian, log_odds_at
from socialfield.fitting.flows.sample import (
    Estimate,
    Sample,
    components,
    differences,
    expected_moves,
)
from socialfield.tables.counts import Counts

_NAMED = 5
LEVEL = 0.95
_RIDGE = 1e-10
_UNKNOWN_SPREAD = 1e3  # given to each direction in which the loss is flat
_WIDEST_MARGIN = 10.0  # a factor of e^20 in the ratio of two flows says nothing
_MANY = 200  # degrees of freedom, from which the series for t is right to ten digits


class Dispersion(NamedTuple):
    """phi and tau, and the degrees of freedom from which they come. Poisson counts have 1 and 0."""

    inflation: float
    misfit: float
    freedom: int


def dispersion_of(sample: Sample) -> Dispersion:
    """From the residuals of the spontaneous Poisson fit, corrected for their leverage."""
    moves = _within_components(sample.paired)
    z = _log_odds(fit_spontaneous(sample, POISSON), sample)
    _, miss, m = POISSON.of_direction(moves, z)
    inverse = _inverse(laplacian(m))
    inverse -= inverse.mean(axis=2, keepdims=True)
    leverage = m * _of_differences(inverse)
    used = np.triu(m > 0) & (leverage < 0.999)
    expected = [
        v * (1 - 2 * leverage) + m * m * _of_differences(inverse.mT @ laplacian(v) @ inverse)
        for v in (m, m * m)
    ]
    least = 1.0 if (moves == moves.round()).all() else 0.0  # fractions may be in any unit
    if (freedom := round(float((1 - leverage[used]).sum()))) < 1:
        return Dispersion(1.0, 0.0, 0)
    inflation, square = _variance_factors(miss[used] ** 2, np.stack(expected, -1)[used], least)
    return Dispersion(inflation, square**0.5, freedom)


def margins(
    estimate: Estimate, sample: Sample, loss: Loss, dispersion: Dispersion, pooled: bool
) -> Floats:
    """Half the width of each utility's interval, or infinity where the data do not bound it.

    If the periods were `pooled`, the size of a flow informs too, and brings its own noise.
    """
    moves = _within_components(sample.paired)
    main = components(moves) == 0
    curvature: Callable[[Floats], Floats]
    if estimate.meetings is None:
        z, curvature = _log_odds(estimate, sample), lambda weights: laplacian(4 * weights)
    else:
        odds = log_odds_at(estimate.utilities, estimate.meetings, sample)
        z, curvature = odds.z, odds.curvature
    m = POISSON.of_direction(moves, z).curvature
    weights = loss.of_direction((moves + moves.mT) / (1 + np.exp(-z)), z).curvature
    noise = dispersion.inflation / np.where(m > 0, m, np.inf) + dispersion.misfit**2  # of z
    variance = _sandwich(curvature(weights), curvature(weights * weights * noise), main)
    if pooled:
        mean = np.nan_to_num(expected_moves(estimate, sample)) * sample.seen
        scatter = dispersion.inflation * mean + (dispersion.misfit * mean) ** 2 / 2
        by_size = _sandwich(laplacian(mean + mean.mT), laplacian(scatter + scatter.mT), main)
        variance = np.maximum(variance, by_size)
    margin = t_quantile((1 + LEVEL) / 2, dispersion.freedom or np.inf) * np.sqrt(variance)
    compared = main & (main.sum(axis=1, keepdims=True) > 1)
    return np.where(compared & (margin < _WIDEST_MARGIN), margin, np.inf)


def _sandwich(bread: Floats, meat: Floats, main: Booleans) -> Floats:
    """The variance of each utility's difference from the mean of the `main` ones."""
    rows = _inverse(bread)[:, : main.shape[1]]
    rows -= (main / main.sum(axis=1, keepdims=True))[:, None] @ rows
    flat = _UNKNOWN_SPREAD * rows * _ridge(bread)[:, None]
    variance: Floats = np.maximum(((rows @ meat) * rows).sum(axis=2), 0) + (flat**2).sum(axis=2)
    return variance


def _within_components(moves: Floats) -> Floats:
    labels = components(moves)
    inside: Floats = moves * (labels[:, None] == labels[:, :, None])
    return inside


def _log_odds(estimate: Estimate, sample: Sample) -> Floats:
    return differences(2 * estimate.utilities - np.log(sample.people))


def _ridge(matrix: Floats) -> Floats:
    diagonal = np.diagonal(matrix, axis1=1, axis2=2)
    return np.where(diagonal > 0, _RIDGE * diagonal, 1.0)


def _inverse(matrix: Floats) -> Floats:
    ridged = matrix + _ridge(matrix)[:, None] * np.eye(matrix.shape[1])
    return np.linalg.inv(ridged).astype(np.float64, copy=False)


def _of_differences(covariance: Floats) -> Floats:
    """The variance of u_i - u_j, as [period, i, j]."""
    own = np.diagonal(covariance, axis1=1, axis2=2)
    return own[:, None] + own[:, :, None] - covariance - covariance.mT


def _variance_factors(squares: Floats, expected: Floats, least: float) -> tuple[float, float]:
    """Fit `expected @ factors` to the squares, weighted by their own variance, within bounds."""
    expected = np.maximum(expected, 1e-300)
    sampling, misfit = expected.T
    factors = np.array([max(least, squares.sum() / sampling.sum()), 0.0])
    for _ in range(12):
        if not factors.any():
            break
        mean = expected @ factors
        # The second term is the kurtosis of small counts.
        weights = 1 / (mean * (2 * mean + factors[0] ** 2))
        scaled = expected * np.sqrt(weights)[:, None]
        sizes = np.linalg.norm(scaled, axis=0)
        factors = np.linalg.lstsq(scaled / sizes, squares * np.sqrt(weights))[0] / sizes
        if factors[0] < least:
            rest = np.average((squares - least * sampling) / misfit, weights=weights * misfit**2)
            factors = np.array([least, rest])
        if factors[1] < 0:
            alone = np.average(squares / sampling, weights=weights * sampling**2)
            factors = np.array([max(least, alone), 0.0])
    return float(factors[0]), float(factors[1])


def t_quantile(probability: float, freedom: float) -> float:
    """Student's t. Fisher's series spares large tables the 0.1 s that SciPy's takes to load."""
    if freedom < _MANY:
        from scipy.special import stdtrit

        return float(stdtrit(freedom, probability))
    z = NormalDist().inv_cdf(probability)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / freedom**power for power, term in enumerate(terms))


def caveats(
    counts: Counts, sample: Sample, model: str, distances: Floats, widths: Floats
) -> Iterator[str]:
    """Sentences, the gravest first."""
    regions = counts.regions
    apart = components(sample.paired) > 0
    if apart.any():
        yield (
            f"The data do not identify the utility of {_whom_and_when(counts, apart)}: no chain of "
            "moves leads both there from the other regions and back. Such a utility is set by "
            "convention, and has no interval."
        )
    if (loose := np.isinf(widths) & ~apart & ~apart.all(axis=1, keepdims=True)).any():
        yield f"The data hardly bound the utility of {_whom_and_when(counts, loose)}."
    if (closed := np.triu(np.isinf(distances))).any():
        yield f"No moves either way, so no finite distance, for {_pairs(regions, closed)}."
    if (unknown := np.triu(np.isnan(distances))).any():
        yield f"No counts either way, so no distance, for {_pairs(regions, unknown)}."
    if missing := int((~sample.seen).sum()) - sample.people.size:
        yield (
            f"Cells left out, because the count is missing or the origin has no population: "
            f"{missing:,} of {missing + int(sample.seen.sum()):,}."
        )
    yield from _on_population(counts, sample)
    if model == "full":
        yield why_not_full(counts, sample) or (
            "The full model fits noise readily: compare the models on held-out cells before you "
            "trust its rates. No data can tell imitation from avoidance where only one acts."
        )


def why_not_full(counts: Counts, sample: Sample, kept: float = 1.0) -> str:
    """Empty if the full model has fewer unknowns than the `kept` part of the pairs tells."""
    if counts.population is None:
        return "The full model needs a population."
    periods, groups, regions = sample.shares.shape
    pairs = int((sample.seen & sample.seen.mT).sum()) // (2 * periods)
    if (unknowns := 2 * (regions - 1 + groups)) < kept * pairs:
        return ""
    return (
        f"The full model has {unknowns} unknowns a period beside the distances, and {pairs} pairs "
        "of regions are too few to identify them."
    )


def _on_population(counts: Counts, sample: Sample) -> Iterator[str]:
    if counts.population is None:
        yield (
            "With no population, rates are plain counts. A utility then measures net attraction "
            "alone, and is 0 where arrivals and departures balance. It lacks half the logarithm of "
            "the region's size, and distances include the sizes."
        )
    elif (emptied := sample.moves.sum(axis=2) > sample.people * (1 + 1e-9)).any():
        yield (
            f"More people leave than live in {_whom_and_when(counts, emptied)}. If the population "
            "is in thousands, the rate is a thousand times too high, and the rest is right."
        )


def _listed(names: Sequence[str], count: int) -> str:
    more = f" and {count - _NAMED:,} more" if count > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more


def _whom_and_when(counts: Counts, marked: Booleans) -> str:
    regions = [counts.regions[k] for k in np.flatnonzero(marked.any(axis=0))]
    periods = [counts.periods[t] for t in np.flatnonzero(marked.any(axis=1))]
    when = "" if len(periods) == len(marked) else f" in {_listed(periods, len(periods))}"
    return _listed(regions, len(regions)) + when


def _pairs(regions: Sequence[str], marked: Booleans) -> str:
    first = [f"{regions[i]} \u2013 {regions[j]}" for i, j in np.argwhere(marked)[:_NAMED]]
    count = int(marked.sum())
    return f"{count:,} pair{'s' * (count > 1)}: {_listed(first, count)}"
