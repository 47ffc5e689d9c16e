"""K, Q and V against the dense reference."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from socialfield import load, simulate
from tests import reference
from tests.mixtures import mixture


def assert_same(found, expected):
    assert_allclose(found, expected, rtol=1e-10, atol=1e-13 * abs(expected).max())


@pytest.mark.parametrize("points", [2, 3, 25])
@pytest.mark.parametrize("count", [1, 2, 6])
def test_force_diffusion_and_field(count, points):
    result = simulate(mixture(count, points))
    model = reference.Model(result.scenario)
    for frame, p in enumerate(result.P):
        rates = model.rates(p)
        assert_same(result.K[frame], model.force(rates))
        assert_same(result.Q[frame], model.diffusion(rates))
        assert_same(result.V[frame], model.field(rates))


def test_force_by_process():
    result = simulate(mixture(3))
    model = reference.Model(result.scenario)
    for process, rates in model.rates_by_process(result.P[4]).items():
        assert_same(result.K_by_process[process][4], model.force(rates))
    assert_same(sum(result.K_by_process.values()), result.K)


def test_force_by_source():
    result = simulate(mixture(3))
    model = reference.Model(result.scenario)
    for source, only in enumerate(np.eye(3)):
        rates = model.rates_by_process(result.P[4], met=only)
        expected = model.force(rates["imitation"] + rates["avoidance"])
        assert_same(result.K_by_source[source, 4], expected)
    assert_same(result.K_by_source.sum(axis=0) + result.K_by_process["spontaneous"], result.K)


def test_forces_follow_the_parameters_in_force_at_each_frame():
    plain = mixture(2)
    result = simulate(plain.with_values(changes=[{"at": 5, "set": {"R": 3, "x1": 0.9}}]))
    for frame, scenario in [(4, plain), (5, plain.with_values(R=3, x1=0.9))]:
        model = reference.Model(scenario)
        assert_same(result.K[frame], model.force(model.rates(result.P[frame])))


def test_the_valley_of_the_field_survives_a_wall_of_many_decades():
    result = simulate(load("one-sided-sympathy").with_values(L2=1, x2=0.9))
    K, V = result.K[0, 1], result.V[0, 1]
    assert V.max() > 1e40
    assert result.x[V.argmin()] == pytest.approx(0.9)
    assert_allclose(-np.diff(V), 0.5 * result.dx * (K[1:] + K[:-1]), rtol=1e-9)
