"""From a scenario on the line to the terms of `theory`: its utilities, its rates and its start.

A time `t` may be an array, if the scenario's parameters are arrays like it (see `timeline.along`).
The time is then a further, last axis of each result.
"""

from functools import lru_cache

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.models.line.own_functions import log_kernel_values, utility_values
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.starts import Start, log_heights
from socialfield.theory.kernels import Kernel
from socialfield.theory.line import STEEPEST, Form, Terms, exp_from_top, rates_from
from socialfield.theory.rates import UtilityRates, interaction_rates
from socialfield.theory.spaces import UNIT, Lattice, positions, spacing
from socialfield.theory.utilities import bell

Time = float | Floats


def utilities(scenario: LineScenario, t: Time = 0.0, in_meetings: bool = False) -> Floats:
    """U as [group, point]. Raises `ScenarioError` where it is not finite, or too steep."""
    times = getattr(t, "shape", ())
    x = positions(scenario.points).reshape(-1, *[1] * len(times))
    U = np.empty((len(scenario.groups), len(x), *times))
    for a, group in enumerate(scenario.groups):
        is_second = in_meetings and group.interaction_utility is not None and not group.broadcaster
        if (own := group.interaction_utility if is_second else group.utility) is None:
            U[a] = bell(x, group.preferred, group.indifference * UNIT)
            continue
        subject = f"The utility of {scenario.names[a]}{' in meetings' * is_second}"
        U[a] = utility_values(own, {"x": x, "t": t, **scenario.own_parameters}, subject)
        _check_utility(U[a].reshape(len(x), -1), x.ravel(), np.ravel(t), subject)
    return U


def _check_utility(U: Floats, x: Floats, t: Floats, subject: str) -> None:
    with np.errstate(invalid="ignore", over="ignore"):
        if (is_fine := U.max(axis=0) - U.min(axis=0) <= STEEPEST).all():
            return
    when = np.where(is_fine, np.inf, t).argmin()
    U, time = U[:, when], f"t = {t[when]:.4g}"
    if not (is_finite := np.isfinite(U)).all():
        raise ScenarioError(
            f"{subject} is {'not a number' if np.isnan(U[is_finite.argmin()]) else 'infinite'} at "
            f"x = {x[is_finite.argmin()]:.4g}, {time}. Look for a division by 0, an overflow, or "
            "the logarithm or root of a negative number."
        )
    raise ScenarioError(
        f"{subject} is too steep to integrate: at {time} it is {U.min():.4g} at "
        f"x = {x[U.argmin()]:.4g}, and {U.max():.4g} at x = {x[U.argmax()]:.4g}. They may differ "
        f"by {STEEPEST:g}, since rates grow as e to that power. Scale it down"
        f"{', or shorten the duration' * bool(t[when])}."
    )


def form_of(scenario: LineScenario) -> Form:
    """What no timed change alters."""
    return Form(
        len(scenario.groups),
        scenario.points,
        scenario.kernel == "exponential",
        any(group.interaction_utility is not None for group in scenario.groups),
        scenario.broadcasters,
    )


def terms_of(scenario: LineScenario, t: Time) -> Terms:
    """All else that the rates are made of."""
    form, U = form_of(scenario), utilities(scenario, t)
    distances = np.arange(form.points).reshape(-1, *[1] * np.ndim(t)) * spacing(form.points)
    z = np.array([distances / (reach * UNIT) for reach in scenario.ranges])
    in_meetings = utilities(scenario, t, in_meetings=True) if form.has_two_utilities else U
    return Terms(U, in_meetings, log_kernel_values(scenario.kernel, z), *_processes(scenario))


def meeting_rates(scenario: LineScenario) -> tuple[Floats, Floats]:
    """The rates of imitation and of avoidance, as [who, whom]."""
    imitation, avoidance = interaction_rates(scenario.groups, scenario.sympathy)
    if scenario.contacts:
        imitation, avoidance = imitation * scenario.contacts, avoidance * scenario.contacts
    for a in scenario.broadcasters:
        imitation[a] = avoidance[a] = 0.0
    return imitation, avoidance


def _processes(scenario: LineScenario) -> tuple[Floats, Floats, Floats]:
    """The rates of spontaneous change, imitation and avoidance."""
    spontaneous = np.array([it.spontaneous * (not it.broadcaster) for it in scenario.groups])
    return spontaneous * spacing(scenario.points), *meeting_rates(scenario)


def rates_of(scenario: LineScenario, t: float = 0.0) -> UtilityRates:
    """The rates before any timed change. `t` is the time in formulas."""
    form, (reach, *others) = form_of(scenario), set(scenario.ranges)
    if others or form.has_two_utilities or not form.is_exponential:
        return rates_from(form, terms_of(scenario, t))
    U, kernel = utilities(scenario, t), Kernel(Lattice(form.points), reach * UNIT)
    exp_u = exp_from_top(U) if scenario.has_own_utilities else np.exp(U)
    return UtilityRates(exp_u, kernel, *_processes(scenario), broadcasters=form.broadcasters)


def log_start(scenario: LineScenario) -> Floats:
    """log P at time 0 as [group, point]."""
    starts = tuple(group.start for group in scenario.groups)
    y = _log_starts(starts, scenario.points).copy()
    if rows := list(scenario.broadcasters):
        y[rows] = _normalised(2 * utilities(scenario)[rows])
    return y


@lru_cache(maxsize=8)  # a drag or a sweep has one start throughout
def _log_starts(starts: tuple[Start, ...], points: int) -> Floats:
    y = np.empty((len(starts), points))
    for a, start in enumerate(starts):
        y[a] = log_heights(start, positions(points), a)
    return _normalised(y)


def _normalised(y: Floats) -> Floats:
    y -= y.max(axis=1, keepdims=True)
    y -= np.log(np.exp(y).sum(axis=1, keepdims=True))
    return y


def homes(scenario: LineScenario, t: float = 0.0) -> list[float | None]:
    """The one opinion that each group likes best, or None if its utilities have no clear top."""
    if not scenario.has_own_utilities:
        return [group.preferred for group in scenario.groups]
    x, found = positions(scenario.points), list[float | None]()
    both = np.stack([utilities(scenario, t), utilities(scenario, t, in_meetings=True)], axis=1)
    for group, U in zip(scenario.groups, both, strict=True):
        # Two wells of like depth make two runs of points near the top, and a plateau a long one.
        top = U.max(axis=1, keepdims=True)
        is_near_top = (top - U <= _NEAR_TOP * (top - U.min(axis=1, keepdims=True))).any(axis=0)
        runs = np.count_nonzero(np.diff(is_near_top, prepend=False, append=False)) // 2
        is_clear = runs == 1 and np.ptp(x[(top == U).any(axis=0)]) < _PLATEAU
        if group.utility is None and group.interaction_utility is None:
            found.append(group.preferred)
        else:
            found.append(float(x[U[1].argmax()]) if is_clear else None)
    return found


_NEAR_TOP, _PLATEAU = 0.02, 0.03
