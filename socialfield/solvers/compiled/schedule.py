"""`solvers.schedule` for compiled steppers: it moves their rates to a time, in place."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats, Integers

from ..schedule import Schedule
from .elementary import exp, log
from .jit import compiled, inlined
from .linear_algebra import total
from .rates import ARRIVING_ALONE, LEAVING_ALONE, WEIGHTS, LineRates, is_general


class Pieces(NamedTuple):
    """The fields are those of `Schedule`. There are no knots if the rates are constant."""

    knots: Floats  # from the segment's begin
    horizons: Floats
    coefficients: Floats
    terms: Floats  # workspace
    broadcasters: Integers
    has_two_utilities: bool


CONSTANT = Pieces(
    np.empty(0), np.full(1, np.inf), np.empty((0, 0, 0)), np.empty(0), np.empty(0, np.int64), False
)


def pieces_of(schedule: Schedule) -> Pieces:
    """For one stepper, since it holds workspace."""
    form, knots = schedule.form, schedule.knots - schedule.knots[0]
    broadcasters = np.array(form.broadcasters, np.int64)
    return Pieces(
        knots,
        schedule.horizons - schedule.knots[0],
        schedule.coefficients,
        np.empty(form.size),
        broadcasters,
        form.has_two_utilities,
    )


@inlined
def varies(pieces: Pieces) -> bool:
    """Whether the rates depend on the time."""
    return len(pieces.knots) > 0


@compiled
def longest_step(pieces: Pieces, t: float) -> float:
    """How far it is from `t` to its horizon."""
    step: float = pieces.horizons[_piece_at(pieces.knots, t)] - t
    return step


@compiled
def move_to(pieces: Pieces, t: float, rates: LineRates) -> None:
    """As `Schedule.rates_at`."""
    knots, terms, k = pieces.knots, pieces.terms, _piece_at(pieces.knots, t)
    place, powers = 2 * (t - knots[k]) / (knots[k + 1] - knots[k]) - 1, pieces.coefficients[k]
    for m in range(len(terms)):
        terms[m] = 0.0
    for power in range(len(powers) - 1, -1, -1):
        for m in range(len(terms)):
            terms[m] = terms[m] * place + powers[power, m]
    groups, points = rates.exp_u.shape
    block, general = groups * points, rates.general
    of_groups = terms[3 * block :]
    for a in range(groups):
        alone, meeting = terms[a * points :], terms[block + a * points :]
        log_kernel, spontaneous = terms[2 * block + a * points :], max(of_groups[a], 0.0)
        _exponentials(meeting[:points], 1.0, rates.exp_u[a], rates.exp_minus_u[a])
        if pieces.has_two_utilities:
            arriving, leaving = general[ARRIVING_ALONE, a], general[LEAVING_ALONE, a]
            _exponentials(alone[:points], spontaneous, arriving, leaving)
        else:
            rates.spontaneous[a] = spontaneous
        if is_general(rates):
            for d in range(1, points):
                general[WEIGHTS, a, d] = exp(log_kernel[d])
        else:
            rates.decay[a] = exp(log_kernel[1])
        for b in range(groups):
            rates.imitation[a, b] = max(of_groups[groups * (1 + a) + b], 0.0)
            rates.avoidance[a, b] = max(of_groups[groups * (1 + groups + a) + b], 0.0)


@compiled
def broadcast(pieces: Pieces, rates: LineRates, in_logs: bool, state: Floats) -> None:
    """As `UtilityRates.with_broadcasts`, in place, for p or log p."""
    for a in pieces.broadcasters:
        row = state[a]
        for j in range(len(row)):
            row[j] = rates.exp_u[a, j] * rates.exp_u[a, j]
        scale = 1 / total(row)
        for j in range(len(row)):
            row[j] = log(scale * row[j]) if in_logs else scale * row[j]


@compiled
def _exponentials(U: Floats, factor: float, exp_u: Floats, exp_minus_u: Floats) -> None:
    top = U[0]
    for j in range(len(U)):
        top = max(top, U[j])
    for j in range(len(U)):
        value = exp(U[j] - top)
        exp_u[j], exp_minus_u[j] = factor * value, 1 / value


@compiled
def _piece_at(knots: Floats, t: float) -> int:
    low, high = 0, len(knots) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if knots[middle] <= t else (low, middle)
    return low
