"""The rate w at which a member of group a changes from behaviour i to behaviour j (section 2.1).

    w_a(j <- i) = spontaneous_a(j <- i) + R_a(j <- i) * sum_b (imitation_ab p_b[j]
                                                                + avoidance_ab p_b[i])

Imitation counts the people who have the new behaviour j, and avoidance those who have the old one.
`Rates` takes any readiness R. `UtilityRates` is the usual case, R = exp(U_j - U_i) / D(j, i) on a
lattice, in which no sum needs the matrix w.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement
from typing import NamedTuple, Protocol, Self

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.kernels import Axes, GroupKernels, Kernel

Readiness = Floats | Callable[[Floats], Floats]
"""As [group, to, from], fixed or as a function of the state p."""

PROCESSES = ("spontaneous", "imitation", "avoidance")


def readiness(utilities: Floats, kernel: Floats) -> Floats:
    """R(j <- i) = exp(U_j - U_i) / D(j, i), for utilities as [..., behaviour] (section 2.1)."""
    return np.exp(utilities[..., :, None] - utilities[..., None, :]) * kernel


def readiness_to_copy(success: Floats) -> Floats:
    """R(j <- i) = max(E_j - E_i, 0): only a more successful strategy is copied (section 2.2)."""
    return np.maximum(success[..., :, None] - success[..., None, :], 0.0)


class Group(Protocol):
    """How often a group imitates and avoids, and how often it is met."""

    @property
    def imitation(self) -> float: ...
    @property
    def avoidance(self) -> float: ...
    @property
    def size(self) -> float: ...


def interaction_rates(
    groups: Sequence[Group], sympathy: Sequence[Sequence[float]]
) -> tuple[Floats, Floats]:
    """The rates of imitation and of avoidance, each as [who, whom] (section 4.1).

    They are imitation_a s_ab size_b and avoidance_a (1 - s_ab) size_b, for the sympathy s.
    """
    rows = [
        (a, list(zip(row, groups, strict=True))) for a, row in zip(groups, sympathy, strict=True)
    ]
    return (
        np.array([[a.imitation * s * b.size for s, b in row] for a, row in rows]),
        np.array([[a.avoidance * (1 - s) * b.size for s, b in row] for a, row in rows]),
    )


class Rates(NamedTuple):
    """The transition rates on any set of behaviours."""

    spontaneous: Readiness  # with its rate as a factor
    readiness: Readiness  # in meetings
    imitation: Floats  # [who, whom]
    avoidance: Floats
    # [who, whom]: social pressure adds coupling @ p to the utilities of spontaneous change.
    coupling: Floats | None = None

    @property
    def is_fixed(self) -> bool:
        """Whether both kinds of readiness are arrays, and not functions."""
        return not (callable(self.spontaneous) or callable(self.readiness))

    def at(self, p: Floats) -> tuple[Floats, Floats]:
        """The rates of spontaneous change and the readiness in meetings, at the state p."""
        alone = self.spontaneous(p) if callable(self.spontaneous) else self.spontaneous
        meeting = self.readiness(p) if callable(self.readiness) else self.readiness
        return (alone if self.coupling is None else readiness(self.coupling @ p, alone)), meeting

    def matrix(self, p: Floats) -> Floats:
        """w at the state p, as [group, to, from]."""
        spontaneous, readiness = self.at(p)
        meetings = (self.imitation @ p)[:, :, None] + (self.avoidance @ p)[:, None, :]
        return spontaneous + readiness * meetings


@dataclass(eq=False)
class UtilityRates:
    """w_a(j <- i) = exp_u[a, j] / exp_u[a, i] / D(j, i) * (attraction[a, j] + repulsion[a, i])

    States may have further axes in front, as [..., group, point].
    """

    exp_u: Floats  # e^U as [group, point]; neither it nor its inverse may overflow
    kernel: Kernel | GroupKernels
    spontaneous: Floats  # [group]: the rate, times the volume of a cell of the lattice
    imitation: Floats  # [who, whom]
    avoidance: Floats
    alone: "UtilityRates | None" = None  # spontaneous changes with a utility of their own, to add
    broadcasters: tuple[int, ...] = ()  # groups whose rates are 0, and whose state is given

    @cached_property
    def exp_minus_u(self) -> Floats:
        return 1 / self.exp_u

    @property
    def dx(self) -> float:
        return self.kernel.lattice.dx

    @property
    def all_spontaneous(self) -> Floats:
        """The rates of spontaneous change, with whichever utility."""
        return self.spontaneous + self.alone.spontaneous if self.alone else self.spontaneous

    def with_broadcasts(self, p: Floats) -> Floats:
        """A broadcaster is spread as e^2U, where spontaneous changes alone would take it."""
        if rows := list(self.broadcasters):
            p, spread = p.copy(), self.exp_u[rows] ** 2
            p[..., rows, :] = spread / spread.sum(axis=1, keepdims=True)
        return p

    def attraction(self, p: Floats) -> Floats:
        """What draws people to each point: spontaneous change, and the people whom they like."""
        return self.spontaneous[:, None] + self.imitation @ p

    def repulsion(self, p: Floats) -> Floats:
        """What drives people from each point: the people whom they dislike."""
        return self.avoidance @ p

    def readiness_of(self, a: int) -> Floats:
        """R of one group on the line, as [to, from]."""
        R: Floats = np.outer(self.exp_u[a], self.exp_minus_u[a]) * self.kernel.matrix_of(a)
        return R

    def matrix_of(self, a: int, p: Floats) -> Floats:
        """w of one group on the line, as [to, from]."""
        w: Floats = self.readiness_of(a) * (self.attraction(p)[a, :, None] + self.repulsion(p)[a])
        return w + self.alone.matrix_of(a, p) if self.alone else w

    def readiness_into(self, values: Floats) -> Floats:
        """For each point j, the sum over i of R(j <- i) values[i]."""
        return self.exp_u * self.kernel.sum(self.exp_minus_u * values)

    def readiness_out_of(self, values: Floats) -> Floats:
        """For each point i, the sum over j of R(j <- i) values[j]."""
        return self.exp_minus_u * self.kernel.sum(self.exp_u * values)

    @cached_property
    def total_readiness(self) -> Floats:
        """For each point i, the sum over j of R(j <- i)."""
        return self.exp_minus_u * self.kernel.sum(self.exp_u)

    @cached_property
    def readiness_moments(self) -> dict[Axes, Floats]:
        """The first and second moments of the jump under R alone, which do not depend on p."""
        axes = range(self.kernel.lattice.dimensions)
        every = [each for n in (1, 2) for each in combinations_with_replacement(axes, n)]
        sums = self.kernel.moments(self.exp_u, every)
        return {key: self.exp_minus_u * each for key, each in zip(every, sums, strict=True)}

    def by_process(self) -> list[Self]:
        """The rates of each of `PROCESSES` alone. They add up to these rates (section 3)."""
        return [
            replace(
                self,
                alone=self.alone if name == "spontaneous" else None,
                **{off: 0 * getattr(self, off) for off in PROCESSES if off != name},
            )
            for name in PROCESSES
        ]

    def by_source(self) -> list[Self]:
        """The rates of meeting each group alone. Spontaneous change has no source among them."""
        return [
            replace(
                self,
                spontaneous=0 * self.spontaneous,
                alone=None,
                imitation=self.imitation * only,
                avoidance=self.avoidance * only,
            )
            for only in np.eye(len(self.spontaneous))
        ]
