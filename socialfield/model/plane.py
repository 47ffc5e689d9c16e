"""The rates of general.py on a lattice, and their first two moments."""

from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.general import gain_minus_loss_by_sums, meeting_rates
from socialfield.model.lattice import Kernel, Lattice
from socialfield.model.line import UNIT
from socialfield.scenario.plane import BellStart, PlaneScenario


def lattice_of(scenario: PlaneScenario) -> Lattice:
    """The grid of a scenario."""
    return Lattice(scenario.points, scenario.dimensions)


def start_of(scenario: PlaneScenario) -> Floats:
    """P at time 0, as [group, point]."""
    x = lattice_of(scenario).places
    logs = np.zeros((len(scenario.groups), len(x)))
    for a, group in enumerate(scenario.groups):
        if isinstance(group.start, BellStart):
            logs[a] = _log_bell(x, group.start.center, group.start.width)
    heights = np.exp(logs - logs.max(axis=1, keepdims=True))
    start: Floats = heights / heights.sum(axis=1, keepdims=True)
    return start


def _log_bell(x: Floats, center: tuple[float, ...], width: float) -> Floats:
    logs: Floats = -0.5 * np.square((x - np.array(center)) / width).sum(axis=1)
    return logs


class PlaneRates:
    """The rates of one stage. Each `p` is [..., group, point]."""

    def __init__(self, scenario: PlaneScenario) -> None:
        groups, self.lattice = scenario.groups, lattice_of(scenario)
        x, cell = self.lattice.places, self.lattice.dx**scenario.dimensions
        U = np.array([_log_bell(x, group.preferred, group.indifference * UNIT) for group in groups])
        # Only differences of U count. Centred, neither e^U nor e^-U overflows.
        self._appeal = np.exp(U - (U.max(axis=1) + U.min(axis=1))[:, None] / 2)
        self._kernel = Kernel(self.lattice, scenario.range)
        self._spontaneous = cell * np.array([[group.spontaneous] for group in groups])
        self._imitation, self._avoidance = meeting_rates(groups, scenario.sympathy)

    def gain_minus_loss(self, p: Floats) -> Floats:
        """dp/dt of the Boltzmann-like equation."""
        return gain_minus_loss_by_sums(self._kernel.spread, self._appeal, *self._urges(p), p)

    def fastest_pull(self, p: Floats) -> float:
        """The highest rate at which imitation and spontaneous changes empty a point."""
        attraction, _ = self._urges(p)
        return float((self._kernel.spread(self._appeal * attraction) / self._appeal).max())

    def greatest_readiness(self) -> float:
        """The highest sum of the readiness over the jumps from one point."""
        return float((self._kernel.spread(self._appeal) / self._appeal).max())

    def force(self, p: Floats) -> Floats:
        """K, as [dimension, ..., group, point]."""
        return np.array(self._moments(p, [(i,) for i in range(self.lattice.dimensions)]))

    def diffusion(self, p: Floats) -> Floats:
        """Q, as [dimension, dimension, ..., group, point]."""
        n = self.lattice.dimensions
        Q = np.empty((n, n, *p.shape))
        for (i, j), entry in zip(self._pairs, self._moments(p, self._pairs), strict=True):
            Q[i, j] = Q[j, i] = entry
        return Q

    def _urges(self, p: Floats) -> tuple[Floats, Floats]:
        """The attraction and the repulsion."""
        met = np.maximum(p, 0.0)  # or imitation would grow a step's error below zero
        return self._spontaneous + self._imitation @ met, self._avoidance @ met

    def _moments(self, p: Floats, wanted: list[tuple[int, ...]]) -> list[Floats]:
        attraction, repulsion = self._urges(p)
        targets = self._appeal * attraction
        return [
            self._kernel.moment(targets, axes) / self._appeal + repulsion * self._escapes[axes]
            for axes in wanted
        ]

    @cached_property
    def _pairs(self) -> list[tuple[int, ...]]:
        return list(combinations_with_replacement(range(self.lattice.dimensions), 2))

    @cached_property
    def _escapes(self) -> dict[tuple[int, ...], Floats]:
        """The moments of the readiness alone, which do not depend on p."""
        every = [*((i,) for i in range(self.lattice.dimensions)), *self._pairs]
        return {axes: self._kernel.moment(self._appeal, axes) / self._appeal for axes in every}
