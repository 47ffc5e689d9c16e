"""Stationary states and their stability agree with closed forms and the plain reference."""

import dataclasses
import math

import numpy as np
import pytest
from scipy.linalg import null_space

from socialfield import ScenarioError, SimulationError, load, simulate, stationary_state
from socialfield.models.line.equations import rates_of
from socialfield.models.line.frames import frames_at
from socialfield.models.line.steady_states.balance import linearise
from tests import reference

EQUATIONS = ["boltzmann", "fokker-planck"]
MIXED = load("polarization").with_values(
    points=12, imitation1=1, imitation2=0.5, spontaneous1=0.2, spontaneous2=0.1, s12=0.3, size2=2
)


def reference_slope(scenario):
    return getattr(reference.Model(scenario), scenario.equation.replace("-", "_"))


def reference_jacobian(scenario, P):
    slope = reference_slope(scenario)
    steps = 1e-7 * np.eye(P.size).reshape(-1, *P.shape)
    return np.transpose([(slope(P + step) - slope(P - step)).ravel() / 2e-7 for step in steps])


@pytest.mark.parametrize("equation", EQUATIONS)
def test_the_linearisation_is_that_of_the_reference(equation):
    scenario = MIXED.with_values(equation=equation)
    P = np.random.default_rng(0).dirichlet(np.full(12, 5), size=2)
    linear = linearise(rates_of(scenario), equation, P)
    assert linear.rhs == pytest.approx(reference_slope(scenario)(P).ravel(), abs=1e-13)
    assert linear.jacobian == pytest.approx(reference_jacobian(scenario, P), abs=1e-7)


@pytest.mark.parametrize("equation", EQUATIONS)
def test_a_mix_of_processes_rests_and_recovers_as_the_reference_does(equation):
    scenario = MIXED.with_values(equation=equation, L1=6, L2=8)
    state = stationary_state(scenario)
    assert reference.distance(state.P, reference.frames(scenario, np.array([1e6]))[0]) < 1e-7
    assert max(state.residual, abs(reference_slope(scenario)(state.P)).max()) < 1e-14
    keeping_sums = null_space(np.repeat(np.eye(2), 12, axis=1))
    rates = np.linalg.eigvals(keeping_sums.T @ reference_jacobian(scenario, state.P) @ keeping_sums)
    assert state.stability == "stable"
    assert state.growth_rate == pytest.approx(rates.real.max(), rel=1e-4)


def test_the_growth_rate_survives_rates_of_forty_orders_of_magnitude():
    lone = MIXED.with_values(
        groups=[{"preferred": 0.3, "indifference": 1, "imitation": 0, "spontaneous": 1}],
        sympathy=[[1]],
        points=48,
    )
    state = stationary_state(lone)
    times = np.array([10, 11]) / -state.growth_rate
    first, second = (reference.distance(P, state.P) for P in frames_at(lone, times, 1e-10))
    assert state.stability == "stable"
    assert first / second == pytest.approx(math.e, rel=1e-2)


@pytest.mark.parametrize(("part", "stability"), [(0.95, "unstable"), (1.05, "stable")])
def test_the_compromise_loses_its_stability_at_the_exact_boundary(part, stability):
    L = part * 9 / 2**0.5
    scenario = load("compromise").with_values(points=77, L1=L, L2=L)
    x = reference.positions(scenario)
    state = stationary_state(scenario, near=[np.exp(-(((x - 0.525) / 0.02) ** 2))] * 2)
    assert state.P @ x == pytest.approx(0.525)
    assert state.P.max(axis=1).tolist() == [1, 1]
    assert state.stability == stability
    # A tail at y gains from the peak at the rate e^(U(y) - U(x*)), and loses to it at the inverse.
    U = reference.utility(scenario)
    odds = np.exp(U - U[:, [38]]).T
    gains = odds[:, :, None] * np.ones(2) - 2 * np.eye(2) / odds[:, :, None]
    growth = np.linalg.eigvals(gains).real.max(axis=1) * np.exp(-abs(x - 0.525) / 0.1)
    assert state.growth_rate == pytest.approx(np.delete(growth, 38).max())


def test_like_groups_that_avoid_each_other_have_an_unstable_even_state():
    alike = {"preferred": 0.525, "indifference": 8, "avoidance": 1, "spontaneous": 0.01}
    scenario = MIXED.with_values(groups=[alike] * 2, sympathy=[[1, 0], [0, 1]], points=6)
    even = stationary_state(scenario, near=np.ones((2, 6)))
    assert even.P[0] == pytest.approx(even.P[1])
    assert abs(reference_slope(scenario)(even.P)).max() < 1e-14
    rates = np.linalg.eigvals(reference_jacobian(scenario, even.P))
    assert even.stability == "unstable"
    assert even.growth_rate == pytest.approx(rates.real.max(), rel=1e-4)


@pytest.mark.parametrize(
    "name", ["compromise", "trendsetters", "one-sided-dislike", "polarization"]
)
@pytest.mark.parametrize("equation", EQUATIONS)
def test_the_end_of_a_run_is_a_good_guess(name, equation):
    scenario = load(name).with_values(equation=equation, points=48)
    found = stationary_state(scenario, near=simulate(scenario).P[-1])
    assert reference.distance(found.P, stationary_state(scenario).P) < 1e-3


def test_stability_does_not_depend_on_how_slow_a_small_range_is():
    state = stationary_state(load("mutual-sympathy").with_values(R=0.1))
    assert state.stability == "stable"
    assert -1e-30 < state.growth_rate < 0


def test_mutual_dislike_and_standstill_are_neutral():
    for scenario in (load("polarization"), load("polarization").with_values(s12=1, s21=1)):
        state = stationary_state(scenario)
        assert (state.stability, state.growth_rate, state.residual) == ("neutral", 0, 0)


def test_stability_is_unknown_where_the_equation_has_no_derivative():
    state = stationary_state(load("polarization").with_values(equation="fokker-planck"))
    assert state.stability == "unknown"
    assert math.isnan(state.growth_rate)


def test_it_says_when_none_is_found(monkeypatch):
    frozen = load("mutual-sympathy").with_values(R=0.1, equation="fokker-planck")
    with pytest.raises(SimulationError, match="did not settle"):
        stationary_state(frozen)
    # Whether Newton's method gets there from so far away is down to rounding, so it is cut short.
    monkeypatch.setattr("socialfield.models.line.steady_states.stationary._MOST_STEPS", 1)
    with pytest.raises(SimulationError, match="No stationary state was found near"):
        stationary_state(frozen, near=simulate(frozen).P[-1])


@pytest.mark.parametrize(
    "near",
    [
        "flat",
        [[1, 2], [3]],
        np.ones(12),
        [[1] * 12, [0] * 12],
        np.full((2, 12), np.nan),
        -np.ones((2, 12)),
    ],
)
def test_a_bad_guess_is_refused(near):
    with pytest.raises(ScenarioError, match="near must"):
        stationary_state(MIXED, near)


def test_too_many_points_are_refused():
    with pytest.raises(ScenarioError, match="at most 2,000, not 2 x 1001"):
        stationary_state(MIXED.with_values(points=1001))


def test_the_state_is_frozen_and_the_guess_untouched():
    guess = np.ones((2, 12))
    state = stationary_state(MIXED, guess)
    assert (guess == 1).all()
    assert not state.P.flags.writeable
    with pytest.raises(dataclasses.FrozenInstanceError):
        state.residual = 0
