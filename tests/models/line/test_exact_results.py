"""States of rest that are known in closed form. docs/model.md states them."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from socialfield import load, simulate
from tests import reference
from tests.mixtures import mixture

GAP = 9  # between the presets' preferred positions, in steps of 0.05


def at_rest(scenario, **values):
    return simulate(scenario.with_values(duration=1e9, frames=2, **values))


def normalised(weights):
    return weights / weights.sum(axis=-1, keepdims=True)


def liking(scenario):
    return np.exp(2 * reference.utility(scenario))


@pytest.mark.parametrize("reach", [1, 3, 20])
def test_imitation_comes_to_rest_on_the_liked_times_the_liking(reach):
    result = at_rest(mixture(3, without=("avoidance", "spontaneous")), R=reach)
    scenario, P = result.scenario, result.P[-1]
    liked = np.array(scenario.sympathy) * [group.size for group in scenario.groups] @ P
    assert reference.distance(P, normalised(liked * liking(scenario))) < 1e-6


def test_the_rest_under_imitation_does_not_depend_on_the_range():
    near, far = (at_rest(load("mutual-sympathy"), R=reach).P[-1] for reach in (1, 10))
    assert reference.distance(near, far) < 1e-6


@pytest.mark.parametrize("indifference", [4, 6, 8.587, 10, 11.5])
def test_the_share_that_follows_under_one_sided_sympathy(indifference):
    result = at_rest(load("one-sided-sympathy"), L1=indifference, R=3, points=20)
    expected = min(1, 1 / np.expm1((GAP / indifference) ** 2))
    assert result.P[-1, 0, result.P[-1, 1].argmax()] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("side", [0.95, 1.05])
@pytest.mark.parametrize(
    "boundary", [(2, 10.43), (3, 9.90), (4, 9.08), (5, 7.96), (6, 6.75), (GAP / 2**0.5,) * 2]
)
def test_the_compromise_transition(boundary, side):
    L1, L2 = side * np.array(boundary)
    result = at_rest(load("compromise"), L1=L1, L2=L2)
    compromise = np.average([0.30, 0.75], weights=[L1**-2, L2**-2])
    elsewhere = result.P[-1][:, abs(result.x - compromise) < 0.015].sum(axis=1).min() < 0.999
    assert elsewhere == (side < 1)


def test_one_sided_dislike_divides_by_the_disliked():
    result = at_rest(load("one-sided-dislike"))
    snobs, crowd = result.P[-1]
    assert reference.distance(snobs, normalised(liking(result.scenario)[0] / crowd)) < 1e-9


def test_mutual_dislike_ends_without_overlap():
    assert at_rest(load("polarization")).P[-1].min(axis=0).sum() < 1e-6


@pytest.mark.parametrize("indifference", [1, 5, 50])
def test_spontaneous_change_comes_to_rest_on_the_liking(indifference):
    result = at_rest(mixture(2, without=("imitation", "avoidance")), L1=indifference)
    assert reference.distance(result.P[-1], normalised(liking(result.scenario))) < 1e-9


@pytest.mark.parametrize("without", [(), ("avoidance",), ("imitation",)])
def test_the_papers_stationary_solution_of_the_fokker_planck_form(without):
    scenario = mixture(2, 96, without, equation="fokker-planck", duration=1e4)
    result = simulate(scenario)
    K, Q = result.K[-1], result.Q[-1]
    formula = np.exp(2 * cumulative_trapezoid(K / Q, result.x, initial=0)) / Q
    assert reference.distance(result.P[-1], normalised(formula)) < 1e-5
