"""What a user's own utilities, kernels and ramps cost: `python -m benchmarks.own_question`."""

from functools import partial

from benchmarks.baseline import line_preset
from benchmarks.engine import best_times
from socialfield import simulate
from socialfield.dashboard.animations.line import line_animation
from socialfield.solvers import engine

_BELLS = {"utility1": "-((x - 0.3) / 0.275)^2 / 2", "utility2": "-((x - 0.75) / 0.6)^2 / 2"}
_WELLS = "-0.3 * (25 * (x - 0.3) * (x - 0.7))^2"
_VARIANTS: dict[str, dict[str, object]] = {
    "as it is": {},
    "a double well": {"utility1": _WELLS},
    "two utilities": {"interaction_utility1": _WELLS, "spontaneous1": 0.1},
    "a range for each group": {"R1": 1, "R2": 4},
    "the Gaussian kernel": {"kernel": "gaussian"},
    "the bounded kernel": {"kernel": "bounded"},
    "a ramp": {"changes": [{"at": 100, "over": 300, "set": {"x1": 0.9, "L2": 5}}]},
    "a tilt that grows": {"utility1": f"{_WELLS} + 0.01 * t * x"},
    "a brief pulse": {"utility1": f"{_WELLS} + 9 * x * exp(-(t - 300)^2)"},
    "a well that swings three times": {"utility1": "-8 * (x - 0.5 - 0.3 * sin(t / 32))^2"},
}


def main() -> None:
    engine.prepare()
    preset = line_preset("compromise")
    runs = (preset, preset.with_values(**_BELLS))
    usual, typed = best_times(*(partial(simulate, each) for each in runs), rounds=200)
    print(f"Compromise takes {usual:.2f} ms, and {typed / usual:.2f} times that as formulas")
    print(f"\n{'Its whole animation, in ms, with':34} {'Boltzmann':>10} {'Fokker-Planck':>14}")
    for name, values in _VARIANTS.items():
        both = (preset.with_values(equation=it, **values) for it in ("boltzmann", "fokker-planck"))
        jobs = (partial(line_animation, it, "stage", False) for it in both)
        first, second = best_times(*jobs, rounds=5)
        print(f"  {name:32} {first:10.0f} {second:14.0f}")


if __name__ == "__main__":
    main()
