"""The Boltzmann-like equation for any `Rates` on a few behaviours, as a problem to solve."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import LSODA

from socialfield.arrays import Floats
from socialfield.theory.boltzmann import gain_minus_loss, rhs_by_products
from socialfield.theory.linearisation import linearise_choices
from socialfield.theory.rates import Rates

from .problem import Problem, Progress, Task, out_of_budget
from .scipy_ode import Method, integrate

SMALLEST_SHARE = 1e-130  # imitation regrows a tiny share, so errors are relative down to here

# Work is counted in evaluations on a few choices. These are the sizes that add one more.
_MOST_WORK = 150_000
_ENTRIES, _PRODUCTS, _JACOBIAN_ENTRIES, _FACTORS = 2_000, 12_000, 2_000, 1.5e6
_FEW = 40  # choices; up to here forming w costs little, and it keeps each group's sum exactly
_ADVICE = (
    "Shorten the duration, lower the rates or the differences of the utilities, or use fewer "
    "choices, groups or timed changes."
)


def master_problem(
    start: Floats,
    segments: Sequence[tuple[float, Any]],
    spontaneous: Callable[[float], Floats] | None = None,
    pairs: Callable[[float], Floats] | None = None,
    rates_of: Callable[[Any], Rates] = lambda rates: rates,
) -> Problem[Any, Floats]:
    """`spontaneous` and `pairs` give further rates at a time: the paper's w_a and w_ab.

    Segments hold their `Rates`, or what `rates_of` makes them from when their turn comes.
    """
    entries = start.size * start.shape[1]

    def by_matrix(rates: Rates, t: float, p: Floats) -> Floats:
        w = rates.matrix(p)
        if spontaneous:
            w = w + spontaneous(t)
        if pairs:
            w = w + np.einsum("abXYxy,by->aXx", pairs(t), p)
        return gain_minus_loss(w, p)

    def step(parameters: Any, state: Floats, task: Task) -> Progress[Floats]:
        rates = rates_of(parameters)
        is_plain = rates.is_fixed and not (spontaneous or pairs)
        is_large = is_plain and start.shape[1] > _FEW
        cost = 1 + entries / (_PRODUCTS if is_large else _ENTRIES)

        def rhs(t: float, p: Floats) -> Floats:
            p = np.maximum(p, 0.0)  # a share lost in the tolerance must not regrow below zero
            return rhs_by_products(rates, p) if is_large else by_matrix(rates, t, p)

        def jacobian(_: float, p: Floats) -> Floats:
            return linearise_choices(rates, np.maximum(p, 0.0)).jacobian

        # Differences would take an evaluation for each unknown.
        jacobian_cost = (
            3 * len(start) + start.size**2 / _JACOBIAN_ENTRIES + start.size**3 / _FACTORS
        )
        task = task._replace(budget=task.budget / cost)
        method = Method(LSODA, 1e-9, 1e-10 * SMALLEST_SHARE, task.budget)
        p, reached, work = integrate(
            method, rhs, state, task, jacobian if is_plain else None, jacobian_cost / cost
        )
        return Progress(p, reached, cost * work + entries / _ENTRIES)

    return Problem(start, start, segments, step, _MOST_WORK, partial(out_of_budget, _ADVICE))
