"""The general rates on the line (sections 2.1 and 4).

    w_a(j <- i) = exp(U_a[j] - U_a[i]) k_a(|j - i|) spontaneous_a
                + exp(I_a[j] - I_a[i]) k_a(|j - i|) sum_b (imitation_ab p_b[j]
                                                           + avoidance_ab p_b[i])

U is a group's utility when it is alone, I that in meetings, and k its distance kernel.
"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory.kernels import GroupKernels
from socialfield.theory.rates import UtilityRates
from socialfield.theory.spaces import Lattice

STEEPEST = 181.0  # the largest difference of two utilities; the narrowest bell has 180.5


class Form(NamedTuple):
    """What stays as it is throughout a run."""

    groups: int
    points: int
    is_exponential: bool  # the kernel
    has_two_utilities: bool
    broadcasters: tuple[int, ...]

    @property
    def size(self) -> int:
        """How many numbers the terms are."""
        return self.groups * (3 * self.points + 1 + 2 * self.groups)


class Terms(NamedTuple):
    """What may vary in time. Each array may have the time as a further, last axis."""

    utility: Floats  # [group, point]
    interaction_utility: Floats
    log_kernel: Floats  # [group, distance in points]
    spontaneous: Floats  # [group], times dx
    imitation: Floats  # [who, whom]
    avoidance: Floats

    def flat(self) -> Floats:
        """All in one array, as [term, time]."""
        return np.concatenate([each.reshape(-1, each.shape[-1]) for each in self])

    @staticmethod
    def of_flat(form: Form, flat: Floats) -> "Terms":
        """The terms at one time. Rounding must not leave a rate below 0."""
        groups, end = form.groups, 3 * form.groups * form.points
        rates = np.maximum(flat[end:], 0.0)
        return Terms(
            *flat[:end].reshape(3, groups, -1),
            *(rates[:groups], *rates[groups:].reshape(2, groups, groups)),
        )


def exp_from_top(U: Floats) -> Floats:
    """e^U for [group, point], with each group's highest utility taken as 0."""
    exp_u: Floats = np.exp(U - U.max(axis=1, keepdims=True))
    return exp_u


def rates_from(form: Form, terms: Terms) -> UtilityRates:
    """The rates, for the terms at one time."""
    weights = np.exp(terms.log_kernel)
    weights[:, 0] = 0.0
    kernels = GroupKernels(Lattice(form.points), weights, form.is_exponential)
    spontaneous, none, alone = terms.spontaneous, 0 * terms.imitation, None
    if form.has_two_utilities:
        alone = UtilityRates(exp_from_top(terms.utility), kernels, spontaneous, none, none)
        spontaneous = 0 * spontaneous
    meetings = terms.imitation, terms.avoidance
    exp_u = exp_from_top(terms.interaction_utility)
    return UtilityRates(exp_u, kernels, spontaneous, *meetings, alone, form.broadcasters)
