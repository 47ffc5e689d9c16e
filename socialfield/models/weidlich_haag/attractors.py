"""Where a planar Weidlich-Haag state goes in the long run: to a steady state, or round a cycle."""

import math
import threading
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy.integrate import odeint

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.models.choices.equations import start_of
from socialfield.models.weidlich_haag.equations import (
    Coefficients,
    OrderParameters,
    SteadyState,
    coefficients_of,
    fastest_rate,
    order_parameters,
    reduced_rhs,
    steady_states,
)
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.timeline import segments
from socialfield.solvers.allowance import allowed
from socialfield.solvers.problem import spans

EVEN = 0.01  # a smaller order parameter rounds to 50 %
_CAPTURE = 0.05  # the distance from which a lone stable point is taken to attract
_ON_UNSTABLE = 1e-10  # the distance from which a state is taken to stay on an unstable one
_ON_THE_POINT = 1e-9
_SHORTEST, _LONGEST = 4.0, 1e7  # lengths of an orbit, in units of the slower group's 1 / nu
_MOST_EVALUATIONS = 60_000
_MOST_SERVED_EVALUATIONS = 300_000  # for all segments of a run together
_ONE_AT_A_TIME = threading.Lock()  # odeint keeps its state in global variables


class Regime(StrEnum):
    """The kinds of outcome. The last three are named as on the line of opinions."""

    BALANCE = "balance"
    MAJORITY = "majority"
    LOCKED_IN = "locked-in majority"
    OPPOSED = "opposed majorities"
    UNSTABLE = "unstable rest"
    STILL_MOVING = "still moving"
    NOT_SETTLED = "not settled"
    OSCILLATING = "oscillating"


class Attractor(NamedTuple):
    """`m` is the steady state, or else the last state seen. `path` is [time, group]."""

    regime: Regime
    m: OrderParameters
    stable_states: int
    path: Floats
    period: float = math.nan
    by_rounding: bool = False  # a timed change has left the state on an unstable point

    @property
    def is_steady(self) -> bool:
        return self.regime not in (Regime.STILL_MOVING, Regime.NOT_SETTLED, Regime.OSCILLATING)


