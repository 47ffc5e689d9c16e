"""The Boltzmann-like equation for any `Rates` on a few behaviours, as a problem to solve."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import LSODA

from socialfield.arrays import Floats
from socialfield.theory.boltzmann import gain_minus_loss
from socialfield.theory.rates import Rates

from .problem import Problem
from .scipy_ode import Method, Rhs, ode_problem

_MOST_EVALUATIONS, _MOST_WORK = 60_000, 2e9  # the work is evaluations x entries of w
_ADVICE = "Shorten the duration, or lower the rates or the differences of the utilities."


def master_problem(
    start: Floats,
    segments: Sequence[tuple[float, Rates]],
    spontaneous: Callable[[float], Floats] | None = None,
    pairs: Callable[[float], Floats] | None = None,
) -> Problem[Rates, Floats]:
    """`spontaneous` and `pairs` give further rates at a time: the paper's w_a and w_ab."""

    def rhs_of(rates: Rates) -> Rhs:
        def rhs(t: float, p: Floats) -> Floats:
            p = np.maximum(p, 0.0)  # a share lost in the tolerance must not regrow below zero
            w = rates.matrix(p)
            if spontaneous:
                w = w + spontaneous(t)
            if pairs:
                w = w + np.einsum("abXYxy,by->aXx", pairs(t), p)
            return gain_minus_loss(w, p)

        return rhs

    budget = min(_MOST_EVALUATIONS, _MOST_WORK / (start.size * start.shape[1]))
    # Imitation regrows a tiny share exponentially, so the control of the error is relative.
    return ode_problem(start, segments, rhs_of, Method(LSODA, 1e-9, 1e-140, budget, _ADVICE))
