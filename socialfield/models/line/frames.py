"""Solve either equation on the line within a budget: compiled if possible, or else by SciPy."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from socialfield.arrays import EMPTY, Floats, as_probabilities
from socialfield.models.line.equations import log_start
from socialfield.models.line.memory import frames_with_memory
from socialfield.models.line.scenario import EQUATION_NAMES, Equation, LineScenario
from socialfield.models.line.time_course import rates_in_time, with_broadcasts
from socialfield.scenario.timeline import in_force
from socialfield.solvers import engine
from socialfield.solvers.allowance import allowed, postscript
from socialfield.solvers.problem import Problem, Solution, Stepper, solve
from socialfield.solvers.schedule import Schedule, Timeline, in_pieces
from socialfield.theory.rates import UtilityRates
from socialfield.wording import any_of

LineProblem = Problem[UtilityRates | Schedule, Any]

# The most evaluations times groups; the most of those times points; and the same on the server.
_LIMITS: dict[Equation, tuple[float, float, float]] = {
    "boltzmann": (1.2e6, 5e8, 1.2e8),
    "fokker-planck": (2.5e5, 2e8, 8e7),
}
_SMALL_INDIFFERENCE = 3.0

TOLERANCE = 3e-6  # for the error of one step

_BEARABLE_SHARPNESS = 3.0
_MOST_TIGHTENING = 200.0
_RETRY_WORK = 4.0  # as a multiple of the first attempt's
_SCIPY_AGREEMENT = 5e-4  # in L1, between two runs
_TRICKLE = 1e-70  # an inflow that keeps a share far above `scipy_line.SMALLEST_SHARE`


def budget_of(scenario: LineScenario) -> float:
    """The evaluations that a run may take."""
    on_any_grid, *in_all = _LIMITS[scenario.equation]
    return min(on_any_grid, allowed(*in_all) / scenario.points) / len(scenario.groups)


def stiffness_remedies(scenario: LineScenario) -> list[str]:
    """Advice to flatten the utility that may be so steep as to make a run costly."""
    groups = enumerate(scenario.groups, start=1)
    bells = [(g.indifference, a) for a, g in groups if g.utility is None and not g.broadcaster]
    indifference, firmest = min(bells, default=(np.inf, 0))
    if indifference < _SMALL_INDIFFERENCE:
        return [f"raise the indifference L{firmest} from {indifference:g}"]
    return ["make the utilities less steep"] if scenario.has_own_utilities else []


def explain_failure(scenario: LineScenario, reached: float, end: float) -> str:
    """Where a run stopped, and the changes that would let it finish."""
    remedies = []
    if scenario.equation == "fokker-planck":
        remedies.append("switch to the Boltzmann-like equation")
    remedies += stiffness_remedies(in_force(scenario, reached))
    if reached > 1e-9 * end:
        remedies.append(f"shorten the duration to {reached / 3:.2g}")
    if scenario.changes:
        remedies.append("use fewer timed changes")
    remedies.append("use fewer grid points")
    return (
        f"The {EQUATION_NAMES[scenario.equation]} equation could not be integrated past "
        f"t = {reached:.3g} of {end:.3g} within the work that one run may take. "
        f"{any_of(remedies)}{postscript()}"
    )


def frames_at(scenario: LineScenario, times: Floats, tolerance: float = TOLERANCE) -> Floats:
    """P as [frame, group, point] at the given times, which ascend from 0 or later."""
    if scenario.memory:
        return frames_with_memory(scenario, times).P
    timeline = rates_in_time(scenario, times[-1])
    if not engine.is_compiled():
        frames = _checked_scipy_frames(scenario, timeline, times, tolerance)
        return with_broadcasts(scenario, times, frames)
    problem = _compiled_problem(scenario, timeline, tolerance)
    frames, state, _, work = solve(problem, times)
    # A tail that has grown unseen for a long time takes over in a moment. A frame within that
    # moment magnifies a slight error of timing, so such a run is done again with more care.
    if state.sharpness > _BEARABLE_SHARPNESS:
        tolerance /= min(4 * state.sharpness, _MOST_TIGHTENING)
        budget = min(problem.budget - work, _RETRY_WORK * work)
        problem = replace(_compiled_problem(scenario, timeline, tolerance), budget=budget)
        closer = solve(problem, times, partial=True).frames
        frames[: len(closer)] = closer
    return with_broadcasts(scenario, times, frames)


def attempt(
    scenario: LineScenario, times: Floats, tolerance: float, budget: float
) -> Solution[Any]:
    """Integrate until the last of `times`, or until the budget runs out. It knows no memory."""
    build = _compiled_problem if engine.is_compiled() else _scipy_problem
    problem = build(scenario, rates_in_time(scenario, times[-1]), tolerance)
    solution = solve(replace(problem, budget=budget), times, partial=True)
    return solution._replace(frames=with_broadcasts(scenario, times, solution.frames))


def _compiled_problem(scenario: LineScenario, timeline: Timeline, tolerance: float) -> LineProblem:
    from socialfield.solvers.compiled.line import LineState, step_boltzmann, step_fokker_planck

    p = np.exp(y := log_start(scenario))
    if scenario.equation == "fokker-planck":
        return _problem(scenario, timeline, p, LineState(p), partial(step_fokker_planck, tolerance))
    return _problem(scenario, timeline, p, LineState(y), partial(step_boltzmann, tolerance))


def _scipy_problem(
    scenario: LineScenario, timeline: Timeline, tolerance: float, inflow: Floats | float = 0.0
) -> LineProblem:
    from socialfield.solvers import scipy_line  # SciPy is slow to load

    p = np.exp(log_start(scenario))
    if p.size > scipy_line.MOST_UNKNOWNS:
        most = scipy_line.MOST_UNKNOWNS // len(p)
        engine.require(f"A grid of {scenario.points} points", f"Up to {most} work without it.")
    step = partial(scipy_line.step_boltzmann, tolerance, inflow=inflow)
    if scenario.equation == "fokker-planck":
        step = partial(scipy_line.step_fokker_planck, tolerance)
    return _problem(scenario, in_pieces(timeline), p, p, step)


def _problem(
    scenario: LineScenario, timeline: Timeline, start: Floats, state: Any, step: Stepper[Any, Any]
) -> LineProblem:
    explain = partial(explain_failure, scenario)
    return Problem(start, state, timeline, step, budget_of(scenario), explain)


def _checked_scipy_frames(
    scenario: LineScenario, timeline: Timeline, times: Floats, tolerance: float
) -> Floats:
    """Two runs must agree, since SciPy cannot follow a share below a floor.

    The second run is less accurate, and keeps every share that is not 0 far above that floor. So
    they differ if the error of the steps matters, or if a peak regrows from so deep a tail.
    """
    close = solve(_scipy_problem(scenario, timeline, tolerance / 30), times, partial=True).frames
    if len(close) == len(times):
        held = (log_start(scenario) > EMPTY / 2) | (close > 0).any(axis=0)
        rough = solve(
            _scipy_problem(scenario, timeline, tolerance, np.where(held, _TRICKLE, 0.0)),
            times,
            partial=True,
        ).frames
        if len(rough) == len(times) and abs(close - rough).sum(axis=2).max() < _SCIPY_AGREEMENT:
            return as_probabilities(close)
    raise engine.refusal(
        "To be accurate, this run",
        "A shorter duration, a higher indifference or fewer grid points may work without it.",
    )