def attractor_of(flow: Coefficients, m: OrderParameters, with_period: bool = True) -> Attractor:
    """Follow a state until it is captured or circles. A cycle may lack a period unless asked."""
    (points,) = steady_states([flow])
    stable = sum(point.stable for point in points)
    length, spent, swing = _SHORTEST * (1 if stable else 4), 0, math.inf
    path = np.array([m])
    while not (point := _capturing(points, m)):
        is_spent = spent > _MOST_EVALUATIONS or length > _LONGEST
        if not stable and len(points) == 1 and (is_spent or not with_period):
            return Attractor(Regime.OSCILLATING, m, stable, path)
        if is_spent:
            return Attractor(Regime.NOT_SETTLED, m, stable, path)
        times = np.linspace(0, length / min(flow[:2]), min(int(30 * length), 8000))
        piece, cost = _orbit(flow, m, times)
        path, m, spent = np.vstack([path, piece]), _last(piece), spent + cost
        late = slice(len(times) // 4, None)
        period, before, swing = _period(times[late], piece[late, 0]), swing, np.ptp(piece[late])
        # In the plane, a state with no stable point to go to can only circle.
        if period and (not stable or abs(swing - before) < 2e-3 * swing > 1e-5):
            return Attractor(Regime.OSCILLATING, m, stable, path, period)
        length *= 2
    return Attractor(_regime_at(point, stable), point.m, stable, np.vstack([path, point.m]))


def as_of_now(attractor: Attractor) -> Attractor:
    """The regime where the path begins: still moving, unless it is on its attractor already."""
    now = _last(attractor.path[:1])
    if attractor.regime is Regime.OSCILLATING or (
        attractor.is_steady and math.dist(now, attractor.m) < EVEN
    ):
        return attractor._replace(m=now)
    return attractor._replace(regime=Regime.STILL_MOVING, m=now)


def attractor_of_run(
    scenario: WeidlichHaagScenario, long_time: bool, with_period: bool = True
) -> Attractor:
    """The long-time limit or the end of the run, with the whole path there."""
    end = math.inf if long_time else float(scenario.duration)
    path, by_rounding = np.array([order_parameters(start_of(scenario))]), False
    left = allowed(math.inf, _MOST_SERVED_EVALUATIONS)
    for begin, until, current in spans(segments(scenario), end):
        flow = coefficients_of(current)
        # A state that has never left its start is there exactly.
        by_rounding |= bool(np.ptp(path, axis=0).any()) and is_on_unstable(flow, _last(path))
        if until < math.inf:
            piece, cost = _path_for(flow, _last(path), until - begin, min(left, _MOST_EVALUATIONS))
            path, left = np.vstack([path, piece]), left - cost
    attractor = attractor_of(flow, _last(path), with_period)._replace(by_rounding=by_rounding)
    if long_time:
        return attractor._replace(path=np.vstack([path, attractor.path]))
    return as_of_now(attractor)._replace(path=path)


def is_on_unstable(flow: Coefficients, m: OrderParameters) -> bool:
    """Whether a state is an unstable steady one, to within rounding."""
    (points,) = steady_states([flow])
    return any(not point.stable and math.dist(point.m, m) < _ON_THE_POINT for point in points)


def _path_for(
    flow: Coefficients, m: OrderParameters, duration: float, budget: float
) -> tuple[Floats, int]:
    """The states [time, group] up to the end of a duration, and the evaluations they took."""
    pieces, length, spent = [np.array([m])], 8 * _SHORTEST / max(flow[:2]), 0
    while duration > 0:
        if spent > budget:
            raise SimulationError("The run circles too often to follow. Shorten the duration.")
        piece, cost = _orbit(flow, _last(pieces[-1]), np.linspace(0, min(length, duration), 400))
        pieces.append(piece)
        spent += cost
        if not np.ptp(piece[-200:], axis=0).any():
            break  # at rest to the last digit
        duration, length = duration - length, 2 * length
    return np.vstack(pieces), spent


def _last(path: Floats) -> OrderParameters:
    first, second = path[-1].tolist()
    return first, second


def _orbit(flow: Coefficients, m: OrderParameters, times: Floats) -> tuple[Floats, int]:
    """The states, and the evaluations that they took."""
    if times[-1] < 1e-30:  # too short for the stepper, and for any change
        return np.array([m] * len(times)), 0
    # LSODA begins with an explicit method, so its first step must suit the fastest rate.
    rhs, first_step = reduced_rhs(flow), min(times[1], 0.01 / fastest_rate(flow))
    with _ONE_AT_A_TIME:
        states, report = odeint(
            rhs, m, times, rtol=1e-6, atol=1e-11, h0=first_step, mxstep=5000, full_output=True
        )
    if "successful" not in report["message"]:
        raise SimulationError("The run could not be integrated. Lower the couplings.")
    return states, int(report["nfe"][-1])


def _capturing(points: list[SteadyState], m: OrderParameters) -> SteadyState | None:
    """The steady state that the state will not leave, if there is one."""
    if not points:
        return None
    nearest, *others = sorted(points, key=lambda point: math.dist(point.m, m))
    room = min([_CAPTURE, *(0.1 * math.dist(nearest.m, other.m) for other in others)])
    reach = room if nearest.stable else _ON_UNSTABLE
    return nearest if math.dist(nearest.m, m) < reach else None


def _period(times: Floats, signal: Floats) -> float:
    """The time between upward crossings of the middle, or 0 if it does not repeat."""
    height = signal - (signal.max() + signal.min()) / 2
    ups = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))[-3:]
    if len(ups) < 3:
        return 0.0
    crossings = times[ups] + (times[1] - times[0]) * height[ups] / (height[ups] - height[ups + 1])
    earlier, later = np.diff(crossings).tolist()
    return float(later) if abs(later - earlier) < 0.01 * later else 0.0


def _regime_at(point: SteadyState, stable_states: int) -> Regime:
    sides = {m > 0 for m in point.m if abs(m) >= EVEN}
    if not point.stable:
        return Regime.UNSTABLE
    if len(sides) == 1:
        return Regime.LOCKED_IN if stable_states > 1 else Regime.MAJORITY
    return Regime.OPPOSED if sides else Regime.BALANCE
