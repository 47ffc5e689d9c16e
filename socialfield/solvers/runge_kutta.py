"""The explicit step: Dormand and Prince's pair of orders 5 and 4, with its interpolant."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.compiled.jit import kernel
from socialfield.model.master import growth
from socialfield.model.rates import Rates
from socialfield.solvers.error_norm import step_error
from socialfield.solvers.workspace import STAGES, Workspace, copy

ORDER = 5
_STAGE_WEIGHTS = np.array([
    [1 / 5, 0, 0, 0, 0, 0],
    [3 / 40, 9 / 40, 0, 0, 0, 0],
    [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
])  # fmt: skip
_ERROR_WEIGHTS = np.array(
    [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40]
)
_BULGE_WEIGHTS = np.array([
    -12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072,
    701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423,
])  # fmt: skip


@kernel
def _add_slopes(h: float, weights: Floats, slopes: Floats, out: Floats) -> None:
    for stage in range(len(weights)):
        weight, slope = h * weights[stage], slopes[stage]
        if weight != 0:
            for a in range(out.shape[0]):
                for j in range(out.shape[1]):
                    out[a, j] += weight * slope[a, j]


@kernel
def _fill(value: float, out: Floats) -> None:
    for a in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[a, j] = value


@kernel
def explicit_step(rates: Rates, y: Floats, h: float, work: Workspace) -> float:
    """Propose a step and return its error. `work.stages[0]` holds the slope at `y`."""
    for stage in range(1, STAGES):
        copy(y, work.proposal)
        _add_slopes(h, _STAGE_WEIGHTS[stage - 1], work.stages, work.proposal)
        growth(rates, work.proposal, work.flows, work.stages[stage])
    _fill(0.0, work.deviation)
    _add_slopes(h, _ERROR_WEIGHTS, work.stages, work.deviation)
    # Every tail counts in full: an unstable one would not wash out, but blow up.
    _fill(1.0, work.first)
    return step_error(work.proposal, work.deviation, work.first, work.flows.scratch)


@kernel
def prepare_interpolation(h: float, work: Workspace) -> None:
    """Call once for an accepted step, before `interpolate`."""
    _fill(0.0, work.second)
    _add_slopes(h, _BULGE_WEIGHTS, work.stages, work.second)


@kernel
def interpolate(y: Floats, h: float, part: float, work: Workspace, out: Floats) -> None:
    """The state after `part` of the step, to fourth order."""
    rest = 1 - part
    of_change = part * part * (3 - 2 * part)
    of_first, of_last = h * part * rest * rest, -h * part * part * rest
    of_bulge = (part * rest) ** 2
    first, last, end, bulge = work.stages[0], work.stages[STAGES - 1], work.proposal, work.second
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            out[a, j] = (
                y[a, j]
                + of_change * (end[a, j] - y[a, j])
                + of_first * first[a, j]
                + of_last * last[a, j]
                + of_bulge * bulge[a, j]
            )
