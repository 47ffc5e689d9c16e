"""Run a scenario on the line of opinions."""

import numpy as np

from socialfield.arrays import read_only
from socialfield.models.line.duration import duration_of
from socialfield.models.line.frames import frames_at
from socialfield.models.line.individuals.simulate import simulate_individuals
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.solvers.memory.kernel import MemoryKernel
from socialfield.solvers.memory.run import simulate_with_memory


def simulate_line(scenario: LineScenario, memory_kernel: MemoryKernel | None = None) -> LineResult:
    """Raises `SimulationError` if it cannot be done within the budget."""
    if scenario.memory or memory_kernel is not None:
        return simulate_with_memory(scenario, memory_kernel)
    t = np.linspace(0.0, duration_of(scenario), scenario.frames)
    if scenario.has_individuals:
        return simulate_individuals(scenario, t)
    return LineResult(scenario, read_only(t), read_only(frames_at(scenario, t)))
