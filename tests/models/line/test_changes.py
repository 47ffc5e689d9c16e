"""Parameters that change in mid-run."""

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.scenario.quantities import MAX_CHANGES
from tests import reference


@pytest.fixture(params=["boltzmann", "fokker-planck"])
def plain(request):
    return load("mutual-sympathy").with_values(points=20, duration=100, equation=request.param)


def changing(scenario, *changes):
    return scenario.with_values(changes=[{"at": at, "set": values} for at, values in changes])


def test_changes_on_and_between_frames_match_the_reference(plain):
    scenario = changing(
        plain,
        (60.2, {"s12": 0, "avoidance1": 2}),
        (30, {"L1": 12, "R": 2}),
        (60.3, {"spontaneous2": 0.5, "x2": 0.4}),
    )
    result = simulate(scenario)
    assert reference.distance(result.P, reference.frames(scenario, result.t)) < 1e-4


def test_a_change_leaves_the_past_and_its_own_frame_alone(plain):
    changed, unchanged = simulate(changing(plain, (50, {"L1": 2, "x1": 0.9}))).P, simulate(plain).P
    assert reference.distance(changed[:101], unchanged[:101]) < 1e-4
    assert reference.distance(changed[101], unchanged[101]) > 0.1


@pytest.mark.parametrize("at", [0, 5e-324])
def test_a_change_at_the_start_is_a_plain_value(plain, at):
    changed = simulate(changing(plain, (at, {"L1": 9})))
    assert np.array_equal(changed.P, simulate(plain.with_values(L1=9)).P)


@pytest.mark.parametrize("at", [100, 5000])
def test_a_change_at_or_past_the_end_moves_nobody(plain, at):
    assert np.array_equal(simulate(changing(plain, (at, {"L1": 9}))).P, simulate(plain).P)


def test_the_most_changes_that_change_nothing(plain):
    idle = [(0.9 * (k + 1), {"R": plain.range}) for k in range(MAX_CHANGES)]
    assert reference.distance(simulate(changing(plain, *idle)).P, simulate(plain).P) < 2e-4


def test_a_change_can_set_off_motion_too_fast_for_the_clock_of_the_run(plain):
    result = simulate(changing(plain, (50, {"L1": 1, "x1": 1, "spontaneous1": 1})))
    assert result.P[101, 0] @ result.x > 0.85
