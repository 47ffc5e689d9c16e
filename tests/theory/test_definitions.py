"""The plain definitions: against the dense reference, exact results, and each other."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from socialfield import simulate
from socialfield.models.line.equations import rates_of
from socialfield.solvers.master_equation import master_problem
from socialfield.solvers.problem import solve
from socialfield.theory import boltzmann, fokker_planck, memory, social_field
from socialfield.theory.kernels import Kernel, exponential
from socialfield.theory.linearisation import linearise_boltzmann, linearise_fokker_planck
from socialfield.theory.rates import Rates, UtilityRates, readiness
from socialfield.theory.spaces import Lattice, positions
from tests import reference
from tests.mixtures import mixture

KERNELS = [exponential, lambda z: np.exp(-z * z / 2), lambda z: 1.0 * (z <= 1)]


def assert_same(found, expected):
    assert_allclose(found, expected, rtol=1e-10, atol=1e-13 * abs(expected).max())


def dense(rates):
    """The same rates in their general form."""
    R = readiness(np.log(rates.exp_u), rates.kernel.matrix)
    return Rates(rates.spontaneous[:, None, None] * R, R, rates.imitation, rates.avoidance)


@pytest.mark.parametrize("points", [2, 25, 250])
def test_both_equations_and_the_field_are_those_of_the_reference(points):
    scenario = mixture(3, points)
    rates, model = rates_of(scenario), reference.Model(scenario)
    p = np.exp(reference.log_start(scenario))
    w, (K, Q) = model.rates(p), social_field.force_and_diffusion(rates, p)
    assert_same(dense(rates).matrix(p), w)
    assert_same(boltzmann.exit_rates(rates, p), w.sum(axis=1))
    assert_same(boltzmann.rhs(rates, p), model.boltzmann(p))
    assert_allclose(fokker_planck.rhs(rates, p), model.fokker_planck(p), rtol=1e-8, atol=1e-12)
    assert_same(K[0], model.force(w))
    assert_same(Q[0, 0], model.diffusion(w))
    assert_same(social_field.field(K[0], rates.dx), model.field(w))


@pytest.mark.parametrize("k", KERNELS)
def test_with_any_utility_and_kernel_the_sums_are_gain_minus_loss(k):
    rng = np.random.default_rng(0)
    U, p = rng.random((2, 3, 15))
    rates = UtilityRates(
        np.exp(U), Kernel(Lattice(15), 0.2, k), rng.random(3), *rng.random((2, 3, 3))
    )
    expected = boltzmann.gain_minus_loss(dense(rates).matrix(p), p)
    assert_same(boltzmann.rhs(rates, p), expected)
    rightwards, leftwards = boltzmann.flows_across_cuts(rates, p)
    assert_same(leftwards - rightwards, expected.cumsum(axis=1)[:, :-1])


@pytest.mark.parametrize("k", KERNELS)
def test_spontaneous_change_in_a_double_well_ends_at_exp_2U(k):
    x, never = positions(20), np.zeros((1, 1))
    U = -((8 * (x - 0.3) * (x - 0.7)) ** 2)[None]
    rates = dense(UtilityRates(np.exp(U), Kernel(Lattice(20), 0.2, k), np.ones(1), never, never))
    end = solve(master_problem(np.full((1, 20), 0.05), [(0.0, rates)]), np.array([1e3])).frames[0]
    assert_allclose(end, np.exp(2 * U) / np.exp(2 * U).sum(), rtol=1e-6)


@pytest.mark.parametrize(
    ("linearise", "rhs"),
    [(linearise_boltzmann, boltzmann.rhs), (linearise_fokker_planck, fokker_planck.rhs)],
)
@pytest.mark.parametrize("k", KERNELS)
def test_the_jacobians_match_finite_differences(linearise, rhs, k):
    scenario = mixture(2, 9)
    rates = replace(rates_of(scenario), kernel=Kernel(Lattice(9), 0.3, k))
    p = np.exp(reference.log_start(scenario))
    nudges = 1e-6 * np.eye(p.size).reshape(-1, *p.shape)
    columns = [(rhs(rates, p + nudge) - rhs(rates, p - nudge)).ravel() / 2e-6 for nudge in nudges]
    assert_allclose(linearise(rates, p).jacobian, np.transpose(columns), rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize("equation", ["boltzmann", "fokker-planck"])
def test_the_stepper_for_memory_follows_the_definition(equation):
    result = simulate(mixture(2, 10, equation=equation, memory=0.7))
    rates, theory = (
        rates_of(result.scenario),
        boltzmann if equation == "boltzmann" else fokker_planck,
    )

    def rhs(_, state):
        return memory.exponential_rhs(
            lambda p: theory.rhs(rates, p), 0.7, state.reshape(2, 2, 10)
        ).ravel()

    start = np.append(result.P[0], np.zeros(20))
    exact = solve_ivp(rhs, (0, result.t[-1]), start, t_eval=result.t, rtol=1e-9, atol=1e-12).y[:20]
    assert reference.distance(result.P, exact.T.reshape(result.P.shape)) < 1e-4
