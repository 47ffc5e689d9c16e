"""Run a scenario on the line of opinions."""

from socialfield.arrays import Floats, evenly_until, read_only
from socialfield.models.line.duration import timing_of
from socialfield.models.line.frames import frames_at
from socialfield.models.line.individuals.simulate import simulate_individuals
from socialfield.models.line.memory import frames_with_kernel, frames_with_memory
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.theory.memory import MemoryKernel


def simulate_line(
    scenario: LineScenario, memory_kernel: MemoryKernel | None = None, times: Floats | None = None
) -> LineResult:
    """Raises `SimulationError` if it cannot be done within the budget, or memory blows it up."""
    duration, ahead = timing_of(scenario)
    t = read_only(evenly_until(duration, scenario.frames) if times is None else times)
    negative_from = None
    if memory_kernel is not None:
        P, negative_from = frames_with_kernel(scenario, memory_kernel, t)
    elif scenario.memory:
        P, negative_from = frames_with_memory(scenario, t)
    elif scenario.has_individuals:
        return simulate_individuals(scenario, t)
    else:
        P = frames_at(scenario, t)
    return LineResult(scenario, t, read_only(P), negative_from=negative_from, ahead=ahead)
