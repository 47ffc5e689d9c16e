"""Memory can take more people from an opinion than hold it. Notice that, and explain it."""

from typing import NamedTuple

from socialfield.arrays import Floats
from socialfield.errors import SimulationError

BELOW_ZERO = -1e-8  # nearer to zero, the sign may be the stepper's error
_RUNAWAY = 10.0  # a group's sum of |P|, which is 1 for true probabilities


class SignedFrames(NamedTuple):
    """P as [frame, group, point], and when it first went below zero, between frames too."""

    P: Floats
    negative_from: float | None


def first_negative(times: Floats, states: Floats) -> float | None:
    """When the first of the probabilities passes below zero, along straight lines."""
    values = states.reshape(len(states), -1)
    (late,) = (values.min(axis=1) < BELOW_ZERO).nonzero()
    if not len(late):
        return None
    first = max(late[0], 1)
    before, after = values[first - 1 : first + 1, values[late[0]] < BELOW_ZERO]
    part = ((before - BELOW_ZERO) / (before - after)).min()
    return float(times[first - 1] + part * (times[first] - times[first - 1]))


def has_blown_up(p: Floats) -> bool:
    """Whether a state is beyond anything that could still be read as probabilities."""
    return not abs(p).sum(axis=-1).max() < _RUNAWAY


def went_negative(time: float) -> str:
    """The start of every sentence about it."""
    return f"Memory drove a probability below zero at t = {time:.3g}"


def blow_up(negative_from: float, reached: float) -> SimulationError:
    """The failure of a run that has blown up."""
    return SimulationError(
        f"{went_negative(negative_from)}, and the run blew up by t = {reached:.3g}. That is the "
        "equation, not its solver. Shorten the memory or the duration, or raise the lowest "
        "indifference."
    )
