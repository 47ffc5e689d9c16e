"""Every run is bounded, and one that cannot be done says what to change."""

import re

import numpy as np
import pytest

from socialfield import SimulationError, load, simulate
from socialfield.models.line import frames
from socialfield.models.line.frames import budget_of, explain_failure
from socialfield.solvers.allowance import sparingly

TIMES = np.linspace(0, 600, 201)


@pytest.mark.parametrize("equation", ["boltzmann", "fokker-planck"])
def test_an_attempt_stops_at_its_budget_with_the_frames_so_far(equation):
    scenario = load("compromise").with_values(equation=equation)
    whole = frames.attempt(scenario, TIMES, frames.TOLERANCE, budget_of(scenario))
    part = frames.attempt(scenario, TIMES, frames.TOLERANCE, 0.9 * whole.work)
    assert part.work < whole.work
    assert len(part.frames) == (part.reached >= TIMES).sum() < len(TIMES)
    assert np.array_equal(part.frames, whole.frames[: len(part.frames)])


def test_the_segments_of_a_run_share_one_budget():
    changes = [{"at": at, "set": {"L1": 2 + at % 7}} for at in range(10, 600, 10)]
    scenario = load("compromise").with_values(changes=changes)
    assert frames.attempt(scenario, TIMES, frames.TOLERANCE, 1000).work < 1050


def test_a_larger_run_gets_fewer_evaluations():
    assert budget_of(load("compromise").with_values(points=2000)) < budget_of(load("compromise"))


def test_running_out_raises_an_error(monkeypatch):
    monkeypatch.setattr(frames, "budget_of", lambda _: 100)
    with pytest.raises(
        SimulationError, match=r"Boltzmann-like .* Raise the indifference L2 from 1"
    ):
        simulate(load("compromise").with_values(L2=1))


def test_the_advice_for_a_fokker_planck_run_that_is_too_long_works():
    scenario = load("one-sided-sympathy").with_values(equation="fokker-planck", duration=1e9)
    with pytest.raises(SimulationError, match="Switch to the Boltzmann-like equation") as caught:
        simulate(scenario)
    shorter = float(re.search(r"shorten the duration to (\S+?),", str(caught.value))[1])
    simulate(scenario.with_values(duration=shorter))
    simulate(scenario.with_values(equation="boltzmann"))


def test_the_advice_is_about_the_parameters_in_force():
    scenario = load("compromise").with_values(changes=[{"at": 50, "set": {"L2": 1.2}}])
    assert "indifference" not in explain_failure(scenario, 40, 600)
    assert "L2 from 1.2" in explain_failure(scenario, 50, 600)


def test_fitting_the_rates_of_all_segments_shares_one_budget():
    costly = " + ".join(f"sin({k} * x + tilt)^2" for k in range(20))
    ramps = [{"at": 4 * k, "over": 3, "set": {"tilt": 3 * (k % 2)}} for k in range(100)]
    scenario = load("double-well").with_values(utility1=costly, changes=ramps, points=500)
    with pytest.raises(SimulationError, match=r"could not be followed .* Use fewer ramps"):
        sparingly(simulate, scenario)
    sparingly(simulate, scenario.with_values(changes=ramps[:3]))


def test_memory_on_a_fine_grid_gets_fewer_steps_under_a_dense_kernel():
    scenario = load("memory").with_values(points=2000, frames=3, kernel="gaussian")
    with pytest.raises(SimulationError, match="within the work"):
        sparingly(simulate, scenario)
