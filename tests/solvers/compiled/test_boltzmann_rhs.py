"""The compiled right-hand side, and Newton's matrix against finite differences."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose

from socialfield.models.line.equations import rates_of
from socialfield.solvers.compiled import boltzmann_rhs, jacobian
from socialfield.solvers.compiled.rates import line_rates
from tests import reference
from tests.mixtures import mixture

PROCESS_MIXES = [(), ("avoidance",), ("avoidance", "spontaneous"), ("imitation", "spontaneous")]


@numba.njit
def evaluate(rates, y, flows, parts, slope):
    boltzmann_rhs.prepare_flows(rates, flows)
    boltzmann_rhs.log_rhs(rates, y, flows, slope)
    boltzmann_rhs.split_inflow(rates, y, flows, parts.log_inflow, parts.shares)


@numba.njit
def solve(rates, flows, parts, elimination, values):
    jacobian.couple_groups(rates, flows, parts)
    jacobian.couple_points(rates, flows, parts, elimination)
    jacobian.solve(rates.decay, parts.blocks, elimination, values)


def evaluated(scenario, y):
    flows, parts = boltzmann_rhs.new_flows(*y.shape), jacobian.new_linearisation(*y.shape)
    slope = np.empty_like(y)
    evaluate(line_rates(rates_of(scenario)), y, flows, parts, slope)
    return flows, parts, slope


@pytest.mark.parametrize("without", PROCESS_MIXES)
@pytest.mark.parametrize("count", [1, 2, 5])
def test_the_slope_is_gain_minus_loss(count, without):
    scenario = mixture(count, without=without)
    y = reference.log_start(scenario)
    model = reference.Model(scenario)
    expected = model.boltzmann(np.exp(y)) / np.exp(y)
    assert_allclose(evaluated(scenario, y)[2], expected, rtol=1e-11, atol=1e-13)
    assert_allclose(model.boltzmann_of_log(y), expected, rtol=1e-11, atol=1e-13)


def test_the_inflow_is_known_far_below_the_range_of_floating_point():
    scenario = mixture(2, without=("avoidance", "spontaneous"))
    y = reference.log_start(scenario)
    y[:, 3] = -5000, -9000
    flows, parts, _ = evaluated(scenario, y)
    imitated = reference.Model(scenario).imitation[1, 0] * flows.pull[1, 3]
    assert parts.log_inflow[1, 3] == pytest.approx(np.log(imitated) - 5000, abs=1e-10)


@pytest.mark.parametrize("without", PROCESS_MIXES)
@pytest.mark.parametrize("count", [1, 2, 6])
def test_newtons_matrix_matches_finite_differences(count, without):
    scenario = mixture(count, points=9, without=without)
    y, c = reference.log_start(scenario), 0.7
    slope = reference.Model(scenario).boltzmann_of_log
    nudges = 1e-5 * np.eye(y.size).reshape(-1, *y.shape)
    J = np.array([(slope(y + nudge) - slope(y - nudge)).ravel() / 2e-5 for nudge in nudges]).T

    flows, parts, _ = evaluated(scenario, y)
    renewal = c * np.exp(parts.log_inflow - y)
    parts.by_own[:], parts.by_inflow[:] = c / (1 + renewal), renewal / (1 + renewal)
    right_side = np.random.default_rng(0).normal(size=y.shape)
    found, rates = right_side / (1 + renewal), line_rates(rates_of(scenario))
    solve(rates, flows, parts, jacobian.new_elimination(rates), found)

    expected = np.linalg.solve(np.eye(y.size) - c * J, right_side.ravel())
    assert_allclose(found.ravel(), expected, rtol=1e-6, atol=1e-7)
