"""Time the opinion plane: `python -m benchmarks.plane`."""

import statistics
import time
from collections.abc import Callable

from socialfield.dashboard.animations.served import model_animation
from socialfield.formats.presets import ALL_PRESETS, preset
from socialfield.models.simulate import simulate
from socialfield.scenario.base import Scenario
from socialfield.solvers import engine

STIFF = {"L1": 3, "L2": 3, "x1_1": 1, "x1_2": 1, "R": 4}  # the ends of the sliders


def median_ms(work: Callable[[Scenario], object], scenario: Scenario, rounds: int) -> float:
    """The median time of so many calls."""
    times = []
    for _ in range(rounds):
        began = time.perf_counter()
        work(scenario)
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)


def all_arrays(scenario: Scenario) -> object:
    """A run with its force, diffusion and field."""
    return simulate(scenario).arrays()


def main() -> None:
    """Measure and print everything."""
    engine.prepare()
    planes = {name: each for name in ALL_PRESETS if (each := preset(name)).model == "plane"}
    for equation in ("boltzmann", "fokker-planck"):
        print(f"\nTwo groups on 40 x 40, {equation}")
        columns = "P ms", "P, K, Q, V ms", "animation ms", "animation MB", "stiff ms"
        print(f"  {'':20}", *(f"{column:>16}" for column in columns))
        for name, plane in planes.items():
            scenario = plane.with_values(equation=equation)
            row = [median_ms(work, scenario, 7) for work in (simulate, all_arrays, model_animation)]
            row.append(len(model_animation(scenario)) / 1e6)
            row.append(median_ms(model_animation, scenario.with_values(**STIFF), 1))
            print(f"  {name:20}", *(f"{value:16.1f}" for value in row))


if __name__ == "__main__":
    main()
