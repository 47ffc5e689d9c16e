"""A run with exponential memory: memory * P'' + P' = f(P), from P'(0) = 0."""

from collections.abc import Iterator

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.model.signed import motion_of
from socialfield.models.line.scenario import EQUATION_NAMES, LineScenario
from socialfield.models.line.starts import log_start
from socialfield.scenario.timeline import segments
from socialfield.solvers.memory.negative import (
    Remembered,
    blow_up,
    first_negative,
    has_blown_up,
    went_negative,
)
from socialfield.solvers.memory.step import ORDER, State, between, cubic_term, error_between, step

_RELATIVE, _ABSOLUTE = 1e-4, 1e-9  # for the error of one step
_BETWEEN = 4e-5  # for the L1 error of a frame within a step
_MOST_STEPS, _MOST_WORK = 2000, 2e6  # the work is steps x groups x points
_STEPS_FOR_A_CHANGE = 20
_LOOKS = np.linspace(0, 1, 9)  # parts of a step at which to look for a negative probability


def frames_with_memory(scenario: LineScenario, times: Floats) -> Remembered:
    """P at the given times, which ascend from 0 or later."""
    p = np.exp(log_start(scenario))
    frames = np.repeat(p[None], len(times), axis=0)
    before, start, negative_from = State(p, np.zeros_like(p)), 0.0, None
    with np.errstate(all="ignore"):  # a step that overflows is tried again
        for end, length, after in _steps(scenario, before, times[-1]):
            first, past = times.searchsorted((start, end), "right")
            if past > first:
                parts = (times[first:past] - start) / (end - start)
                frames[first:past] = between(before, after, length, parts)
            if negative_from is None:
                looks = between(before, after, length, _LOOKS)
                negative_from = first_negative(start + length * _LOOKS, looks)
            if negative_from is not None and has_blown_up(after.p):
                raise blow_up(negative_from, end)
            before, start = after, end
    if start < times[-1]:
        raise _too_hard(scenario, start, times[-1], negative_from)
    return Remembered(frames, negative_from)


def _steps(
    scenario: LineScenario, state: State, duration: float
) -> Iterator[tuple[float, float, State]]:
    """The end, the length and the result of each step, for as long as the budget lasts."""
    timeline = [stage for stage in segments(scenario) if stage.start < duration]
    ends = [*(stage.start for stage in timeline[1:]), duration]
    budget = min(_MOST_STEPS, _MOST_WORK / state.p.size) + _STEPS_FOR_A_CHANGE * len(timeline)
    memory = scenario.memory
    for (start, current), end in zip(timeline, ends, strict=False):
        # Each stage counts time from its own start, since a change may set off very fast motion.
        motion, span, t, length = motion_of(current), end - start, 0.0, 1e-3 * (end - start)
        last_cubic, last_length = np.zeros_like(state.p), length
        while t < span:
            if (budget := budget - 1) < 0:
                return
            is_last = 1.01 * length >= span - t
            length = span - t if is_last else length
            new, error = step(motion, memory, state, length)
            cubic = cubic_term(state, new, length)
            excess = max(
                _excess(state, new, error, min(length, memory)),
                error_between(cubic, last_cubic, length / last_length) / _BETWEEN,
            )
            if excess <= 1:
                last_cubic, last_length = cubic, length
                state, t = new, span if is_last else t + length
                yield end if is_last else min(start + t, end), length, state
            length *= min(max(0.85 * max(excess, 1e-9) ** (-1 / ORDER), 0.1), 4.0)


def _excess(old: State, new: State, error: State, lasting: float) -> float:
    """The error as a multiple of the tolerance. One in dP/dt acts for the time `lasting`."""
    size = np.maximum(abs(old.p), abs(new.p)) + lasting * abs(new.v)
    ratios = (abs(error.p) + lasting * abs(error.v)) / (_ABSOLUTE + _RELATIVE * size)
    excess = float(np.sqrt(np.vdot(ratios, ratios) / ratios.size))
    return excess if np.isfinite(excess) else np.inf


def _too_hard(
    scenario: LineScenario, reached: float, end: float, negative_from: float | None
) -> SimulationError:
    cause = "Memory makes fast rates ring, and every swing must be followed."
    if negative_from is not None:
        cause = f"{went_negative(negative_from)}."
    remedies = ["Set the memory to 0", "raise the lowest indifference"]
    if scenario.equation == "fokker-planck":
        remedies += ["switch to the Boltzmann-like equation", "use fewer grid points"]
    if reached > 1e-9 * end:
        remedies.append(f"shorten the duration to {reached / 2:.2g}")
    return SimulationError(
        f"With memory = {scenario.memory:g}, the {EQUATION_NAMES[scenario.equation]} equation "
        f"could not be integrated past t = {reached:.3g} of {end:.3g} within the work that one "
        f"run may take. {cause} {', or '.join(remedies)}."
    )
