"""Run a scenario on the line with its own memory, or with the user's memory kernel."""

from functools import partial

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError, SimulationError
from socialfield.models.line.equations import log_start
from socialfield.models.line.scenario import EQUATION_NAMES, EQUATIONS_WITH_MEMORY, LineScenario
from socialfield.models.line.time_course import rates_in_time, with_broadcasts
from socialfield.solvers.allowance import allowed
from socialfield.solvers.memory.convolution import convolve
from socialfield.solvers.memory.equations import Boltzmann, Course, FokkerPlanck
from socialfield.solvers.memory.exponential import State, advance
from socialfield.solvers.memory.negative import SignedFrames, went_negative
from socialfield.solvers.problem import Problem, solve
from socialfield.theory.kernels import Kernel
from socialfield.theory.memory import MemoryKernel

_MOST_STEPS, _MOST_WORK = 2000, 2e6  # the work is steps x groups x points
_MOST_SERVED_WORK = 2.5e6  # with the steps for timed changes
_STEPS_FOR_A_CHANGE = 20


def _courses(scenario: LineScenario, end: float) -> list[tuple[float, Course]]:
    kind = FokkerPlanck if scenario.equation == "fokker-planck" else Boltzmann
    return [(begin, Course(kind, rates)) for begin, rates in rates_in_time(scenario, end)]


def frames_with_memory(scenario: LineScenario, times: Floats) -> SignedFrames:
    """P at the given times, which ascend from 0 or later."""
    p, timeline = np.exp(log_start(scenario)), _courses(scenario, times[-1])
    for_changes = _STEPS_FOR_A_CHANGE * len(timeline)
    # Any but the plain rates are summed by a matrix, whose cost grows with the square of the grid.
    is_plain = all(isinstance(getattr(it.rates, "kernel", None), Kernel) for _, it in timeline)
    served = _MOST_SERVED_WORK / p.size / (1 if is_plain else max(scenario.points / 100, 1))
    problem = Problem(
        p,
        State(p, np.zeros_like(p)),
        timeline,
        partial(advance, scenario.memory),
        allowed(min(_MOST_STEPS, _MOST_WORK / p.size) + for_changes, served),
        partial(_explain_failure, scenario),
    )
    frames, state, reached, _ = solve(problem, times, partial=True)
    if len(frames) < len(times):
        raise SimulationError(_explain_failure(scenario, reached, times[-1], state.negative_from))
    return SignedFrames(with_broadcasts(scenario, times, frames), state.negative_from)


def frames_with_kernel(scenario: LineScenario, kernel: MemoryKernel, times: Floats) -> SignedFrames:
    """P at the given times, which ascend from 0."""
    if scenario.equation not in EQUATIONS_WITH_MEMORY:
        raise ScenarioError(
            "With a memory_kernel, equation must be 'boltzmann' or 'fokker-planck', "
            f"not '{scenario.equation}'."
        )
    if scenario.memory:
        raise ScenarioError(
            f"With a memory_kernel, memory must be 0, not {scenario.memory:g}. Use only one."
        )
    if scenario.duration == "auto":
        raise ScenarioError("With a memory_kernel, duration must be a number, not 'auto'.")
    run = convolve(kernel, np.exp(log_start(scenario)), _courses(scenario, times[-1]), times)
    return run._replace(P=with_broadcasts(scenario, times, run.P))


def _explain_failure(
    scenario: LineScenario, reached: float, end: float, negative_from: float | None = None
) -> str:
    cause = "Memory makes fast rates ring, and every swing must be followed."
    if negative_from is not None:
        cause = f"{went_negative(negative_from)}."
    remedies = ["Set the memory to 0", "raise the lowest indifference"]
    if scenario.equation == "fokker-planck":
        remedies += ["switch to the Boltzmann-like equation", "use fewer grid points"]
    if reached > 1e-9 * end:
        remedies.append(f"shorten the duration to {reached / 2:.2g}")
    return (
        f"With memory = {scenario.memory:g}, the {EQUATION_NAMES[scenario.equation]} equation "
        f"could not be integrated past t = {reached:.3g} of {end:.3g} within the work that one "
        f"run may take. {cause} {', or '.join(remedies)}."
    )
