"""Explicit time stepping for y = log p: Dormand and Prince's pair of orders 5 and 4.

It is the cheapest way through a run that is not stiff. When its steps stop growing, the run has
turned stiff, and `bdf` takes over.
"""

import numpy as np

from socialfield.arrays import Floats

from .boltzmann_rhs import Flows, fastest_growth, log_rhs, prepare_flows, turnover
from .error_norm import per_depth, weighted_error
from .jit import compiled, entry_point, merged
from .linear_algebra import add, copy, mean_size, normalise
from .rates import LineRates
from .schedule import Pieces, broadcast, longest_step, move_to, varies

STAGES = 7
SCRATCH_ROWS = STAGES + 3
_REVIEW = 8  # steps between two looks at the progress
_STEP_COST = 3.0  # in evaluations of the implicit method

_STAGE_WEIGHTS = np.array([
    [1 / 5, 0, 0, 0, 0, 0],
    [3 / 40, 9 / 40, 0, 0, 0, 0],
    [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
])  # fmt: skip
_STAGE_TIMES = _STAGE_WEIGHTS.sum(axis=1)
_ERROR_WEIGHTS = np.array(
    [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40]
)
_DENSE_WEIGHTS = np.array([
    -12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072,
    701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423,
])  # fmt: skip


@entry_point
def dopri5(
    rates: LineRates,
    pieces: Pieces,
    y: Floats,
    times: Floats,
    frames: Floats,
    tolerance: float,
    budget: float,
    affordable: float,
    flows: Flows,
    scratch: Floats,
) -> tuple[float, float, float]:
    """Advance `y` from time 0 towards the last of `times`, and store p for each in `frames`.

    Returns the time reached, the work and the sharpness (see `line.LineState`).
    There may be fewer frames than times. With up to `affordable` steps left at the present pace,
    a change of method would not pay.
    """
    derivatives, proposal = scratch[:STAGES], scratch[STAGES]
    first, second = scratch[STAGES + 1], scratch[STAGES + 2]
    end = times[-1]
    if varies(pieces):
        move_to(pieces, 0.0, rates)
    prepare_flows(rates, flows)
    log_rhs(rates, y, flows, derivatives[0])
    h = 0.1 / (turnover(rates, flows) + fastest_growth(rates, flows) + 0.1 / end)
    t = reviewed = progress = sharpness = 0.0
    last_error = 1.0
    steps = upcoming = 0
    while times[upcoming] <= 0:
        upcoming += 1
    while t < end and steps * _STEP_COST < budget:
        if steps and steps % _REVIEW == 0:
            latest = t - reviewed
            if latest <= 1.3 * progress and (end - t) * _REVIEW > affordable * latest:
                break
            reviewed, progress = t, latest
        steps += 1
        h = min(h, end - t, longest_step(pieces, t))
        error = dopri5_step(rates, pieces, t, y, h, derivatives, proposal, first, second, flows)
        error /= tolerance
        if error <= 1:
            after = end if h >= end - t else t + h
            if upcoming < len(frames) and times[upcoming] <= after:
                _combine(0.0, y, h, _DENSE_WEIGHTS, derivatives, second)
                sharpness = max(sharpness, after * mean_size(flows.p, derivatives[STAGES - 1]))
            while upcoming < len(frames) and times[upcoming] <= after:
                part = min((times[upcoming] - t) / h, 1.0)
                _interpolate(y, proposal, h, part, derivatives, second, first)
                normalise(first, frames[upcoming])
                upcoming += 1
            copy(proposal, y)
            copy(derivatives[STAGES - 1], derivatives[0])
            t = after
        # PI control, or the step would swing about the limit of stability.
        error = max(error, 1e-4)
        h *= min(max(0.9 * error**-0.17 * last_error**0.04, 0.2), 5.0)
        last_error = min(error, 1.0)
    return t, steps * _STEP_COST, sharpness


@merged
def dopri5_step(
    rates: LineRates,
    pieces: Pieces,
    t: float,
    y: Floats,
    h: float,
    derivatives: Floats,
    proposal: Floats,
    deviation: Floats,
    weights: Floats,
    flows: Flows,
) -> float:
    """Propose a step and return its error. `derivatives[0]` holds dy/dt at `y`."""
    for stage in range(1, STAGES):
        _combine(1.0, y, h, _STAGE_WEIGHTS[stage - 1], derivatives, proposal)
        if varies(pieces):
            move_to(pieces, t + h * _STAGE_TIMES[stage - 1], rates)
            broadcast(pieces, rates, True, proposal)
            prepare_flows(rates, flows)
        log_rhs(rates, proposal, flows, derivatives[stage])
    _combine(0.0, y, h, _ERROR_WEIGHTS, derivatives, deviation)
    for a in range(y.shape[0]):
        # Every tail counts in full, because an explicit step that is unstable there blows up.
        for j in range(y.shape[1]):
            weights[a, j] = per_depth(max(y[a, j], proposal[a, j]))
    error = weighted_error(proposal, deviation, flows.p, weights)
    leak = normalise(proposal, deviation)
    return max(error, leak) if leak < np.inf else np.inf


@compiled
def _combine(
    keep: float, y: Floats, h: float, weights: Floats, derivatives: Floats, out: Floats
) -> None:
    """out = keep * y + h * weights @ derivatives."""
    weight = h * weights[0]
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            out[a, j] = keep * y[a, j] + weight * derivatives[0, a, j]
    for stage in range(1, len(weights)):
        if weights[stage] != 0:
            add(h * weights[stage], derivatives[stage], out)


@compiled
def _interpolate(
    start: Floats,
    end: Floats,
    h: float,
    part: float,
    derivatives: Floats,
    quartic: Floats,
    out: Floats,
) -> None:
    """The state after `part` of the step, to fourth order."""
    rest = 1 - part
    of_change = part * part * (3 - 2 * part)
    of_first, of_last = h * part * rest * rest, -h * part * part * rest
    of_quartic = (part * rest) ** 2
    first, last = derivatives[0], derivatives[STAGES - 1]
    for a in range(start.shape[0]):
        for j in range(start.shape[1]):
            out[a, j] = (
                start[a, j]
                + of_change * (end[a, j] - start[a, j])
                + of_first * first[a, j]
                + of_last * last[a, j]
                + of_quartic * quartic[a, j]
            )
