"""Rates on the line that vary in time, as polynomials that steppers can evaluate quickly.

Compiled code cannot call a formula or a Python function. So the terms of the rates are fitted in
pieces, each halved until its polynomials are right. No step passes over a piece, so no step passes
over a pulse.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from socialfield.arrays import Booleans, Floats
from socialfield.errors import SimulationError
from socialfield.solvers.allowance import allowed, postscript
from socialfield.theory.line import Form, Terms, rates_from
from socialfield.theory.rates import UtilityRates

DEGREE = 6
_OVERHANG = 0.25  # the part of the next piece that a step may enter, which spares it a short step

# Chebyshev's points, a hair inside the piece, so that a jump at its end does not count.
_NODES = -np.cos(np.linspace(0, np.pi, DEGREE + 1)) * (1 - 1e-7)
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_NODES, DEGREE)).T
_TO_TAIL = np.linalg.inv(chebyshev.chebvander(_NODES, DEGREE))[-2:].T
_TOLERANCE = 1e-4  # for the last two Chebyshev coefficients; the error is far smaller
_NO_WEIGHT = -400.0  # a kernel's logarithm, below which no utility can make a jump matter
_SHORTEST = 1e-13  # of the time: a jump is located so closely
_MOST_VALUES, _BATCH_VALUES = 1.2e7, 1e6
_MOST_WORK = 1e10, 4e8  # in the library, and on the server
_STAIRS, _FAR = 150, 5.0
_MOST_SUSPECTS = 256  # bounds that stay too wide in more pieces than this are no pulse


def is_rough(samples: Floats, tolerance: float = _TOLERANCE) -> Booleans:
    """For samples as [any, piece, node], the pieces that a polynomial does not fit."""
    tail, middle = abs(samples @ _TO_TAIL), samples[..., DEGREE // 2]
    misfit = tail[..., 0] + tail[..., 1] > tolerance * (1 + abs(middle) / 20)
    return np.asarray(misfit.any(axis=0))


@dataclass(frozen=True)
class Schedule:
    """Within a piece, the flat `Terms` are a polynomial in a time that runs from -1 to 1."""

    form: Form
    knots: Floats
    coefficients: Floats  # [piece, power, term]

    def rates_at(self, t: float) -> UtilityRates:
        """The rates at a time of the run."""
        k = self._piece_at(t)
        place = 2 * (t - self.knots[k]) / (self.knots[k + 1] - self.knots[k]) - 1
        flat = place ** np.arange(DEGREE + 1) @ self.coefficients[k]
        return rates_from(self.form, Terms.of_flat(self.form, flat))

    @property
    def horizons(self) -> Floats:
        """For each piece, the latest time that a step from there may reach."""
        return np.append(self.knots[1:-1] + _OVERHANG * np.diff(self.knots)[1:], np.inf)

    def time_left(self, t: float) -> float:
        """Until the next knot. Within rounding, `t` is past a knot."""
        return float(self.knots[self._piece_at(t * (1 + 1e-14)) + 1] - t)

    def _piece_at(self, t: float) -> int:
        return int(self.knots[1:-1].searchsorted(t, "right"))


class FittingBudget:
    """The work that all schedules of one run may take, counted in operations on numbers."""

    def __init__(self) -> None:
        self._left = allowed(*_MOST_WORK)

    def spend(self, work: float, t: float) -> None:
        """Raise `SimulationError` if that much is not left for rates at the time `t`."""
        self._left -= work
        if self._left < 0:
            raise SimulationError(
                f"The rates near t = {t:.3g} could not be followed within the work that one run "
                "may take. Use fewer ramps, or shorter formulas that vary more slowly, or fewer "
                f"grid points.{postscript()}"
            )


def fit_schedule(
    form: Form,
    terms_at: Callable[[Floats], Terms],
    knots: Floats,
    is_suspect: Callable[[Floats], Booleans],
) -> Schedule:
    """Refine the first `knots`. `is_suspect` marks pieces [piece, node] that may hide something."""
    size = (DEGREE + 1) * form.size
    waiting, starts, fitted = np.column_stack([knots[:-1], knots[1:]]), [], []
    count = len(waiting)
    while len(waiting):
        if count * size > _MOST_VALUES:
            raise SimulationError(
                f"The rates change too often to follow between t = {knots[0]:.3g} and "
                f"{knots[-1]:.3g}. Let the utility vary more slowly, or shorten the duration, or "
                "use fewer grid points."
            )
        halves = []
        for pieces in np.array_split(
            waiting, min(math.ceil(len(waiting) * size / _BATCH_VALUES), len(waiting))
        ):
            left, right = pieces.T
            t = left[:, None] + np.outer(right - left, (_NODES + 1) / 2)
            terms = terms_at(t.ravel())
            samples = terms.flat().reshape(-1, *t.shape)
            split = _is_misfit(samples, terms)
            if len(waiting) <= _MOST_SUSPECTS:
                split = split | is_suspect(t)
            split &= right - left > _SHORTEST * knots[-1]
            starts.append(left[~split])
            fitted.append((samples[:, ~split] @ _TO_POWERS).transpose(1, 2, 0))
            middle = (left + right)[split] / 2
            halves += [
                np.column_stack(it) for it in ((left[split], middle), (middle, right[split]))
            ]
            count += len(middle)
        waiting = np.concatenate(halves)
    order = np.argsort(begins := np.concatenate(starts))
    coefficients = np.ascontiguousarray(np.concatenate(fitted)[order])
    return Schedule(form, np.append(begins[order], knots[-1]), coefficients)


def _is_misfit(samples: Floats, terms: Terms) -> Booleans:
    # A well that glides along is a mere parabola in time, but a pulse at each point it passes.
    U = terms.interaction_utility
    wells = np.exp(2 * (U - U.max(axis=1, keepdims=True))).reshape(-1, *samples.shape[1:])
    return is_rough(np.maximum(samples, _NO_WEIGHT)) | is_rough(wells, 0.05)


def rates_at(rates: UtilityRates | Schedule, t: float) -> UtilityRates:
    """For a stepper that takes either."""
    return rates.rates_at(t) if isinstance(rates, Schedule) else rates


Timeline = list[tuple[float, UtilityRates | Schedule]]
"""The rates of each segment, with its begin."""


def in_pieces(timeline: Timeline) -> Timeline:
    """A segment for each piece of a schedule, for a stepper whose steps cannot be limited."""
    return [
        (start, rates)
        for begin, rates in timeline
        for start in (rates.knots[:-1].tolist() if isinstance(rates, Schedule) else [begin])
    ]


def in_stairs(timeline: Timeline) -> list[tuple[float, UtilityRates]]:
    """Short segments of constant rates in place of a schedule, each as at its middle.

    That is close enough for individuals, whose noise is far larger.
    """
    found = []
    for begin, rates in timeline:
        if not isinstance(rates, Schedule):
            found.append((begin, rates))
            continue
        # Each piece gets its share by length, and by how far its terms move.
        moves = abs(rates.coefficients[:, 1:]).sum(axis=1).clip(max=_FAR).max(axis=1)
        lengths = np.diff(rates.knots)
        shares = lengths / lengths.sum() + moves / (moves.sum() + _FAR)
        counts = np.ceil(_STAIRS / len(timeline) * shares + moves).astype(int)
        for start, length, count in zip(rates.knots, lengths, counts, strict=False):
            edges = start + length * np.arange(count) / count
            found += [(edge, rates.rates_at(edge + length / count / 2)) for edge in edges.tolist()]
    return found
