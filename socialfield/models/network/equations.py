"""Who meets whom on a network, the rates that follow, and this project's rule for sympathy."""

import random
from collections.abc import Callable

import numpy as np

from socialfield.arrays import Floats, softmax
from socialfield.models.network.scenario import NetworkScenario
from socialfield.theory import boltzmann
from socialfield.theory.kernels import Kernel
from socialfield.theory.rates import UtilityRates
from socialfield.theory.spaces import HIGHEST, LOWEST, UNIT, Lattice, positions, spacing
from socialfield.theory.utilities import bell


def adjacency(scenario: NetworkScenario) -> Floats:
    """The weights of the ties: symmetric, with zeros on the diagonal."""
    count = len(scenario.names)
    a, b = np.tril_indices(count, -1)
    weights = np.zeros((count, count))
    match scenario.network:
        case "complete":
            weights[a, b] = 1
        case "ring":
            weights[a, b] = (a - b == 1) | (a - b == count - 1)
        case "two-cliques":
            half = count // 2
            weights[a, b] = (a < half) == (b < half)
            weights[half, half - 1] = 1
        case "random":
            weights[a, b] = _draws(2 * scenario.seed, len(a)) < scenario.density
        case "edges":
            index = {name: k for k, name in enumerate(scenario.names)}
            listed = np.zeros_like(weights)
            for first, second, weight in scenario.edges:
                pair = tuple(sorted((index[first], index[second]), reverse=True))
                weights[pair] += weight
                listed[pair] += 1
            weights = np.tril(weights / np.maximum(listed, 1), -1)
    return weights + weights.T


def _draws(seed: int, count: int) -> Floats:
    """Python promises this sequence for all its versions; NumPy's generators make no promise."""
    source = random.Random(seed)
    return np.array([source.random() for _ in range(count)])


def meetings(weights: Floats) -> Floats:
    """How often each pair meets. The average person has one meeting in a unit of time."""
    return weights / (weights.sum() or 1.0) * len(weights)


def preferred_positions(scenario: NetworkScenario) -> Floats:
    """The given ones, or else evenly spaced ones that the seed deals out."""
    if scenario.preferred:
        return np.array(scenario.preferred)
    count = len(scenario.names)
    evenly = (LOWEST + HIGHEST) / 2 + scenario.diversity * np.linspace(-0.5, 0.5, count)
    return evenly[np.argsort(_draws(2 * scenario.seed + 1, count))]


def start_of(scenario: NetworkScenario) -> Floats:
    """P at time 0: a bell curve around each person's preferred position."""
    logs = bell(positions(scenario.points), preferred_positions(scenario)[:, None], scenario.width)
    return softmax(logs)


def opinion_change(scenario: NetworkScenario, met: Floats) -> Callable[[Floats, Floats], Floats]:
    """dP/dt as a function of P and of the sympathies [who, whom]."""
    points = scenario.points
    kernel = Kernel(Lattice(points), scenario.range * UNIT)
    preferred = preferred_positions(scenario)[:, None]
    exp_u = np.exp(bell(positions(points), preferred, scenario.indifference * UNIT))
    spontaneous = np.full(len(met), scenario.spontaneous * spacing(points))
    imitation, avoidance = scenario.imitation * met, scenario.avoidance * met

    def rhs(p: Floats, sympathy: Floats) -> Floats:
        meetings = imitation * sympathy, avoidance * (1 - sympathy)
        # Imitation would make a rounding error below zero grow without end.
        return boltzmann.rhs(
            UtilityRates(exp_u, kernel, spontaneous, *meetings), p, np.maximum(p, 0.0)
        )

    return rhs


def agreement(p: Floats, tolerance: float) -> Floats:
    """For each pair, 1 if their mean opinions are the same, and towards 0 as those part."""
    means = p @ positions(p.shape[1]) / tolerance
    # The floor spares the slow arithmetic of numbers near underflow.
    agreed: Floats = np.exp(np.maximum(-0.5 * np.square(means[:, None] - means), -100))
    return agreed
