"""Starting distributions, and what becomes of their zeros and far tails."""

import pytest
from numpy.testing import assert_allclose

from socialfield import ScenarioError, simulate
from socialfield.models.line.equations import log_start
from socialfield.models.registry import from_mapping
from tests import reference

LEFT_ONLY = {"shape": "drawn", "values": [1, 1, 0, 0, 0]}


def alone(start, duration=1e4, points=96, **group):
    group = {"preferred": 0.9, "indifference": 4, "start": start} | group
    return from_mapping(
        {"range": 5, "sympathy": [[1]], "duration": duration, "points": points, "groups": [group]}
    )


def test_a_narrow_bell_keeps_its_far_tail():
    scenario = alone({"shape": "gaussian", "center": 0.1, "width": 0.005})
    assert log_start(scenario).min() < -16000
    assert_allclose(log_start(scenario), reference.log_start(scenario))


def test_imitation_regrows_a_tail_too_small_for_floating_point():
    result = simulate(alone({"shape": "gaussian", "center": 0.1, "width": 0.01}, duration=1e7))
    assert result.P[0, 0, result.x > 0.6].max() == 0
    assert result.x[result.P[-1, 0].argmax()] == pytest.approx(0.9)


def test_imitation_never_fills_an_empty_point():
    result = simulate(alone(LEFT_ONLY))
    assert not result.P[:, 0, result.P[0, 0] == 0].any()


def test_spontaneous_change_fills_empty_points():
    scenario = alone(LEFT_ONLY, duration=20, points=20, spontaneous=1e-6)
    result = simulate(scenario)
    assert result.P[-1, 0, result.P[0, 0] == 0].sum() > 0.9
    assert reference.distance(result.P, reference.frames(scenario, result.t)) < 1e-4


def test_a_drawing_that_misses_every_grid_point_is_refused():
    with pytest.raises(ScenarioError, match="group 1 is 0 at all 2 grid points"):
        simulate(alone({"shape": "drawn", "values": [0, 1, 0]}, points=2))
