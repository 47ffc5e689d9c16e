"""Newton's matrix of `jacobian` for any kernel, as a band that is as wide as the kernel."""

import numpy as np

from socialfield.arrays import Floats

from .band import Band, factorise, substitute, unit_band
from .boltzmann_rhs import Flows
from .elementary import exp
from .jacobian import LARGEST_LOG_RESPONSE, Elimination, Linearisation
from .jit import compiled
from .rates import ARRIVING_ALONE, LEAVING_ALONE, WEIGHTS, LineRates

_MOST_ENTRIES = 4e6
NO_BAND = Band(np.empty((0, 0)), 0)


def new_band(groups: int, points: int, farthest: int) -> Band:
    """For jumps of up to `farthest` points. A band that would be too large is left empty."""
    size, reach = groups * points, groups * (farthest + 1) - 1
    return unit_band(size, max(reach, 1)) if size * reach <= _MOST_ENTRIES else NO_BAND


@compiled
def solve_by_band(
    rates: LineRates,
    flows: Flows,
    parts: Linearisation,
    elimination: Elimination,
    band: Band,
    x: Floats,
    values: Floats,
) -> None:
    """As `jacobian.solve`. The groups alternate in the band, and `x` is workspace with margins."""
    (entries, width), (groups, points) = band, values.shape
    for j in range(points):
        for a in range(groups):
            row = width + j * groups + a
            _fill_row(rates, flows, parts, elimination, a, j, width - a, entries[row])
            x[row] = values[a, j]
    factorise(band)
    substitute(band, x)
    for j in range(points):
        for a in range(groups):
            values[a, j] = x[width + j * groups + a]
            x[width + j * groups + a] = 0.0  # or a NaN could reach the next solution


@compiled
def _fill_row(
    rates: LineRates,
    flows: Flows,
    parts: Linearisation,
    elimination: Elimination,
    a: int,
    j: int,
    centre: int,
    row: Floats,
) -> None:
    """`row[centre]` belongs to the first group at the point j."""
    response, emission, general = elimination.response, elimination.emission, rates.general
    (kinds, groups, points), weights = response.shape, general[WEIGHTS, a]
    for m in range(len(row)):
        row[m] = 0.0
    alone = 0.0
    if flows.source[a, j] > 0:
        per_inflow = exp(min(-parts.log_inflow[a, j], LARGEST_LOG_RESPONSE))
        alone = general[ARRIVING_ALONE, a, j] * parts.by_inflow[a, j] * per_inflow
    farthest = (centre + a + 1) // groups - 1
    for i in range(max(j - farthest, 0), min(j + farthest + 1, points)):
        weight, first = weights[abs(i - j)], centre + (i - j) * groups
        for b in range(groups):
            entry = 0.0
            for kind in range(kinds):
                entry += response[kind, a, j] * (weight * emission[b, kinds * a + kind, i])
            row[first + b] = -entry
        row[first + a] -= alone * (weight * general[LEAVING_ALONE, a, i] * flows.p[a, i])
    for b in range(groups):
        row[centre + b] = parts.blocks[a, b, j]
