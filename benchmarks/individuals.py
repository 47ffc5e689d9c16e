"""What individuals cost: `python -m benchmarks.individuals`."""

import statistics
import time
from collections.abc import Callable

from benchmarks.baseline import line_preset
from socialfield import simulate
from socialfield.dashboard.animations.line import line_animation
from socialfield.formats.presets import PRESETS
from socialfield.models.line.scenario import SMOOTH_LIMITS, LineScenario
from socialfield.solvers import engine

SEEDS = 7
SIZES = (1_000, 10_000, 100_000)


def populated(name: str, equation: str, people: int) -> LineScenario:
    """A preset with so many people in each group."""
    scenario = line_preset(name)
    groups = [group.model_dump() | {"individuals": people} for group in scenario.groups]
    return scenario.with_values(equation=equation, groups=groups)


def times(job: Callable[[LineScenario], object], scenario: LineScenario, seeds: int) -> list[float]:
    """Milliseconds for each of some seeds, which also keeps any cache out of it."""
    found = []
    for seed in range(seeds):
        seeded, start = scenario.with_values(seed=seed), time.perf_counter()
        job(seeded)
        found.append(1000 * (time.perf_counter() - start))
    return found


def main() -> None:
    engine.prepare()
    print(f"The Lab's whole animation for 1,000 a group, in ms over {SEEDS} seeds")
    print(f"  {'':32} {'median':>9} {'slowest':>9}")
    for equation in SMOOTH_LIMITS:
        for name in (*PRESETS, "small-crowd", "rolling-downhill"):
            scenario = populated(name, equation, 1000)
            found = times(
                lambda each: line_animation(each, "stage", overlay=False), scenario, SEEDS
            )
            print(f"  {equation:9} {name:22} {statistics.median(found):9.0f} {max(found):9.0f}")
    print("\nA run of trendsetters, in microseconds a person")
    print(f"  {'people a group':32}", *(f"{size:9,}" for size in SIZES))
    for equation in SMOOTH_LIMITS:
        costs = []
        for size in SIZES:
            found = times(simulate, populated("trendsetters", equation, size), 5_000 // size or 1)
            costs.append(1000 * statistics.median(found) / (2 * size))
        print(f"  {equation:32}", *(f"{cost:9.1f}" for cost in costs))


if __name__ == "__main__":
    main()
