"""Seeded runs from all over the ranges of the sliders."""

import numpy as np
import pytest

from benchmarks.baseline import dense_frames
from benchmarks.sampling import corner_scenarios, slider_scenario
from socialfield import load, simulate
from socialfield.models.line.frames import TOLERANCE, frames_at
from socialfield.scenario.quantities import DURATION
from tests import reference


def assert_sound(result):
    assert result.P.min() >= 0
    assert abs(result.P.sum(axis=2) - 1).max() < 1e-9
    assert np.isfinite([result.K, result.Q, result.V]).all()
    assert result.Q.min() >= 0
    assert not result.V.min(axis=2).any()


@pytest.mark.parametrize("seed", range(60))
def test_any_slider_position_is_sound_and_has_converged(seed):
    result = simulate(slider_scenario(seed, at_ends=(0.1, 0.3, 0.9)[seed % 3]))
    assert_sound(result)
    closer = frames_at(result.scenario, result.t, TOLERANCE / 30)
    assert reference.distance(result.P, closer) < 1e-3


@pytest.mark.parametrize("seed", range(100, 120))
def test_slider_positions_against_the_reference(seed):
    scenario = slider_scenario(seed, points=8, frames=41)
    result = simulate(scenario)
    if min(group.indifference for group in scenario.groups) < 3:
        exact = dense_frames(scenario, rtol=1e-8, atol=1e-100)  # these need the analytic Jacobian
    else:
        in_logs = reference.log_start(scenario).min() > -30
        exact = reference.frames(scenario, result.t, in_logs=in_logs, tolerance=1e-7)
    assert reference.distance(result.P, exact) < 1e-3


def test_the_corners_are_sound():
    for scenario in corner_scenarios():
        assert_sound(simulate(scenario.with_values(frames=21)))


@pytest.mark.parametrize("seed", range(30))
def test_the_fokker_planck_form_is_sound(seed):
    assert_sound(simulate(slider_scenario(seed, equation="fokker-planck")))


@pytest.mark.parametrize("duration", [DURATION.low, DURATION.high])
@pytest.mark.parametrize("seed", range(6))
def test_the_shortest_and_the_longest_duration(seed, duration):
    assert_sound(simulate(slider_scenario(seed, duration=duration)))


def test_the_highest_rates_for_the_longest_time():
    highest = {f"{name}{a}": 1000 for name in ("imitation", "avoidance", "size") for a in (1, 2)}
    scenario = load("compromise").with_values(s12=0.5, duration=DURATION.high, **highest)
    assert_sound(simulate(scenario))


@pytest.mark.parametrize("seed", range(6))
def test_mirroring_the_scale_mirrors_the_run(seed):
    data = slider_scenario(seed).model_dump()["groups"]
    plain = [group | {"start": {"shape": "uniform"}} for group in data]
    mirrored = [group | {"preferred": max(1.05 - group["preferred"], 0.05)} for group in plain]
    first, second = (simulate(slider_scenario(seed, groups=g)).P for g in (plain, mirrored))
    assert reference.distance(first, second[:, :, ::-1]) < 1e-4
