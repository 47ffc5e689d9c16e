"""Orders of convergence, in time and in the spacing of the grid."""

import numba
import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.line.equations import rates_of
from socialfield.models.line.frames import frames_at
from socialfield.solvers.compiled import bdf
from socialfield.solvers.compiled.boltzmann_rhs import log_rhs, new_flows, prepare_flows
from socialfield.solvers.compiled.dopri5 import STAGES, dopri5_step
from socialfield.solvers.compiled.rates import line_rates
from socialfield.solvers.compiled.schedule import CONSTANT
from tests import reference
from tests.mixtures import mixture


@numba.njit
def explicit_steps(rates, constant, y, h, count, flows, rows):
    prepare_flows(rates, flows)
    for _ in range(count):
        log_rhs(rates, y, flows, rows[0])
        dopri5_step(rates, constant, 0.0, y, h, rows[:STAGES], rows[-1], rows[-2], rows[-3], flows)
        y *= 0
        y += rows[-1]


@numba.njit
def record_exactly(past, order, h, value, guess, base):
    """Returns the error of the backward formula for dy/dt = -y, where `value` is the solution."""
    c = bdf.predict(past, order, h, guess, base)
    bdf.record(past, order, h, value, value - guess)
    return abs(base[0, 0] / (1 + c) - value[0, 0])


def test_the_explicit_method_has_order_five():
    scenario = mixture(2, points=8, duration=1)

    def solution(count):
        y, rows = reference.log_start(scenario), np.empty((STAGES + 3, 2, 8))
        explicit_steps(
            line_rates(rates_of(scenario)), CONSTANT, y, 1 / count, count, new_flows(2, 8), rows
        )
        return np.exp(y)

    exact = reference.frames(scenario, np.array([1.0]), tolerance=1e-13)[0]
    coarse, fine = (reference.distance(solution(count), exact) for count in (2, 4))
    assert 4.7 < np.log2(coarse / fine) < 6


@pytest.mark.parametrize("order", range(1, bdf.MAX_ORDER + 1))
def test_the_backward_formulas_keep_their_order_on_uneven_steps(order):
    def local_error(scale):
        past = bdf.new_stepper(1, 1)[0]
        past.ages[:] = scale * np.arange(len(past.ages))
        steps = scale * np.array([1, 1.3, 0.6, 0.9, 1.2, 0.5, 0.7, 1.0, 1.4, 1.1])
        for h, t in zip(steps, steps.cumsum() - steps.sum(), strict=True):
            error = record_exactly(past, order, h, np.exp([[-t]]), *np.empty((2, 1, 1)))
        return error

    assert np.log2(local_error(0.04) / local_error(0.02)) == pytest.approx(order + 1, abs=0.15)


@pytest.mark.parametrize("values", [{}, {"L1": 1.5}, {"equation": "fokker-planck"}])
def test_the_error_falls_with_the_tolerance(values):
    scenario = load("compromise").with_values(points=20, **values)
    times = np.linspace(0, 600, 41)
    exact = reference.frames(scenario, times, tolerance=1e-11)
    for tolerance in (1e-4, 1e-6, 1e-8):
        assert reference.distance(frames_at(scenario, times, tolerance), exact) < 50 * tolerance


@pytest.mark.parametrize("equation", ["boltzmann", "fokker-planck"])
def test_a_smooth_solution_away_from_the_ends_converges_with_the_square_of_the_spacing(equation):
    bell = {"shape": "gaussian", "center": 0.55, "width": 0.06}
    groups = [
        {"preferred": x, "indifference": 2, "avoidance": 1, "spontaneous": 1, "start": bell}
        for x in (0.48, 0.58)
    ]
    scenario = load("polarization").with_values(groups=groups, equation=equation)

    def variance(points):
        result = simulate(scenario.with_values(points=points, duration=5, frames=2))
        p = result.P[-1, 0]
        return p @ (result.x - p @ result.x) ** 2

    coarse, middle, fine = (variance(points) for points in (48, 95, 189))
    assert np.log2((coarse - middle) / (middle - fine)) > 1.7
