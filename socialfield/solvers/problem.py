"""`solve(problem, times)`: the one loop that takes any equation through its timed changes.

A run is a row of segments, in each of which one set of parameters holds. A stepper integrates one
segment. Work is counted in evaluations of the equation, never in seconds, so that a run succeeds
or fails alike on a busy machine and on an idle one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError

Parameters = TypeVar("Parameters")
State = TypeVar("State")

_INSTANT = 1e-200  # too short for any rate to act, and for a step to be a fraction of


class Task(NamedTuple):
    """What a stepper is to do in one segment.

    `times` count from `begin`, because a change may set off motion that is too fast to resolve
    beside a large time. The last is the segment's end, and each of the others has a frame to fill.
    """

    begin: float
    times: Floats
    frames: Floats
    budget: float


class Progress(NamedTuple, Generic[State]):
    """How far a stepper got, in the time of its task, and with how much work."""

    state: State
    reached: float
    work: float


Stepper = Callable[[Parameters, State, Task], Progress[State]]
"""Integrates one segment. It leaves the given state as it is, and returns a new one."""


@dataclass(frozen=True)
class Problem(Generic[Parameters, State]):
    """An initial value problem whose parameters change at given times."""

    start: Floats  # the frame at time 0
    state: State  # the same as the stepper carries it, for instance in logarithms
    segments: Sequence[tuple[float, Parameters]]  # each from its time on; the first from 0
    stepper: Stepper[Parameters, State]
    budget: float
    explain: Callable[[float, float], str]  # the message if a run stops at one time of another


class Solution(NamedTuple, Generic[State]):
    """The frames that a run reached, and the stepper's state where it ended."""

    frames: Floats
    state: State
    reached: float
    work: float


def solve(
    problem: Problem[Parameters, State], times: Floats, *, partial: bool = False
) -> Solution[State]:
    """Integrate a problem, and keep a frame at each of `times`, which ascend from 0 or later.

    A run that stops early raises `SimulationError`, or with `partial` gives the frames so far.
    """
    frames = np.empty((len(times), *problem.start.shape))
    first = int(times.searchsorted(_INSTANT, "right"))
    frames[:first] = problem.start
    state, work = problem.state, 0.0
    for begin, end, parameters in spans(problem.segments, float(times[-1])):
        if end <= _INSTANT:
            continue
        last = int(times.searchsorted(end, "right"))
        stops = np.concatenate((times[first:last], (end,))) - begin
        task = Task(begin, stops, frames[first:last], problem.budget - work)
        state, reached, spent = problem.stepper(parameters, state, task)
        work += spent
        if reached < stops[-1]:
            if not partial:
                raise SimulationError(problem.explain(begin + reached, times[-1]))
            done = first + stops.searchsorted(reached, "right")
            return Solution(frames[:done], state, begin + reached, work)
        first = last
    return Solution(frames, state, times[-1], work)


def spans(
    segments: Sequence[tuple[float, Parameters]], end: float
) -> list[tuple[float, float, Parameters]]:
    """The begin, the end and the parameters of each segment that has any effect before `end`."""
    begun = [segment for segment in segments if segment[0] < end]
    ends = [*(begin for begin, _ in begun[1:]), end]
    return [(begin, until, given) for (begin, given), until in zip(begun, ends, strict=False)]


def out_of_budget(advice: str, reached: float, end: float) -> str:
    """The usual `Problem.explain`, given the advice on what to change."""
    return (
        f"The run could not be integrated past t = {reached:.3g} of {end:.3g} within the work "
        f"that one run may take. {advice}"
    )
