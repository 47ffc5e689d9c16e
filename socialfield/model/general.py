"""The paper's rates on any space of behaviours, in NumPy.

    w_a(j <- i) = R_a(j <- i) * (attraction_a[j] + repulsion_a[i])
    R_a(j <- i) = exp(U_a[j] - U_a[i]) / D(j, i)

`rates.py` and `master.py` are the compiled form of the same rates for the line, in logarithms.
Probabilities here are [group, point], and may be of any sign.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from socialfield.arrays import Floats

Spread = Callable[[Floats], Floats]
"""A space, as the sum over i != j of values[..., i] / D(j, i) for each point j."""


class Interacting(Protocol):
    """A group of any kind of scenario."""

    @property
    def imitation(self) -> float: ...
    @property
    def avoidance(self) -> float: ...
    @property
    def size(self) -> float: ...


def meeting_rates(
    groups: Sequence[Interacting], sympathy: Sequence[Sequence[float]]
) -> tuple[Floats, Floats]:
    """The rates of imitation and of avoidance, each as [who, whom]."""
    feelings = [
        (who, list(zip(row, groups, strict=True)))
        for who, row in zip(groups, sympathy, strict=True)
    ]
    return (
        np.array([[a.imitation * s * b.size for s, b in row] for a, row in feelings]),
        np.array([[a.avoidance * (1 - s) * b.size for s, b in row] for a, row in feelings]),
    )


def readiness(utilities: Floats, nearness: Floats) -> Floats:
    """R as [group, to, from]. `nearness` is 1 / D, with zeros on its diagonal."""
    return np.exp(utilities[..., :, None] - utilities[..., None, :]) * nearness


def gain_minus_loss(rates: Floats, p: Floats) -> Floats:
    """dp/dt for rates given as [group, to, from]."""
    flows = rates * p[:, None, :]
    net: Floats = (flows - flows.transpose(0, 2, 1)).sum(axis=2)
    return net


def gain_minus_loss_by_sums(
    spread: Spread, appeal: Floats, attraction: Floats, repulsion: Floats, p: Floats
) -> Floats:
    """The same without the matrix of rates, for a space that can sum cheaply. `appeal` is e^U."""
    restless = p / appeal
    comers, driven, targets, exits = spread(
        np.stack([restless, restless * repulsion, appeal * attraction, appeal])
    )
    net: Floats = appeal * (attraction * comers + driven) - restless * (targets + repulsion * exits)
    return net
