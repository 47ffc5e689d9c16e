"""Every frame against the dense reference."""

import numpy as np
import pytest

from benchmarks.baseline import dense_frames
from socialfield import load, simulate
from socialfield.formats.presets import PRESETS
from tests import reference
from tests.mixtures import mixture

EQUATIONS = ["boltzmann", "fokker-planck"]


def error(scenario, **how):
    result = simulate(scenario)
    return reference.distance(result.P, reference.frames(scenario, result.t, **how))


def starting(scenario, *starts):
    groups = scenario.model_dump()["groups"]
    changed = [group | {"start": start} for group, start in zip(groups, starts, strict=True)]
    return scenario.with_values(groups=changed)


def bell(center, width):
    return {"shape": "gaussian", "center": center, "width": width}


@pytest.mark.parametrize("equation", EQUATIONS)
@pytest.mark.parametrize("name", PRESETS)
def test_presets(name, equation):
    assert (
        error(
            load(name).with_values(equation=equation),
            in_logs=equation == "boltzmann",
            tolerance=1e-7,
        )
        < 1e-4
    )


@pytest.mark.parametrize("equation", EQUATIONS)
@pytest.mark.parametrize(("count", "points"), [(1, 2), (2, 3), (3, 24), (6, 12)])
def test_all_processes_at_once(count, points, equation):
    assert error(mixture(count, points, equation=equation, duration=100, frames=41)) < 1e-4


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("one-sided-sympathy", {"L1": 1, "L2": 1}),
        ("compromise", {"L1": 1, "x1": 0.05, "R": 20}),
        ("compromise", {"L1": 1.5, "L2": 1, "x2": 1, "spontaneous1": 0.1}),
        ("mutual-sympathy", {"R": 0.1, "duration": 1e8}),
        ("polarization", {"L1": 1, "L2": 1}),
        ("polarization", {"L1": 1, "x1": 1, "imitation1": 1, "imitation2": 1}),
        ("one-sided-dislike", {"L1": 1, "duration": 1e-12}),
    ],
)
def test_stiff_corners(name, values):
    scenario = load(name).with_values(points=20, **values)
    # SciPy needs the analytic Jacobian for these, and a floor far below the tails that matter.
    exact = dense_frames(scenario, rtol=1e-7, atol=1e-100)
    assert reference.distance(simulate(scenario).P, exact) < 1e-3


def test_narrow_starts_far_from_the_preferences():
    scenario = load("one-sided-sympathy").with_values(points=20, R=2, s12=0, duration=3000)
    assert error(starting(scenario, bell(0.95, 0.01), bell(0.1, 0.02)), in_logs=True) < 1e-3


@pytest.mark.parametrize("equation", EQUATIONS)
@pytest.mark.parametrize("name", ["compromise", "polarization"])
def test_drawn_starts_with_zeros(name, equation):
    left, right = ({"shape": "drawn", "values": v} for v in ([1, 2, 1, 0, 0], [0, 0, 1, 0, 3]))
    scenario = load(name).with_values(points=20, equation=equation)
    assert error(starting(scenario, left, right), tolerance=1e-7) < 1e-4


def test_a_front_that_climbs_out_of_deep_tails():
    scenario = load("one-sided-sympathy").with_values(points=20, R=0.5, s12=0, duration=1e4)
    changed = scenario.with_values(changes=[{"at": 300, "set": {"x1": 0.9, "x2": 0.2}}])
    assert error(changed, in_logs=True, tolerance=1e-10) < 1e-3


def test_the_finest_grid():
    scenario = load("trendsetters").with_values(points=2000, L2=6, duration=60, frames=7)
    # An explicit method, since a dense Jacobian of this size would take minutes.
    assert error(scenario, in_logs=True, tolerance=1e-7, method="DOP853") < 1e-4


def test_a_stiff_run_on_a_fine_grid():
    scenario = load("trendsetters").with_values(points=200, L2=1.5, frames=21)
    exact = dense_frames(scenario, rtol=1e-7, atol=1e-40)
    assert reference.distance(simulate(scenario).P, exact) < 1e-4


def test_a_stiff_run_on_the_finest_grid_ends_at_exp_2U():
    alone = {"imitation1": 0, "imitation2": 0, "spontaneous1": 50, "spontaneous2": 50}
    scenario = load("trendsetters").with_values(
        points=2000, L2=1.5, duration=1e4, frames=2, **alone
    )
    expected = np.exp(2 * reference.utility(scenario))
    expected /= expected.sum(axis=1, keepdims=True)
    assert reference.distance(simulate(scenario).P[-1], expected) < 1e-6
