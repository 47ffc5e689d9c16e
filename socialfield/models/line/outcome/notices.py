"""Explain what a user might take for a fault, such as the error of the Taylor approximation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.interface import Notice
from socialfield.models.line.duration import SHARE_OF_BUDGET
from socialfield.models.line.outcome.measures import misplaced_share, travel
from socialfield.models.line.outcome.regimes import Regime, outcome_of
from socialfield.models.line.outlook import duration_to_reach, outcome_ahead
from socialfield.models.line.result import LineResult
from socialfield.models.line.simulate import simulate_line
from socialfield.solvers.memory.negative import went_negative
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
    scenario = result.scenario
    for a, (name, group) in enumerate(zip(scenario.names, scenario.groups, strict=True)):
        if not group.imitation or group.start.shape == "uniform":
            continue
        empty = result.P[:, a].max(axis=0) < _NOBODY
        ends = np.flatnonzero(np.diff(empty, prepend=False, append=False)).reshape(-1, 2)
        if len(ends):
            home = np.abs(result.x - group.preferred).argmin()
            first, past = max(ends, key=lambda run: (run[0] <= home < run[1], run[1] - run[0]))
            # The far tail of a bell curve is no surprise, unless the group wants to be there.
            if group.start.shape == "drawn" or empty[home]:
                yield Notice(
                    f"The start of {name} is empty from {result.x[first]:.2f} to "
                    f"{result.x[past - 1]:.2f}, and stays so: imitation only copies opinions that "
                    "someone holds. Spontaneous change would fill the gap."
                )


def _coarse_grid(result: LineResult) -> Iterator[Notice]:
    reach = result.scenario.range * UNIT
    if reach < 0.75 * result.dx:
        yield Notice(
            f"The interaction range ({reach:.2g}) is shorter than a step of the grid "
            f"({result.dx:.2g}), so the grid shapes the curves.",
            "Refine the grid",
            {"points": math.ceil(2 * (result.x[-1] - result.x[0]) / reach) + 1},
        )


def _late_changes(result: LineResult) -> Iterator[Notice]:
    if late := [change.at for change in result.scenario.changes if change.at >= result.t[-1]]:
        yield Notice(
            f"The run ends before the change at t = {min(late):.4g} can act.", *_FIT_DURATION
        )


def _ill_fitting_duration(result: LineResult) -> Iterator[Notice]:
    if result.scenario.duration == "auto" or result.scenario.changes or len(result.t) < 50:
        return
    start, early, half, end = result.P[[0, len(result.t) // 100, len(result.t) // 2, -1]]
    whole = travel(start, end).max()
    if _ROUNDING < whole < 0.03 and travel(half, end).max() > 0.25 * whole:
        yield Notice("Change is so slow here that the run shows little of it.", *_FIT_DURATION)
    elif whole > 0.01 and travel(early, end).max() < 0.1 * whole:
        yield Notice("Change is so fast here that it is over in a few frames.", *_FIT_DURATION)


def _later_outcome(result: LineResult) -> Iterator[Notice]:
    """An automatic duration shows the largest motion, and a slower one may change the outcome."""
    if result.ahead is None or (now := outcome_of(result)).regime is Regime.FROZEN:
        return
    regime, is_final = outcome_ahead(result.scenario, now.scenario, result.ahead)
    if regime is now.regime:
        return
    duration = duration_to_reach(result.scenario, regime, result.t[-1], SHARE_OF_BUDGET)
    if duration and duration > result.t[-1]:
        text = f"The curves have further to go: by t = {duration:g} the outcome is “{regime}”."
        yield Notice(text, "Run until then", {"duration": duration})
    elif is_final and not duration:
        yield Notice(
            f"The curves have further to go: in the long-time limit the outcome is “{regime}”, "
            "but it comes too late for a run to show. A wider interaction range brings it sooner."
        )


_FIT_DURATION = "Fit the duration", {"duration": "auto"}
