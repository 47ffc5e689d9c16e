"""The rates of a scenario on the line in the course of time: constant, or on a schedule."""

from collections.abc import Iterator

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.models.line.equations import form_of, rates_of, terms_of, utilities
from socialfield.models.line.own_functions import variables_of
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.formulas.parser import parse
from socialfield.scenario.formulas.pulses import may_hide_a_pulse
from socialfield.scenario.timeline import along, frames_by_segment, in_force, segments
from socialfield.solvers.problem import spans
from socialfield.solvers.schedule import (
    FittingBudget,
    Schedule,
    Timeline,
    fit_schedule,
    is_rough,
)
from socialfield.theory.kernels import BOUND
from socialfield.theory.line import Terms, rates_from
from socialfield.theory.rates import UtilityRates
from socialfield.theory.spaces import UNIT, positions, spacing

_PIECES_FOR_A_FUNCTION = 200  # nothing can bound a Python function, so it is sampled densely
# In multiples of one operation of a formula on one number, as measured.
_WORK_OF_A_TERM, _WORK_OF_BOUNDS, _WORK_OF_A_CALL, _WORK_OF_A_PARAMETER = 15, 5, 1000, 5000


def varies(segment: LineScenario) -> bool:
    """Whether the rates change within a segment: by a ramp, or a utility that depends on t."""
    return bool(segment.changes) or segment.depends_on_time


def rates_in_time(scenario: LineScenario, end: float) -> Timeline:
    """For each segment that begins before `end`, its begin and its rates."""
    budget = FittingBudget()
    return [
        (begin, _schedule(current, begin, until, budget) if varies(current) else rates_of(current))
        for begin, until, current in spans(segments(scenario), end)
    ]


def rates_on_the_way(scenario: LineScenario, end: float) -> Iterator[UtilityRates]:
    """Enough rates to show every jump that is ever possible before `end`.

    A ramp is seen just within both ends, since a rate may rise from 0 while a range shrinks.
    """
    for begin, until, current in spans(segments(scenario), end):
        if not current.changes:
            yield rates_of(current, begin)
            continue
        for t in (begin + part * (until - begin) for part in (1e-6, 1 - 1e-6)):
            yield rates_of(in_force(current, t), t)


def rates_of_frames(
    scenario: LineScenario, t: Floats, frames: Floats
) -> list[tuple[UtilityRates, Floats]]:
    """Runs of frames that share their rates, each with those rates."""
    found, form, done = [], form_of(scenario), 0
    for current, own in frames_by_segment(scenario, t, frames):
        times, done = t[done : done + len(own)], done + len(own)
        if not varies(current):
            found.append((rates_of(current), own))
            continue
        flat = np.ascontiguousarray(_terms_at(current, times).flat().T)
        for terms, frame in zip(flat, own, strict=True):
            found.append((rates_from(form, Terms.of_flat(form, terms)), frame[None]))
    return found


def utilities_of_frames(scenario: LineScenario, t: Floats, in_meetings: bool = False) -> Floats:
    """U as [frame, group, point]."""
    pieces = [
        utilities(along(current, times), times, in_meetings)
        for current, times in frames_by_segment(scenario, t, t)
    ]
    return np.moveaxis(np.concatenate(pieces, axis=2), 2, 0)


def with_broadcasts(scenario: LineScenario, t: Floats, frames: Floats) -> Floats:
    """The same frames, in which each broadcaster is where it stands at that very time."""
    if (rows := list(scenario.broadcasters)) and len(frames):
        U = utilities_of_frames(scenario, t[: len(frames)])[:, rows]
        p = np.exp(2 * (U - U.max(axis=2, keepdims=True)))
        frames[:, rows] = p / p.sum(axis=2, keepdims=True)
    return frames


def _terms_at(segment: LineScenario, t: Floats) -> Terms:
    return terms_of(along(segment, t), t)


def _schedule(segment: LineScenario, begin: float, end: float, budget: FittingBudget) -> Schedule:
    names = ["t", *segment.own_parameters]
    is_sampled = any(callable(it) and variables_of(it, names)[1:] for it in segment.own_utilities)
    knots = np.linspace(begin, end, 1 + (_PIECES_FOR_A_FUNCTION if is_sampled else 1))
    if segment.kernel == "bounded":
        knots = np.append(knots, _times_of_a_new_reach(segment, begin, end))
    form, formulas = form_of(segment), [it for it in segment.own_utilities if isinstance(it, str)]
    steps = sum(len(parse(text).steps) for text in formulas)

    def spend(t: Floats, for_each_step: float, besides: float) -> None:
        for_formulas = for_each_step * steps * (segment.points * t.size + _WORK_OF_A_CALL)
        for_parameters = _WORK_OF_A_PARAMETER * len(segment.parameters)
        budget.spend(for_formulas + for_parameters + besides, t.item(0))

    def terms_at(t: Floats) -> Terms:
        spend(t, 1, _WORK_OF_A_TERM * form.size * t.size)
        return _terms_at(segment, t)

    def is_suspect(t: Floats) -> Booleans:
        spend(t, _WORK_OF_BOUNDS, 0)
        return _may_hide_a_pulse(segment, t)

    return fit_schedule(form, terms_at, np.unique(knots), is_suspect)


def _times_of_a_new_reach(segment: LineScenario, begin: float, end: float) -> Floats:
    """When a range on its ramp passes a point, at which a bounded kernel jumps."""
    passed = np.arange(1, segment.points) * spacing(segment.points) / (UNIT * BOUND)
    parts = [
        (passed - first) / (last - first)
        for first, last in np.array(along(segment, np.array([begin, end])).ranges)
        if first != last
    ]
    return np.array([begin + (end - begin) * it for it in np.ravel(parts) if 0 < it < 1])


def _may_hide_a_pulse(segment: LineScenario, t: Floats) -> Booleans:
    found = np.zeros(len(t), bool)
    for text in {it for it in segment.own_utilities if isinstance(it, str)}:
        values = {"x": positions(segment.points)[:, None, None], "t": t}
        found |= may_hide_a_pulse(parse(text), values | along(segment, t).own_parameters, is_rough)
    return found
