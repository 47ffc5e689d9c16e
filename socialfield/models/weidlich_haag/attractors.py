"""Where a planar Weidlich-Haag state goes in the long run: to a rest point, or round a cycle."""

import math
import threading
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy.integrate import odeint

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.models.weidlich_haag.equations import Flow, Leads, RestPoint, rest_points

EVEN = 0.01  # a smaller lead rounds to 50 %
_CAPTURE = 0.05  # the distance from which a lone stable point is taken to attract
_BALANCED_ON = 1e-10
_FIRST_LOOK, _LAST_LOOK = 4.0, 1e7  # in units of the slower group's time
_MOST_EVALUATIONS = 60_000
_ONE_AT_A_TIME = threading.Lock()  # odeint keeps its state in global variables


class Verdict(StrEnum):
    """The kinds of outcome. The last three are named as on the line of opinions."""

    BALANCE = "balance"
    MAJORITY = "majority"
    LOCKED_IN = "locked-in majority"
    OPPOSED = "opposed majorities"
    UNSTABLE = "unstable rest"
    STILL_MOVING = "still moving"
    NOT_SETTLED = "not settled"
    OSCILLATING = "oscillating"


class Fate(NamedTuple):
    """`leads` is the rest point, or else the last state seen. `path` is [time, group]."""

    verdict: Verdict
    leads: Leads
    stable_states: int
    path: Floats
    period: float = math.nan

    @property
    def rests(self) -> bool:
        return self.verdict not in (Verdict.STILL_MOVING, Verdict.NOT_SETTLED, Verdict.OSCILLATING)


def fate_of(flow: Flow, leads: Leads, timed: bool = True) -> Fate:
    """Follow the state until its fate is plain. The period of a cycle is sought only if `timed`."""
    (points,) = rest_points([flow])
    stable = sum(point.stable for point in points)
    length, spent, swing = _FIRST_LOOK * (1 if stable else 4), 0, math.inf
    path = np.array([leads])
    while not (point := _holder(points, leads)):
        is_spent = spent > _MOST_EVALUATIONS or length > _LAST_LOOK
        if not stable and len(points) == 1 and (is_spent or not timed):
            return Fate(Verdict.OSCILLATING, leads, stable, path)
        if is_spent:
            return Fate(Verdict.NOT_SETTLED, leads, stable, path)
        times = np.linspace(0, length / min(flow[:2]), min(int(30 * length), 8000))
        piece, cost = _orbit(flow, leads, times)
        path, leads, spent = np.vstack([path, piece]), _last(piece), spent + cost
        late = slice(len(times) // 4, None)
        period, before, swing = _period(times[late], piece[late, 0]), swing, np.ptp(piece[late])
        # In the plane, a state with no stable point to go to can only circle.
        if period and (not stable or abs(swing - before) < 2e-3 * swing > 1e-5):
            return Fate(Verdict.OSCILLATING, leads, stable, path, period)
        length *= 2
    return Fate(_verdict_at(point, stable), point.leads, stable, np.vstack([path, point.leads]))


def as_of_now(fate: Fate) -> Fate:
    """The verdict on the state that was followed, which may be far from its rest point yet."""
    now = _last(fate.path[:1])
    if fate.verdict is Verdict.OSCILLATING or (fate.rests and math.dist(now, fate.leads) < EVEN):
        return fate._replace(leads=now)
    return fate._replace(verdict=Verdict.STILL_MOVING, leads=now)


def path_for(flow: Flow, leads: Leads, duration: float) -> Floats:
    """The states [time, group] up to the end of a duration."""
    pieces, length, spent = [np.array([leads])], 8 * _FIRST_LOOK / max(flow[:2]), 0
    while duration > 0:
        if spent > _MOST_EVALUATIONS:
            raise SimulationError("The run circles too often to follow. Shorten the duration.")
        piece, cost = _orbit(flow, _last(pieces[-1]), np.linspace(0, min(length, duration), 400))
        pieces.append(piece)
        if not np.ptp(piece[-200:], axis=0).any():
            break  # at rest to the last digit
        duration, length, spent = duration - length, 2 * length, spent + cost
    return np.vstack(pieces)


def _last(path: Floats) -> Leads:
    first, second = path[-1].tolist()
    return first, second


def _orbit(flow: Flow, leads: Leads, times: Floats) -> tuple[Floats, int]:
    """The states and the evaluations they took. Plain floats are 20 times as quick as arrays."""
    nu1, nu2, d1, d2, k11, k12, k21, k22 = flow

    def slope(state: Floats, _: float) -> Leads:
        m1, m2 = state.tolist()
        u1, u2 = d1 + k11 * m1 + k12 * m2, d2 + k21 * m1 + k22 * m2
        return (
            2 * nu1 * (math.sinh(u1) - m1 * math.cosh(u1)),
            2 * nu2 * (math.sinh(u2) - m2 * math.cosh(u2)),
        )

    if times[-1] < 1e-30:  # too short for the stepper, and for any change
        return np.array([leads] * len(times)), 0
    # LSODA begins with an explicit method, so its first step must suit the fastest rate.
    fastest = max(nu1, nu2) * math.cosh(
        max(abs(d1) + abs(k11) + abs(k12), abs(d2) + abs(k21) + abs(k22))
    )
    first_step = min(times[1], 0.01 / fastest)
    with _ONE_AT_A_TIME:
        states, report = odeint(
            slope, leads, times, rtol=1e-6, atol=1e-11, h0=first_step, mxstep=5000, full_output=True
        )
    if "successful" not in report["message"]:
        raise SimulationError("The run could not be integrated. Lower the couplings.")
    return states, int(report["nfe"][-1])


def _holder(points: list[RestPoint], leads: Leads) -> RestPoint | None:
    """The rest point that the state will not leave, if there is one."""
    if not points:
        return None
    nearest, *others = sorted(points, key=lambda point: math.dist(point.leads, leads))
    room = min([_CAPTURE, *(0.1 * math.dist(nearest.leads, other.leads) for other in others)])
    reach = room if nearest.stable else _BALANCED_ON
    return nearest if math.dist(nearest.leads, leads) < reach else None


def _period(times: Floats, lead: Floats) -> float:
    """The time between upward crossings of the middle, or 0 if it does not repeat."""
    height = lead - (lead.max() + lead.min()) / 2
    ups = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))[-3:]
    if len(ups) < 3:
        return 0.0
    crossings = times[ups] + (times[1] - times[0]) * height[ups] / (height[ups] - height[ups + 1])
    earlier, later = np.diff(crossings).tolist()
    return float(later) if abs(later - earlier) < 0.01 * later else 0.0


def _verdict_at(point: RestPoint, stable_states: int) -> Verdict:
    sides = {lead > 0 for lead in point.leads if abs(lead) >= EVEN}
    if not point.stable:
        return Verdict.UNSTABLE
    if len(sides) == 1:
        return Verdict.LOCKED_IN if stable_states > 1 else Verdict.MAJORITY
    return Verdict.OPPOSED if sides else Verdict.BALANCE
