"""Run a scenario on the line with its own memory, or with the user's kernel."""

import numpy as np

from socialfield.arrays import read_only
from socialfield.errors import ScenarioError
from socialfield.models.line.duration import duration_of
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATIONS_WITH_MEMORY, LineScenario
from socialfield.solvers.memory.convolution import frames_with_kernel
from socialfield.solvers.memory.exponential import frames_with_memory
from socialfield.solvers.memory.kernel import MemoryKernel


def simulate_with_memory(scenario: LineScenario, kernel: MemoryKernel | None) -> LineResult:
    """Raises `SimulationError` if the run blows up, or cannot be done within the budget."""
    if kernel is not None:
        _check_room_for_kernel(scenario)
    t = np.linspace(0.0, duration_of(scenario), scenario.frames)
    P, negative_from = (
        frames_with_memory(scenario, t)
        if kernel is None
        else frames_with_kernel(scenario, t, kernel)
    )
    return LineResult(scenario, read_only(t), read_only(P), negative_from=negative_from)


def _check_room_for_kernel(scenario: LineScenario) -> None:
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
