"""The exact boundaries agree with closed forms and with the limits that they separate."""

import numpy as np
import pytest

from socialfield import load
from socialfield.models.line.steady_states.boundaries import exact_boundaries
from socialfield.models.line.sweep import cell_of

MUTUAL, ONE_SIDED = load("mutual-sympathy"), load("trendsetters")
GAP = 9  # between the preferred positions of both, in the unit of L
L = np.linspace(3, 14, 12)
THREE = MUTUAL.with_values(
    groups=[{"preferred": x, "indifference": 6} for x in (0.3, 0.75, 0.4)], sympathy=[[1] * 3] * 3
)


def margins(scenario, across=("L1", L), up=("L2", L)):
    return dict(exact_boundaries(scenario, across, up))


def root(values, margin):
    (last,) = np.flatnonzero(np.diff(margin > 0))
    return values[last] + (values[1] - values[0]) * margin[last] / (margin[last] - margin[last + 1])


def test_equal_groups_compromise_from_the_gap_over_root_two():
    fine = np.linspace(5, 8, 61)
    margin = margins(MUTUAL, ("L1", fine), ("L2", fine))["compromise"]
    assert root(fine, margin.diagonal()) == pytest.approx(GAP / 2**0.5, rel=1e-4)


@pytest.mark.parametrize(("follower", "leader"), [(1, 2), (2, 1)])
def test_following_sets_in_where_the_share_says(follower, leader):
    scenario = MUTUAL.with_values(**{f"s{leader}{follower}": 0, f"s{follower}{leader}": 0.5})
    sizes, fine = np.array([1, 2, 6]), np.linspace(3, 16, 500)
    found = margins(scenario, (f"L{follower}", fine), (f"size{leader}", sizes))
    assert list(found) == ["majority follows", "all follow"]
    for margin, share in zip(found.values(), (0.5, 1), strict=True):
        expected = GAP / np.sqrt(np.log(1 + 0.5 * sizes / share))
        assert [root(fine, row) for row in margin] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("scenario", "across", "up"),
    [
        (MUTUAL.with_values(size1=3, s12=0.4, s22=0.7), ("L1", L), ("L2", L)),
        (MUTUAL, ("x1", np.linspace(0.05, 1, 20)), ("size2", np.linspace(0.2, 5, 7))),
        (MUTUAL, ("s21", np.linspace(0, 1, 6)), ("L1", L)),
        (THREE.with_values(size3=2), ("L1", L), ("L2", L)),
    ],
)
def test_the_margin_is_positive_where_the_limit_is_a_compromise(scenario, across, up):
    margin = margins(scenario, across, up)["compromise"]
    assert np.isfinite(margin).all()
    for row, column in np.argwhere(abs(margin) > 0.03):
        cell = scenario.with_values(**{across[0]: across[1][column], up[0]: up[1][row]})
        assert (cell_of(cell, long_time=True).regime == "compromise") == (margin[row, column] > 0)


def test_the_margin_stays_finite_at_the_limits_of_the_parameters():
    scenario = MUTUAL.with_values(x1=0.05, L2=1, s11=0)
    found = margins(scenario, ("L1", np.array([1, 50])), ("x2", np.array([0.05, 1])))
    assert all(np.isfinite(margin).all() for margin in found.values())


@pytest.mark.parametrize(
    "scenario",
    [
        MUTUAL.with_values(equation="fokker-planck"),
        MUTUAL.with_values(spontaneous1=0.01),
        MUTUAL.with_values(imitation2=0),
        MUTUAL.with_values(s12=0, s21=0),
        ONE_SIDED.with_values(avoidance2=1),
        THREE.with_values(s13=0.5),
        MUTUAL.with_values(changes=[{"at": 5, "set": {"spontaneous2": 1}}]),
        MUTUAL.with_values(
            groups=[
                {"preferred": x, "indifference": 5, "start": {"shape": "drawn", "values": [0, 1]}}
                for x in (0.3, 0.75)
            ]
        ),
    ],
)
def test_there_is_none_where_the_derivation_does_not_hold(scenario):
    assert margins(scenario) == {}


def test_a_boundary_must_hold_over_the_whole_window_and_cross_it():
    assert margins(MUTUAL.with_values(L2=7), up=("spontaneous1", np.array([0, 1]))) == {}
    assert list(margins(ONE_SIDED, across=("L1", np.array([5, 10])))) == ["majority follows"]


def test_a_timed_change_overrules_an_axis():
    changed = MUTUAL.with_values(changes=[{"at": 5, "set": {"L2": L[4]}}])
    assert (margins(changed)["compromise"] == margins(MUTUAL)["compromise"][4]).all()
