"""The Weidlich-Haag model: its rates, and its reduction to two choices and one or two groups.

People of group a change from y to x at the rate nu_a exp(U_a(x) - U_a(y)), where the utility is
U_a(x) = preference_a(x) + sum_b kappa_ab P_b(x). With two choices the state is the order parameter
m_a = P_a(first) - P_a(second), so that the shares are (1 + m_a) / 2 and (1 - m_a) / 2, and

    u_a = U_a(first) - U_a(second) = delta_a + sum_b kappa_ab m_b

with delta_a the difference of the preferences. Each change moves m_a by twice the share, so

    dm_a/dt = nu_a ((1 - m_a) exp(u_a) - (1 + m_a) exp(-u_a)) = 2 nu_a (sinh u_a - m_a cosh u_a)

Steady states have m_a = tanh u_a. There the Jacobian is

    J_ab = 2 nu_a (kappa_ab / cosh u_a - [a = b] cosh u_a)

A lone group gets an uncoupled partner that stays at m = 0, so that all of this is in the plane.
"""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.theory.kernels import inverse_distances
from socialfield.theory.rates import Rates, readiness

OrderParameters = tuple[float, float]  # the order parameters m

_SEEDS = np.array(list(product([0, -0.5, 0.5, -1.2, 1.2, -4, 4], repeat=2))).T
_NEWTON_STEPS = 30
_RESIDUAL = 1e-13
_SAME_POINT = 1e-3  # in u; a triple root is not found more sharply than a tenth of this
_NEUTRAL = 1e-9  # a growth rate this small is rounding
_NULLCLINE_U = np.sinh(np.linspace(-3.7, 3.7, 121))


class Coefficients(NamedTuple):
    """The coefficients of the reduced equation."""

    nu1: float
    nu2: float
    delta1: float
    delta2: float
    kappa11: float
    kappa12: float
    kappa21: float
    kappa22: float


class SteadyState(NamedTuple):
    """It is stable if no small disturbance grows exponentially."""

    m: OrderParameters
    stable: bool


def rates_of(scenario: WeidlichHaagScenario) -> Rates:
    """Spontaneous changes alone, under utilities that follow what people do."""
    groups, kernel = scenario.groups, inverse_distances(len(scenario.choices))
    preferences = np.array([group.preferences for group in groups])
    spontaneous = np.array([group.spontaneous for group in groups])[:, None, None]
    coupling, never = np.array(scenario.coupling), np.zeros((len(groups), len(groups)))
    changes = spontaneous * readiness(preferences, kernel)
    return Rates(changes, np.zeros_like(changes), never, never, coupling)


def coefficients_of(scenario: WeidlichHaagScenario) -> Coefficients:
    """The coefficients of a planar scenario, before any timed change."""
    nu = [group.spontaneous for group in scenario.groups]
    delta = [group.preferences[0] - group.preferences[1] for group in scenario.groups]
    if len(nu) == 1:
        return Coefficients(nu[0], nu[0], delta[0], 0, scenario.coupling[0][0], 0, 0, 0)
    return Coefficients(*nu, *delta, *scenario.coupling[0], *scenario.coupling[1])


def order_parameters(P: Floats) -> OrderParameters:
    """The order parameters of a state [group, choice]."""
    m = (P[:, 0] - P[:, 1]).tolist()
    return m[0], m[1] if len(m) > 1 else 0.0


def shares_of(m: OrderParameters, groups: int) -> Floats:
    """The state [group, choice] with these order parameters."""
    return np.clip([[(1 + each) / 2, (1 - each) / 2] for each in m[:groups]], 0, 1)


def reduced_rhs(flow: Coefficients) -> Callable[[Floats, float], OrderParameters]:
    """dm/dt as a function of (m, t). Plain floats are 20 times as quick as arrays."""
    nu1, nu2, d1, d2, k11, k12, k21, k22 = flow

    def rhs(m: Floats, _: float) -> OrderParameters:
        m1, m2 = m.tolist()
        u1, u2 = d1 + k11 * m1 + k12 * m2, d2 + k21 * m1 + k22 * m2
        return (
            2 * nu1 * (math.sinh(u1) - m1 * math.cosh(u1)),
            2 * nu2 * (math.sinh(u2) - m2 * math.cosh(u2)),
        )

    return rhs


def fastest_rate(flow: Coefficients) -> float:
    """A bound on nu_a cosh u_a over all states."""
    nu1, nu2, d1, d2, k11, k12, k21, k22 = map(abs, flow)
    return max(nu1, nu2) * math.cosh(max(d1 + k11 + k12, d2 + k21 + k22))


def nullcline(flow: Coefficients, a: int) -> Floats:
    """The curve [group, point] on which dm_a/dt = 0. NaN separates its pieces."""
    delta, own, other = (
        (flow.delta1, flow.kappa11, flow.kappa12),
        (flow.delta2, flow.kappa22, flow.kappa21),
    )[a]
    if abs(other) > 1e-6:
        mine = np.tanh(_NULLCLINE_U)
        theirs = (_NULLCLINE_U - delta - own * mine) / other
    else:
        (points,) = steady_states([Coefficients(1, 1, delta, 0, own, 0, 0, 0)])
        mine = np.repeat([point.m[0] for point in points], 3)
        theirs = np.tile([-1, 1, np.nan], len(points))
    return np.array([theirs, mine] if a else [mine, theirs])


def steady_states(flows: Sequence[Coefficients]) -> list[list[SteadyState]]:
    """All the steady states of each flow, by Newton's method from a grid of seeds."""
    owners, u1, u2 = _roots(np.array(flows).T)
    nu1, nu2, _, _, k11, k12, k21, k22 = np.array(flows)[owners].T
    c1, c2 = np.cosh(u1), np.cosh(u2)
    j11, j22 = nu1 * (k11 / c1 - c1), nu2 * (k22 / c2 - c2)  # half the Jacobian
    determinant = j11 * j22 - nu1 * nu2 * k12 * k21 / (c1 * c2)
    stable = (j11 + j22 < _NEUTRAL * (nu1 + nu2)) & (determinant > -_NEUTRAL * nu1 * nu2)
    seen: list[list[OrderParameters]] = [[] for _ in flows]
    found: list[list[SteadyState]] = [[] for _ in flows]
    columns = (owners, u1, u2, np.tanh(u1), np.tanh(u2), stable)
    for k, x, y, m1, m2, holds in zip(*(column.tolist() for column in columns), strict=True):
        for known_x, known_y in seen[k]:
            if abs(x - known_x) + abs(y - known_y) < _SAME_POINT:
                break
        else:
            seen[k].append((x, y))
            found[k].append(SteadyState((m1, m2), holds))
    return found


def _roots(flows: Floats) -> tuple[np.typing.NDArray[np.intp], Floats, Floats]:
    """The solutions of u = delta + kappa tanh u, with repeats: the flow's index, u1 and u2."""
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
