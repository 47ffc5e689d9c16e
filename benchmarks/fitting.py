"""Time the fits: `python -m benchmarks.fitting`. The tables are simulated, in real sizes."""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from socialfield import Counts, fit
from socialfield.fitting.flows.report import report
from socialfield.theory.rates import readiness

TARGET_RATIO = 200


def simulated(regions: int, periods: int, heads: float) -> Counts:
    """Overdispersed moves between regions scattered in a plane."""
    rng = np.random.default_rng(0)
    people = np.round(heads * rng.lognormal(0, 0.8, regions))
    U = np.log(people) / 2 + rng.normal(0, 0.1, (periods, regions))
    places = rng.random((regions, 2))
    kernel = 1 / (0.002 + np.square(places[:, None] - places).sum(axis=2))
    rates = 0.02 / regions * readiness(U, kernel / kernel.mean()).mT
    moves = rng.poisson(rates * people[:, None] * rng.lognormal(0, 0.15, rates.shape))
    names, years = (tuple(map(str, range(count))) for count in (regions, periods))
    return Counts(names, years, moves.astype(np.float64), np.tile(people, (periods, 1)))


def glm_deviance(counts: Counts) -> float:
    """The spontaneous model of one period, as statsmodels fits it."""
    regions = len(counts.regions)
    i, j = np.nonzero(~np.eye(regions, dtype=bool))
    pair = regions * np.minimum(i, j) + np.maximum(i, j)
    pulls = (np.eye(regions)[j] - np.eye(regions)[i])[:, 1:]
    design = np.hstack([pulls, pair[:, None] == np.unique(pair)])
    people = np.asarray(counts.population)[0, 0, i]
    return float(GLM(counts.moves[0, 0, i, j], design, Poisson(), exposure=people).fit().deviance)


def median_seconds(work: Callable[[], object], rounds: int) -> float:
    """The median time of so many calls."""
    times = []
    for _ in range(rounds):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def whole_report(counts: Counts, model: str) -> object:
    """A fit with its intervals, map and notes."""
    return report(fit(counts, model=model))


def main() -> None:
    """Measure and print everything."""
    counts = simulated(40, 1, 4e5)
    peer = median_seconds(partial(glm_deviance, counts), 3)
    print(f"\nOne period of 40 regions (target: {TARGET_RATIO} times the GLM's speed or more)")
    print(f"  statsmodels GLM {1000 * peer:8.1f} ms   deviance {glm_deviance(counts):.3f}")
    for loss in ("poisson", "squares"):
        ours = median_seconds(partial(fit, counts, loss=loss), 51)
        deviance = fit(counts, loss=loss).deviance
        print(f"  {loss:15} {1000 * ours:8.1f} ms   deviance {deviance:.3f}   {peer / ours:.0f}x")
    print("A fit with its report")
    for regions, periods, model in [
        (16, 22, "spontaneous"),
        (16, 22, "full"),
        (380, 1, "spontaneous"),
    ]:
        work = partial(whole_report, simulated(regions, periods, 2e7 / regions), model)
        seconds = median_seconds(work, 3)
        print(f"  {regions:3} regions, {periods:2} periods, {model:12} {seconds:6.2f} s")


if __name__ == "__main__":
    main()
