"""Intervals that allow for overdispersion.

Of a pair's n moves, n p are expected one way. Their variance is taken as phi m + tau^2 m^2, with
m = n p (1 - p): chance, inflated by people who move together, and a misfit that grows with the
flow. Both factors come from the residuals, and a sandwich carries that variance to the utilities.
"""

from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.fitting.flows.models import POISSON, Loss, fit_spontaneous, laplacian, log_odds_at
from socialfield.fitting.flows.sample import (
    Estimate,
    Sample,
    components,
    differences,
    expected_moves,
)

LEVEL = 0.95
_RIDGE = 1e-10
_UNKNOWN_SPREAD = 1e3  # given to each direction in which the loss is flat
_WIDEST_MARGIN = 10.0  # a factor of e^20 in the ratio of two flows says nothing
_ASSUMED_MISFIT = 0.25
_CHI_SQUARED = {1: 3.84, 2: 5.99, 3: 7.81}  # at 95 %, by the degrees of freedom
_MANY = 200  # degrees of freedom, from which the series for t is right to ten digits


class Dispersion(NamedTuple):
    """phi and tau, and the degrees of freedom from which they come. Poisson counts have 1 and 0.

    With no degrees of freedom, they are assumed.
    """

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
    least = _least_inflation(moves)
    if (freedom := round(float((1 - leverage[used]).sum()))) < 1:
        return Dispersion(1.0, 0.0, 0)
    if least and _is_better_assumed(miss[used], m[used], freedom):
        return Dispersion(1.0, _ASSUMED_MISFIT, 0)
    inflation, square = _variance_factors(miss[used] ** 2, np.stack(expected, -1)[used], least)
    return Dispersion(inflation, square**0.5, freedom)


def _is_better_assumed(miss: Floats, m: Floats, freedom: int) -> bool:
    """Few residuals give Student's t up to 12.7, which would hide even 18 moves against 2.

    A usual misfit serves better, if Pearson's test finds no more and the intervals get narrower.
    """
    if (miss**2 / m).sum() >= _CHI_SQUARED.get(freedom, 0):
        return False
    widening = t_quantile((1 + LEVEL) / 2, freedom) / t_quantile((1 + LEVEL) / 2, np.inf)
    return bool(1 + _ASSUMED_MISFIT**2 * m.mean() < widening**2)


class _Sandwich(NamedTuple):
    """The covariance of a fit's parameters is inverse @ meat @ inverse.T, by period."""

    inverse: Floats
    meat: Floats
    ridge: Floats

    @classmethod
    def of(cls, bread: Floats, meat: Floats) -> Self:
        return cls(_inverse(bread), meat, _ridge(bread))

    def variances(self, rows: Floats, periods: slice = slice(None)) -> Floats:
        """Of the linear combinations of parameters that give these `rows` of the inverse."""
        flat = _UNKNOWN_SPREAD * rows * self.ridge[periods, None]
        sloping = np.maximum(((rows @ self.meat[periods]) * rows).sum(axis=2), 0)
        variances: Floats = sloping + (flat**2).sum(axis=2)
        return variances


class Precision(NamedTuple):
    """How well the utilities are known. `labels` are the strongly connected components."""

    sandwiches: tuple[_Sandwich, ...]  # the widest counts
    labels: Integers
    quantile: float

    def margins(self) -> Floats:
        """Half the width of each utility's interval, or infinity where the data do not bound it."""
        main = self.labels == 0
        size = main.sum(axis=1, keepdims=True)
        margins = self._around(main / size, slice(None))
        return np.where(main & (size > 1) & (margins < _WIDEST_MARGIN), margins, np.inf)

    def margins_from(self, region: int) -> Floats:
        """The same for each utility's difference from this region's, in the last period."""
        labels = self.labels[-1]
        (margins,) = self._around(1.0 * (np.arange(len(labels)) == region)[None], slice(-1, None))
        return np.where(labels == labels[region], margins, np.inf)

    def _around(self, weights: Floats, periods: slice) -> Floats:
        variances = []
        for each in self.sandwiches:
            rows = each.inverse[periods, : weights.shape[1]]
            variances.append(each.variances(rows - weights[:, None] @ rows, periods))
        margins: Floats = self.quantile * np.sqrt(np.max(variances, axis=0))
        return margins


class _Directions(NamedTuple):
    """By pair: the miss of one flow, m = n p (1 - p), and the variance of the log odds."""

    miss: Floats
    m: Floats
    noise: Floats
    weights: Floats  # of the log odds in the loss
    curvature: Callable[[Floats], Floats]  # in the parameters, for such weights

    def sandwich(self, noise: Floats) -> _Sandwich:
        return _Sandwich.of(self.curvature(self.weights), self.curvature(self.weights**2 * noise))


def _directions(
    estimate: Estimate, sample: Sample, loss: Loss, dispersion: Dispersion
) -> _Directions:
    moves = _within_components(sample.paired)
    curvature: Callable[[Floats], Floats]
    if estimate.meetings is None:
        z, curvature = _log_odds(estimate, sample), lambda weights: laplacian(4 * weights)
    else:
        odds = log_odds_at(estimate.utilities, estimate.meetings, sample)
        z, curvature = odds.z, odds.curvature
    _, miss, m = POISSON.of_direction(moves, z)
    weights = loss.of_direction((moves + moves.mT) / (1 + np.exp(-z)), z).curvature
    noise = dispersion.inflation / np.where(m > 0, m, np.inf) + dispersion.misfit**2
    return _Directions(miss, m, noise, weights, curvature)


def precision_of(
    estimate: Estimate, sample: Sample, loss: Loss, dispersion: Dispersion, pooled: bool
) -> Precision:
    """If the periods were `pooled`, the size of a flow informs too, and brings its own noise."""
    directions = _directions(estimate, sample, loss, dispersion)
    sandwiches = [directions.sandwich(directions.noise)]
    if pooled:
        mean = np.nan_to_num(expected_moves(estimate, sample)) * sample.seen
        scatter = dispersion.inflation * mean + (dispersion.misfit * mean) ** 2 / 2
        sandwiches += [_Sandwich.of(laplacian(mean + mean.mT), laplacian(scatter + scatter.mT))]
    quantile = t_quantile((1 + LEVEL) / 2, dispersion.freedom or np.inf)
    return Precision(tuple(sandwiches), components(sample.paired), quantile)


def rate_margins(estimate: Estimate, sample: Sample, loss: Loss, dispersion: Dispersion) -> Floats:
    """For the full model's rates of imitation and then of avoidance, as [period, rate].

    `dispersion` takes what meetings explain for misfit, so it is scaled to this fit's residuals.
    """
    periods, groups, regions = sample.shares.shape
    miss, m, noise, *_ = directions = _directions(estimate, sample, loss, dispersion)
    used = np.triu(m > 0) & (noise > 0)
    if (freedom := int(used.sum()) - 2 * periods * (regions - 1 + groups)) < 1:
        return np.full((periods, 2 * groups), np.inf)
    scale = ((miss[used] / m[used]) ** 2 / noise[used]).sum() / freedom
    chance = _least_inflation(sample.moves) / np.where(m > 0, m, np.inf)
    sandwich = directions.sandwich(np.maximum(scale * noise, chance))
    errors = regions * np.sqrt(sandwich.variances(sandwich.inverse[:, 2 * regions :]))
    margins: Floats = t_quantile((1 + LEVEL) / 2, freedom) * errors
    return margins


def _least_inflation(moves: Floats) -> float:
    """Whole counts scatter at least as Poisson's. Fractions may be in any unit."""
    return float((moves == moves.round()).all())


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
