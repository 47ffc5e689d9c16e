"""Where a run ends up if it goes on for ever."""

from typing import Literal, NamedTuple

import numpy as np

from socialfield.analysis.measures import travel
from socialfield.arrays import Floats
from socialfield.scenario.schema import Scenario
from socialfield.solvers.frames import frames_at


class Limit(NamedTuple):
    """The state as [group, point]. Unless it has settled, it is only the last one reached."""

    P: Floats
    status: Literal["settled", "not settled", "oscillating"]


def long_time_limit(scenario: Scenario) -> Limit:
    """Raises `SimulationError` if the run cannot be integrated at all."""
    late, last = frames_at(scenario, np.array([1e6, 1e7]))
    return Limit(last, "settled" if travel(late, last).max() < 1e-3 else "not settled")
