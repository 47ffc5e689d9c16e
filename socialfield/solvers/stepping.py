"""Integrate any equation through a scenario's timed changes, with SciPy and within a budget."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from scipy.integrate import OdeSolver, solve_ivp

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.scenario.base import Kind, Scenario
from socialfield.scenario.timeline import segments

Slope = Callable[[float, Floats], Floats]
"""The rate of change of a state of any shape, at a time."""


class Method(NamedTuple):
    """How to step. LSODA copes with stiffness, but holds a matrix of the state's size squared."""

    name: Literal["LSODA", "RK45", "DOP853"] | type[OdeSolver]
    rtol: float
    atol: float
    budget: float  # in evaluations of the slope, so that a busy machine fails no sooner
    advice: str  # what to change when the budget runs out


def frame_times(scenario: Scenario) -> Floats:
    """The times of the frames, for a scenario with a fixed duration."""
    return np.linspace(0.0, float(scenario.duration), scenario.frames)


def integrate(
    scenario: Kind,
    slope_of: Callable[[Kind], Slope],
    start: Floats,
    times: Floats,
    method: Method,
    on_entry: Callable[[Kind, Floats], Floats] | None = None,
) -> Floats:
    """The states at `times`, which ascend from 0. `slope_of` gets the scenario of each stage.

    `on_entry` gets it too, and may replace the state with which the stage begins.
    """
    states = np.empty((len(times), *start.shape))
    states[times <= 0] = start
    timeline = [stage for stage in segments(scenario) if stage.start < times[-1]]
    ends = [*(stage.start for stage in timeline[1:]), times[-1]]
    meter, state = _Meter(method, times[-1], start.shape), start
    for (begin, current), end in zip(timeline, ends, strict=False):
        inside = (times > begin) & (times <= end)
        if on_entry:
            state = on_entry(current, state)
        stops = np.union1d(times[inside], end)
        path = meter.follow(slope_of(current), state, begin, stops)
        states[inside], state = path[: inside.sum()], path[-1]
    return states


def integrate_unchanged(slope: Slope, start: Floats, times: Floats, method: Method) -> Floats:
    """The same for an equation that has no scenario, and so no timed changes."""
    return _Meter(method, times[-1], start.shape).follow(slope, start, 0.0, times)


class _Meter:
    """Counts the evaluations of a run, and ends it when there are too many."""

    def __init__(self, method: Method, end: float, shape: tuple[int, ...]) -> None:
        self.method, self.end, self.shape = method, end, shape
        self.spent, self.time = 0, 0.0

    def follow(self, slope: Slope, state: Floats, begin: float, stops: Floats) -> Floats:
        """The states at the stops, from `state` at the time `begin`."""
        with np.errstate(all="ignore"):  # a step that overflows is tried again, or refused below
            solution = solve_ivp(
                self.counting(slope, begin),
                (0.0, stops[-1] - begin),
                state.ravel(),
                self.method.name,
                t_eval=stops - begin,
                rtol=self.method.rtol,
                atol=self.method.atol,
            )
        if not solution.success or not np.isfinite(solution.y).all():
            raise self.failure()
        path: Floats = solution.y.T.reshape(-1, *self.shape)
        return path

    def counting(self, slope: Slope, begin: float) -> Slope:
        def flat_slope(elapsed: float, state: Floats) -> Floats:
            self.spent, self.time = self.spent + 1, begin + elapsed
            if self.spent > self.method.budget:
                raise self.failure()
            return slope(self.time, state.reshape(self.shape)).ravel()

        return flat_slope

    def failure(self) -> SimulationError:
        return SimulationError(
            f"The run could not be integrated past t = {self.time:.3g} of {self.end:.3g} within "
            f"the work that one run may take. {self.method.advice}"
        )
