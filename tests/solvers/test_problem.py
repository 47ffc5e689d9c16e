"""The loop over timed changes, on dy/dt = -k y."""

import numpy as np
import pytest
from scipy.integrate import DOP853

from socialfield import SimulationError
from socialfield.solvers.problem import solve
from socialfield.solvers.scipy_ode import Method, ode_problem

TIMES = np.linspace(0, 4, 9)


def decay(segments, budget=1e4):
    method = Method(DOP853, 1e-11, 1e-14, budget, "Lower k.")
    return ode_problem(np.ones(1), segments, lambda k: lambda t, y: -k * y, method)


def test_changes_act_from_their_times_on_or_between_frames():
    problem = decay([(0, 1), (0.2, 0), (0.3, 2), (1, 0.5), (4, 99), (7, 99)])
    exponents = np.interp(TIMES, [0, 0.2, 0.3, 1, 4], [0, 0.2, 0.2, 1.6, 3.1])
    for _ in range(2):  # a problem is not used up
        assert solve(problem, TIMES).frames[:, 0] == pytest.approx(np.exp(-exponents), 1e-9)


def test_an_equation_gets_the_time_of_the_run_and_not_of_its_segment():
    method = Method(DOP853, 1e-11, 1e-14, 1e4)
    problem = ode_problem(np.zeros(1), [(0, 1), (1.2, 1)], lambda k: lambda t, y: t + 0 * y, method)
    assert solve(problem, TIMES[3:]).frames[:, 0] == pytest.approx(TIMES[3:] ** 2 / 2)


def test_a_run_that_stops_early_raises_or_gives_its_frames_so_far():
    problem = decay([(0, 1), (2, 1e6)], budget=1000)
    with pytest.raises(SimulationError, match=r"past t = 2 of 4 .* Lower k"):
        solve(problem, TIMES)
    assert solve(problem, TIMES, partial=True).frames[:, 0] == pytest.approx(np.exp(-TIMES[:5]))
