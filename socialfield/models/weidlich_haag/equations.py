"""The rest points of the Weidlich-Haag model with two choices and one or two groups.

With the lead m_a = P_a(first) - P_a(second), the master equation reads

    dm_a/dt = 2 nu_a (sinh u_a - m_a cosh u_a),    u_a = delta_a + sum_b kappa_ab m_b

A lone group gets an uncoupled partner that rests at m = 0, so that all of this is in the plane.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.theory.kernels import inverse_distances
from socialfield.theory.rates import Rates, readiness
from socialfield.theory.utilities import social_pressure

Leads = tuple[float, float]

_SEEDS = np.array(list(product([0, -0.5, 0.5, -1.2, 1.2, -4, 4], repeat=2))).T
_NEWTON_STEPS = 30
_RESIDUAL = 1e-13
_SAME_POINT = 1e-3  # in u; a triple root is not found more sharply than a tenth of this
_NEUTRAL = 1e-9  # a growth rate that is only rounding


class Flow(NamedTuple):
    """The coefficients of the equation for the leads."""

    nu1: float
    nu2: float
    delta1: float
    delta2: float
    kappa11: float
    kappa12: float
    kappa21: float
    kappa22: float


class RestPoint(NamedTuple):
    """It is stable if no small disturbance grows exponentially."""

    leads: Leads
    stable: bool


def rates_of(scenario: WeidlichHaagScenario) -> Rates:
    """Spontaneous changes alone, under utilities that follow what people do."""
    groups, kernel = scenario.groups, inverse_distances(len(scenario.choices))
    preferences = np.array([group.preferences for group in groups])
    spontaneous = np.array([group.spontaneous for group in groups])[:, None, None]
    coupling, never = np.array(scenario.coupling), np.zeros((len(groups), len(groups)))

    def changes(p: Floats) -> Floats:
        rates: Floats = spontaneous * readiness(social_pressure(preferences, coupling, p), kernel)
        return rates

    return Rates(changes, np.zeros((len(groups), *kernel.shape)), never, never)


def flow_of(scenario: WeidlichHaagScenario) -> Flow:
    """The flow of a planar scenario, before any timed change."""
    nu = [group.spontaneous for group in scenario.groups]
    delta = [group.preferences[0] - group.preferences[1] for group in scenario.groups]
    if len(nu) == 1:
        return Flow(nu[0], nu[0], delta[0], 0, scenario.coupling[0][0], 0, 0, 0)
    return Flow(*nu, *delta, *scenario.coupling[0], *scenario.coupling[1])


def leads_of(P: Floats) -> Leads:
    """The leads of a state [group, choice]."""
    leads = (P[:, 0] - P[:, 1]).tolist()
    return leads[0], leads[1] if len(leads) > 1 else 0.0


def shares_of(leads: Leads, groups: int) -> Floats:
    """The state [group, choice] with these leads."""
    return np.clip([[(1 + m) / 2, (1 - m) / 2] for m in leads[:groups]], 0, 1)


def rest_points(flows: Sequence[Flow]) -> list[list[RestPoint]]:
    """All the rest points of each flow, by Newton's method from a grid of seeds."""
    owners, u1, u2 = _roots(np.array(flows).T)
    nu1, nu2, _, _, k11, k12, k21, k22 = np.array(flows)[owners].T
    c1, c2 = np.cosh(u1), np.cosh(u2)
    j11, j22 = nu1 * (k11 / c1 - c1), nu2 * (k22 / c2 - c2)  # half the Jacobian
    determinant = j11 * j22 - nu1 * nu2 * k12 * k21 / (c1 * c2)
    stable = (j11 + j22 < _NEUTRAL * (nu1 + nu2)) & (determinant > -_NEUTRAL * nu1 * nu2)
    seen: list[list[Leads]] = [[] for _ in flows]
    found: list[list[RestPoint]] = [[] for _ in flows]
    columns = (owners, u1, u2, np.tanh(u1), np.tanh(u2), stable)
    for k, x, y, m1, m2, holds in zip(*(column.tolist() for column in columns), strict=True):
        for known_x, known_y in seen[k]:
            if abs(x - known_x) + abs(y - known_y) < _SAME_POINT:
                break
        else:
            seen[k].append((x, y))
            found[k].append(RestPoint((m1, m2), holds))
    return found


def _roots(flows: Floats) -> tuple[np.typing.NDArray[np.intp], Floats, Floats]:
    """The solutions of u = delta + kappa tanh u, many times over, each after its flow's index."""
    count, seeds = flows.shape[1], _SEEDS.shape[1]
    owners = np.repeat(np.arange(count), seeds)
    work = np.vstack([np.tile(_SEEDS, count), flows[2:, owners], owners])
    roots = []
    with np.errstate(all="ignore"):  # a seed that meets a singular matrix is lost; others remain
        for _ in range(_NEWTON_STEPS):
            u1, u2, d1, d2, k11, k12, k21, k22, _ = work
            m1, m2 = np.tanh(u1), np.tanh(u2)
            f1, f2 = u1 - d1 - k11 * m1 - k12 * m2, u2 - d2 - k21 * m1 - k22 * m2
            done = np.abs(f1) + np.abs(f2) < _RESIDUAL
            roots.append(work[:, done])
            if done.all():
                break
            s1, s2 = 1 - m1 * m1, 1 - m2 * m2
            a, b, c, d = 1 - k11 * s1, k12 * s2, k21 * s1, 1 - k22 * s2
            determinant = a * d - b * c
            u1 -= (d * f1 + b * f2) / determinant
            u2 -= (c * f1 + a * f2) / determinant
            work = work[:, ~done]
    every = np.hstack(roots)
    return every[-1].astype(np.intp), every[0], every[1]
