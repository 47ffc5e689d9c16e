"""From a scenario in several dimensions to the terms of `theory`: its rates and its start."""

import numpy as np

from socialfield.arrays import Floats, softmax
from socialfield.models.plane.scenario import BellStart, PlaneScenario
from socialfield.theory.kernels import Kernel
from socialfield.theory.rates import UtilityRates, interaction_rates
from socialfield.theory.spaces import UNIT, Lattice
from socialfield.theory.utilities import bell


def lattice_of(scenario: PlaneScenario) -> Lattice:
    """The grid of a scenario."""
    return Lattice(scenario.points, scenario.dimensions)


def rates_of(scenario: PlaneScenario) -> UtilityRates:
    """The rates before any timed change."""
    groups, lattice = scenario.groups, lattice_of(scenario)
    x = lattice.places
    U = np.array([bell(x, each.preferred, each.indifference * UNIT).sum(axis=1) for each in groups])
    return UtilityRates(
        # Only differences of U count. Centred, neither e^U nor e^-U overflows.
        np.exp(U - (U.max(axis=1) + U.min(axis=1))[:, None] / 2),
        Kernel(lattice, scenario.range * UNIT),
        lattice.dx**lattice.dimensions * np.array([group.spontaneous for group in groups]),
        *interaction_rates(groups, scenario.sympathy),
    )


def start_of(scenario: PlaneScenario) -> Floats:
    """P at time 0, as [group, point]."""
    x = lattice_of(scenario).places
    logs = np.zeros((len(scenario.groups), len(x)))
    for a, group in enumerate(scenario.groups):
        if isinstance(group.start, BellStart):
            logs[a] = bell(x, group.start.center, group.start.width).sum(axis=1)
    return softmax(logs)
