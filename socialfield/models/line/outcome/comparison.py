"""Run a scenario under the other equation, to see what the Taylor approximation costs."""

from dataclasses import dataclass

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.outcome.measures import misplaced_share
from socialfield.models.line.result import LineResult
from socialfield.models.line.simulate import simulate_line

TAYLOR_LIMIT = 0.1  # the share of a group that the approximation may misplace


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
