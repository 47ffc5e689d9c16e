"""The rates of general.py on a lattice, and their first two moments."""

from functools import cached_property
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.general import gain_minus_loss_by_sums, meeting_rates
from socialfield.model.lattice import Kernel, Lattice
from socialfield.models.plane.scenario import BellStart, PlaneScenario
from socialfield.theory.spaces import UNIT

_RARE = 1e-3  # more spontaneous changes than this keep a floor under every tail that could regrow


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


class Balance(NamedTuple):
    """The Boltzmann-like equation at each point, as dp/dt = own * p + inflow."""

    own: Floats
    inflow: Floats
    following: Floats  # the inflow for each unit of p that all other groups have there


class PlaneRates:
    """The rates of one stage. Each `p` is [..., group, point]."""

    def __init__(self, scenario: PlaneScenario) -> None:
        groups, self.lattice = scenario.groups, lattice_of(scenario)
        x, cell = self.lattice.places, self.lattice.dx**scenario.dimensions
        U = np.array([_log_bell(x, group.preferred, group.indifference * UNIT) for group in groups])
        # Only differences of U count. Centred, neither e^U nor e^-U overflows.
        self._appeal: Floats = np.exp(U - (U.max(axis=1) + U.min(axis=1))[:, None] / 2)
        self._unease = 1 / self._appeal
        self._kernel = Kernel(self.lattice, scenario.range)
        self._spontaneous = cell * np.array([[group.spontaneous] for group in groups])
        self.imitation, self.avoidance = meeting_rates(groups, scenario.sympathy)
        self._anyone_flees = self.avoidance.any()
        self.has_deep_tails = any(g.imitation and g.spontaneous < _RARE for g in groups)

    @cached_property
    def readiness(self) -> Floats:
        """Its sum over the jumps from each point."""
        return self._kernel.spread(self._appeal) / self._appeal

    def gain_minus_loss(self, p: Floats) -> Floats:
        """dp/dt of the Boltzmann-like equation."""
        return gain_minus_loss_by_sums(self._kernel.spread, self._appeal, *self._urges(p), p)

    def balance(self, p: Floats) -> Balance:
        """The same in parts, for a p of [group, point] that is nowhere below 0."""
        (attraction, repulsion), restless = self._urges(p), p * self._unease
        comers, driven, targets = self._kernel.spread(
            np.stack([restless, restless * repulsion, self._appeal * attraction])
        )
        comers *= self._appeal
        of_own = self.imitation.diagonal()
        of_others = self.imitation - np.diag(of_own)
        return Balance(
            of_own[:, None] * comers - targets * self._unease - repulsion * self.readiness,
            (self._spontaneous + of_others @ p) * comers + self._appeal * driven,
            of_others.sum(axis=1, keepdims=True) * comers,
        )

    def pull(self, p: Floats) -> Floats:
        """The rate at which imitation and spontaneous changes empty each point."""
        attraction, _ = self._urges(p)
        return self._kernel.spread(self._appeal * attraction) / self._appeal

    def force(self, p: Floats) -> Floats:
        """K, as [dimension, ..., group, point]."""
        return np.array(self._moments(p, [(i,) for i in range(self.lattice.dimensions)]))

    def diffusion(self, p: Floats) -> Floats:
        """Q, as [dimension, dimension, ..., group, point]."""
        return self._tensor(self._moments(p, self._pairs))

    def force_and_diffusion(self, p: Floats) -> tuple[Floats, Floats]:
        """Both, for less than their two costs."""
        n, moments = self.lattice.dimensions, self._moments(p, list(self._escapes))
        return np.array(moments[:n]), self._tensor(moments[n:])

    def loss_by_p(self, p: Floats) -> Floats:
        """The derivative of the loss at a point by the p there, as [of group, by group, point]."""
        _, repulsion = self._urges(p)
        return self._by_p(self.pull(p) + repulsion * self.readiness, self.readiness, p)

    def diffusion_by_p(self, p: Floats, Q: Floats) -> Floats:
        """The same for Q P, with the two dimensions first."""
        return self._by_p(Q, self._tensor([self._escapes[axes] for axes in self._pairs]), p)

    def _by_p(self, rate: Floats, for_each_repulsion: Floats, p: Floats) -> Floats:
        fleeing = for_each_repulsion * np.maximum(p, 0.0)
        own, feared = np.eye(len(p))[..., None], self.avoidance[..., None] * (p > 0)
        derivative: Floats = own * rate[..., None, :] + feared * fleeing[..., None, :]
        return derivative

    def _urges(self, p: Floats) -> tuple[Floats, Floats]:
        """The attraction and the repulsion."""
        met = np.maximum(p, 0.0)  # or imitation would grow a step's error below zero
        return self._spontaneous + self.imitation @ met, self.avoidance @ met

    def _moments(self, p: Floats, wanted: list[tuple[int, ...]]) -> list[Floats]:
        attraction, repulsion = self._urges(p)
        moments = self._kernel.moments(self._appeal * attraction, wanted)
        for moment, axes in zip(moments, wanted, strict=True):
            moment *= self._unease
            if self._anyone_flees:
                moment += repulsion * self._escapes[axes]
        return moments

    def _tensor(self, entries: list[Floats]) -> Floats:
        n = self.lattice.dimensions
        Q = np.empty((n, n, *entries[0].shape))
        for (i, j), entry in zip(self._pairs, entries, strict=True):
            Q[i, j] = Q[j, i] = entry
        return Q

    @cached_property
    def _pairs(self) -> list[tuple[int, ...]]:
        return list(combinations_with_replacement(range(self.lattice.dimensions), 2))

    @cached_property
    def _escapes(self) -> dict[tuple[int, ...], Floats]:
        """The moments of the readiness alone, which do not depend on p."""
        every = [*((i,) for i in range(self.lattice.dimensions)), *self._pairs]
        sums = self._kernel.moments(self._appeal, every)
        return {axes: each * self._unease for axes, each in zip(every, sums, strict=True)}
