"""Explain what a user might take for a fault, such as the error of the Taylor approximation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.models.interface import Notice
from socialfield.models.line.duration import SHARE_OF_BUDGET, rounded
from socialfield.models.line.equations import homes
from socialfield.models.line.outcome.measures import misplaced_share, travel
from socialfield.models.line.outcome.regimes import Regime, outcome_of
from socialfield.models.line.outlook import duration_to_reach, outcome_ahead
from socialfield.models.line.result import LineResult
from socialfield.models.line.simulate import simulate_line
from socialfield.scenario.quantities import RANGE
from socialfield.scenario.timeline import in_force, last_segment
from socialfield.solvers.memory.negative import went_negative
from socialfield.theory.kernels import BOUND
from socialfield.theory.spaces import UNIT
from socialfield.wording import percent

TAYLOR_LIMIT = 0.1  # the share of a group that the approximation may misplace

_NOBODY = 1e-12
_ROUNDING = 1e-14  # a travel that the last bits of P can make


@dataclass(frozen=True)
class Comparison:
    """The same run under the other equation."""

    other: LineResult
    distance: Floats  # for each frame, the largest share of a group that the two place differently
    failure: tuple[float, float] | None  # the time and place at which it passes TAYLOR_LIMIT


def compare_equations(result: LineResult) -> Comparison:
    """Raises `SimulationError` if the other equation cannot be integrated."""
    equation = "fokker-planck" if result.scenario.equation == "boltzmann" else "boltzmann"
    other = simulate_line(result.scenario.with_values(equation=equation, duration=result.t[-1]))
    distance = misplaced_share(result.P, other.P).max(axis=1)
    failure = None
    if len(failed := np.flatnonzero(distance > TAYLOR_LIMIT)):
        frame = failed[0]
        point = np.abs(result.P[frame] - other.P[frame]).max(axis=0).argmax()
        failure = float(result.t[frame]), float(result.x[point])
    return Comparison(other, distance, failure)


def notices(result: LineResult, comparison: Comparison | None = None) -> list[Notice]:
    """All that is worth saying about a run."""
    return [
        *_negative_probability(result, comparison),
        *_taylor_failure(comparison),
        *_empty_regions(result),
        *_coarse_grid(result),
        *_late_changes(result),
        *_ill_fitting_duration(result),
        *_later_outcome(result),
    ]


def _negative_probability(result: LineResult, comparison: Comparison | None) -> Iterator[Notice]:
    if result.negative_from is not None:
        yield Notice(
            f"{went_negative(result.negative_from)}: people go on leaving an opinion that nobody "
            "holds any more. The curves show it unclipped; the sentence, spread and overlap count "
            "only what is above zero.",
            "Switch memory off",
            {"memory": 0},
        )
    elif comparison and comparison.other.negative_from is not None:
        yield Notice(f"{went_negative(comparison.other.negative_from)} in the other equation.")


def _taylor_failure(comparison: Comparison | None) -> Iterator[Notice]:
    if comparison and comparison.failure:
        time, position = comparison.failure
        yield Notice(
            f"The Taylor approximation fails from t = {time:.3g}, first near x = {position:.2f}: "
            f"the Fokker-Planck form misplaces over {percent(TAYLOR_LIMIT)} of a group, and up to "
            f"{percent(comparison.distance.max())}. It needs jumps much shorter than a peak "
            "is wide."
        )


def _empty_regions(result: LineResult) -> Iterator[Notice]:
    scenario, x = result.scenario, result.x
    for a, group in enumerate(scenario.groups):
        if not group.imitation or group.start.shape == "uniform" or group.broadcaster:
            continue
        empty = result.P[:, a].max(axis=0) < _NOBODY
        ends = np.flatnonzero(np.diff(empty, prepend=False, append=False)).reshape(-1, 2)
        if not len(ends):
            continue
        if notice := _gap_beyond_reach(result, a, ends):
            yield notice
            continue
        favourite = homes(in_force(scenario, 0.0))[a]
        home = -1 if favourite is None else np.abs(x - favourite).argmin()
        first, past = max(ends, key=lambda run: (run[0] <= home < run[1], run[1] - run[0]))
        # The far tail of a bell curve is no surprise, unless the group wants to be there.
        if (group.start.shape != "gaussian" or first <= home < past) and not group.spontaneous:
            yield Notice(
                f"The start of {scenario.names[a]} is empty from {x[first]:.2f} to "
                f"{x[past - 1]:.2f}, and stays so: imitation only copies opinions "
                f"{'within range ' * (scenario.kernel != 'exponential')}that someone holds. "
                "Spontaneous change would fill the gap."
            )


def _gap_beyond_reach(result: LineResult, a: int, empty_runs: Integers) -> Notice | None:
    """The widest gap within a group, if a bounded kernel lets nobody jump it."""
    scenario, x = result.scenario, result.x
    if scenario.kernel != "bounded" or scenario.changes or scenario.equation != "boltzmann":
        return None
    gaps = [(x[first - 1], x[past]) for first, past in empty_runs if first and past < len(x)]
    left, right = max(gaps, key=lambda gap: round(gap[1] - gap[0], 9), default=(0.0, 0.0))
    if right - left <= (reach := scenario.ranges[a] * UNIT) * BOUND:
        return None
    symbol = "R" if scenario.groups[a].range is None else f"R{a + 1}"
    return Notice(
        f"The gap from {left:.2f} to {right:.2f} is wider than the range ({reach:.2g}), so nobody"
        f"{f' in {scenario.names[a]}' * (len(scenario.groups) > 1)} crosses it.",
        "Widen the range",
        {symbol: min(math.ceil(2 * (right - left) / UNIT - 1e-9), RANGE.high)},
    )


def _coarse_grid(result: LineResult) -> Iterator[Notice]:
    scenario, dx = result.scenario, result.dx
    ranges, is_bounded = scenario.ranges, scenario.kernel == "bounded"
    reach, a = min(((ranges[a] * UNIT, a) for a in scenario.people), default=(math.inf, 0))
    if reach * BOUND < (dx if is_bounded else 0.75 * dx):
        whose = "" if scenario.groups[a].range is None else f" of {scenario.names[a]}"
        effect = "it allows no change at all" if is_bounded else "the grid shapes the curves"
        yield Notice(
            f"The interaction range{whose} ({reach:.2g}) is shorter than a step of the grid "
            f"({dx:.2g}), so {effect}.",
            "Refine the grid",
            {"points": math.ceil(2 * (result.x[-1] - result.x[0]) / reach) + 1},
        )


def _late_changes(result: LineResult) -> Iterator[Notice]:
    scenario, end = result.scenario, result.t[-1]
    if not scenario.changes:
        return
    last = last_segment(scenario, math.inf).start
    if late := [change.at for change in scenario.changes if change.at >= end]:
        text = f"The run ends before the change at t = {scenario.time_in_words(min(late))} can act."
    elif last > end:
        text = f"The run ends on a ramp, which goes on until t = {scenario.time_in_words(last)}."
    else:
        return
    # No duration can be fitted to a utility in t, which never comes to rest.
    longer = "Run for longer", {"duration": rounded(1.5 * last)}
    yield Notice(text, *(longer if scenario.depends_on_time else _FIT_DURATION))


def _ill_fitting_duration(result: LineResult) -> Iterator[Notice]:
    scenario = result.scenario
    if scenario.duration == "auto" or scenario.changes or len(result.t) < 50:
        return
    frames = result.P.take([0, len(result.t) // 100, len(result.t) // 2], axis=0)
    whole, since_early, since_half = map(max, travel(frames, result.P[-1]).tolist())
    if _ROUNDING < whole < 0.03 and since_half > 0.25 * whole:
        text = "Change is so slow here that the run shows little of it."
    elif whole > 0.01 and since_early < 0.1 * whole:
        text = "Change is so fast here that it is over in a few frames."
    else:
        return
    if not scenario.depends_on_time:  # a utility in t sets its own pace
        yield Notice(text, *_FIT_DURATION)


def _later_outcome(result: LineResult) -> Iterator[Notice]:
    """An automatic duration shows the largest motion, and a slower one may change the outcome."""
    if result.ahead is None or (now := outcome_of(result)).regime is Regime.FROZEN:
        return
    regime, is_final = outcome_ahead(result.scenario, now.scenario, result.ahead)
    if regime is now.regime:
        return
    duration = duration_to_reach(result.scenario, regime, result.t[-1], SHARE_OF_BUDGET)
    if duration and duration > result.t[-1]:
        when = f"{duration:g} {result.scenario.scale.time_unit}".strip()
        text = f"The curves have further to go: by t = {when} the outcome is “{regime}”."
        yield Notice(text, "Run until then", {"duration": duration})
    elif is_final and not duration:
        yield Notice(
            f"The curves have further to go: in the long-time limit the outcome is “{regime}”, "
            "but it comes too late for a run to show. A wider interaction range brings it sooner."
        )


_FIT_DURATION = "Fit the duration", {"duration": "auto"}
