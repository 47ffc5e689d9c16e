"""The engine beside a plain SciPy integration: `python -m benchmarks.engine`."""

# ruff: noqa: E402

import os

from benchmarks.baseline import line_preset

# Before NumPy loads, so that both sides use one core.
for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"

import math
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.baseline import dense_frames
from benchmarks.sampling import corner_scenarios, slider_scenario
from socialfield import Scenario, SimulationError, simulate
from socialfield.formats.presets import PRESETS
from socialfield.models.line.scenario import LineScenario
from socialfield.solvers import engine

SAMPLE_SIZE = 200


def best_times(*jobs: Callable[[], object], rounds: int) -> list[float]:
    """The best time of each job in milliseconds. They take turns, and so share any other load."""
    best = [math.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            for _ in range(2):  # the second go finds the processor's caches warm
                start = time.perf_counter()
                job()
                best[index] = min(best[index], 1000 * (time.perf_counter() - start))
    return best


def peak_bytes(scenario: Scenario) -> int:
    """The most memory that a run holds at one time."""
    tracemalloc.start()
    simulate(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def against_baseline(label: str, scenario: LineScenario, rounds: int) -> None:
    """Print both times, their ratio, and the engine's error against a far tighter baseline."""
    baseline, engine = best_times(
        partial(dense_frames, scenario), partial(simulate, scenario), rounds=rounds
    )
    exact = dense_frames(scenario, rtol=1e-9, atol=1e-13)
    error = np.abs(simulate(scenario).P - exact).sum(axis=2).max()
    print(f"  {label:30} {baseline:9.1f} {engine:9.2f} {baseline / engine:7.1f} {error:9.1e}")


def finer_grid(name: str) -> None:
    """Print what ten times the points cost."""
    coarse, fine = (line_preset(name).with_values(points=points) for points in (96, 960))
    quick, slow = best_times(partial(simulate, coarse), partial(simulate, fine), rounds=8)
    print(f"  {name:30} {slow / quick:9.1f} {peak_bytes(fine) / peak_bytes(coarse):9.1f}")


def slowest(label: str, scenarios: Iterator[Scenario]) -> None:
    """Print the spread of the times of single runs, refusals included."""
    times, refused = [], 0
    for scenario in scenarios:
        start = time.perf_counter()
        try:
            simulate(scenario)
        except SimulationError:
            refused += 1
        times.append(1000 * (time.perf_counter() - start))
    median = statistics.median(times)
    print(f"  {label:30} {len(times):9} {median:9.0f} {max(times):7.0f} {refused:9}")


def heading(title: str, *columns: str) -> None:
    """Print a table's title and the names of its columns."""
    names = " ".join(name.rjust(width) for name, width in zip(columns, (9, 9, 7, 9), strict=False))
    print(f"\n{title}\n  {'':30} {names}")


def main() -> None:
    """Measure and print everything."""
    engine.prepare()
    columns = "LSODA ms", "ours ms", "ratio", "L1 error"
    heading("Presets (target: ratio 20 or more, error 1e-4 or less)", *columns)
    for name in PRESETS:
        against_baseline(name, line_preset(name), rounds=12)

    heading("Stiff cases, L1 = L2 = L (target: ratio 5 or more)", *columns)
    for name in ("one-sided-sympathy", "compromise", "polarization"):
        for L in (1, 1.5, 2):
            against_baseline(
                f"{name}, L = {L}", line_preset(name).with_values(L1=L, L2=L), rounds=2
            )

    heading("960 points against 96 (target: 15 times or less)", "time", "memory")
    for name in PRESETS:
        finer_grid(name)

    heading("The Fokker-Planck form on the presets", "ms")
    for name in PRESETS:
        scenario = line_preset(name).with_values(equation="fokker-planck")
        print(f"  {name:30} {best_times(partial(simulate, scenario), rounds=5)[0]:9.1f}")

    title = "Slider positions, 1 to 6 groups (target: 2000 ms or less, Boltzmann-like)"
    heading(title, "runs", "median ms", "max ms", "refused")
    seeds = range(SAMPLE_SIZE)
    slowest("sample", (slider_scenario(seed) for seed in seeds))
    slowest("sample, auto duration", (slider_scenario(seed, duration="auto") for seed in seeds))
    slowest("corners, auto duration", corner_scenarios())
    diffusive = (slider_scenario(seed, equation="fokker-planck") for seed in seeds)
    slowest("sample, Fokker-Planck", diffusive)


if __name__ == "__main__":
    main()
