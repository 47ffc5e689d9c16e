"""The paper's table 2, and a series of counts simulated from it."""

from functools import cache
from itertools import permutations

import numpy as np

from socialfield.arrays import Floats
from socialfield.formats.presets import preset
from socialfield.models.choices.scenario import GravityScenario
from socialfield.scenario.base import as_kind
from socialfield.theory.kernels import inverse_distances
from socialfield.theory.rates import readiness

PERIODS = 20
# All made up: the sizes in millions, and how far each utility drifts over the series.
_MILLIONS = (2.5, 1.8, 7.0, 0.7, 17.0, 5.5, 3.5, 9.0, 10.5, 1.1, 2.0)
_DRIFTS = (0.05, -0.2, 0.0, -0.1, -0.15, 0.1, 0.0, 0.15, 0.25, -0.1, 0.1)
_MISFIT = 0.04  # no real flow follows the model exactly


def table_2() -> tuple[tuple[str, ...], Floats]:
    """The states, and the distances between them."""
    scenario = as_kind(preset("gravity"), GravityScenario, "Table 2")
    return tuple(scenario.places), np.array(scenario.distances)


def true_utilities() -> Floats:
    """As [period, region]. At half the logarithm of the sizes, the flows would balance."""
    t = np.linspace(0, 1, PERIODS)[:, None]
    swings = 0.04 * np.sin(8 * t + 2 * np.arange(len(_MILLIONS)))
    utilities: Floats = np.log(_MILLIONS) / 2 + t * _DRIFTS + swings
    utilities -= utilities.mean(axis=1, keepdims=True)
    return utilities


@cache
def simulated_tables() -> dict[str, str]:
    """The flows and the population as CSV. The seed is fixed."""
    regions, distances = table_2()
    kernel = inverse_distances(len(regions), distances)
    rng, people = np.random.default_rng(2), np.round(1e6 * np.array(_MILLIONS)).astype(int)
    flows, population = ["year,origin,destination,count"], ["year,region,population"]
    for period, utilities in enumerate(true_utilities(), start=1):
        rate = 0.002 * np.exp(-period / 40) * (1 + 0.08 * np.sin(period / 1.5))
        expected = rate * people[:, None] * readiness(utilities, kernel).T
        moves = rng.poisson(expected * rng.lognormal(0, _MISFIT, expected.shape))
        pairs = permutations(range(len(regions)), 2)
        flows += [f"{period:02},{regions[i]},{regions[j]},{moves[i, j]}" for i, j in pairs]
        population += [f"{period:02},{name},{n}" for name, n in zip(regions, people, strict=True)]
        people = people + moves.sum(axis=0) - moves.sum(axis=1)
    return {"flows": "\n".join(flows) + "\n", "population": "\n".join(population) + "\n"}
