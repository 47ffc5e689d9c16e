"""Whether shares on labelled choices are at rest, and whether rounding has moved them."""

from collections.abc import Callable

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.solvers.master_equation import SMALLEST_SHARE
from socialfield.theory.boltzmann import gain_minus_loss
from socialfield.theory.linearisation import linearise_choices
from socialfield.theory.rates import Rates

_ARRIVED = 0.005  # a share
_NEUTRAL = 1e-12  # a rate, as a part of a group's turnover
_NOISE = 1e-6
_LEVEL = 1e-8  # a relative difference that the stepper's own errors can make
_LEAD = 0.01


def is_at_rest(rates: Rates, p: Floats) -> bool:
    """Whether a steady state is close by, and the shares are not on their way from it.

    A step of Newton's method tells how far it is, however slowly the shares move.
    """
    rhs, exit_rates, jacobian = linearise_choices(rates, p)
    shares, count = p.ravel(), p.shape[1]
    turnover = np.repeat((exit_rates.reshape(p.shape) * p).sum(axis=1), count)
    # Without the shift, choices that are equally good would make the matrix singular.
    matrix, pushes = -jacobian, rhs.copy()
    matrix[np.diag_indices(p.size)] += _NEUTRAL * turnover + np.finfo(float).tiny
    # The equations of a group add up to 0, so one of them makes way for its sum.
    fullest = p.argmax(axis=1) + count * np.arange(len(p))
    matrix[fullest], pushes[fullest] = np.repeat(np.eye(len(p)), count, axis=1), 0.0
    held = (shares > SMALLEST_SHARE) | (rhs > SMALLEST_SHARE)
    matrix, pushes, shares, rhs = matrix[held][:, held], pushes[held], shares[held], rhs[held]
    # Each share is its own unit, so that a thin tail is solved for as well as the rest.
    units = np.maximum(shares, SMALLEST_SHARE)
    matrix *= units
    scale = np.maximum(np.abs(matrix).max(axis=1), np.finfo(float).tiny)
    try:
        way = units * np.linalg.solve(matrix / scale[:, None], pushes / scale)
    except np.linalg.LinAlgError:
        return not rhs.any()
    tail_grows = ((rhs > 0) & (way < -0.5 * shares)).any()
    departs = np.abs(way).max() > _NOISE and (way * rhs / units).sum() < 0
    return bool(np.abs(way).max() < _ARRIVED and not tail_grows and not departs)


def broken_tie(
    rates: Callable[[], Rates], before: Floats, after: Floats, end: Floats
) -> tuple[int, int] | None:
    """Two choices that only rounding can have parted between `before` and `after`.

    In every group they were level, and so were their rates of change. One leads at the `end`.
    """
    for first in dict.fromkeys(end.argmax(axis=1).tolist()):
        tied = _level(before, first, before) & ~_level(after, first, after)
        tied &= (np.abs(end - end[:, [first]]) > _LEAD).any(axis=0)
        if tied.any():
            w = rates().matrix(before)
            tied &= _level(gain_minus_loss(w, before), first, w.sum(axis=1) * before)
        if tied.any():
            return first, int(tied.argmax())
    return None


def lost_lead(rates: Rates, start: Floats, end: Floats) -> tuple[int, int] | None:
    """Two choices that have become level, although under these rates the least lead would grow."""
    first = int(end[0].argmax())
    if not (tied := _level(end, first, end) & ~_level(start, first, start)).any():
        return None
    second = int(tied.argmax())
    response = linearise_choices(rates, end).jacobian.reshape(2 * end.shape)[:, first]
    growth = np.linalg.eigvals(response[:, :, first] - response[:, :, second]).real.max()
    return (first, second) if growth > _LEVEL * np.abs(response).max() else None


def _level(values: Floats, first: int, scale: Floats) -> Booleans:
    differs = np.abs(values - values[:, [first]]) > _LEVEL * scale[:, [first]]
    return np.asarray(~differs.any(axis=0))
