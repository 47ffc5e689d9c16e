"""From a scenario to its result."""

import numpy as np

from socialfield.arrays import read_only
from socialfield.scenario.schema import Scenario
from socialfield.solvers.duration import duration_of
from socialfield.solvers.frames import frames_at
from socialfield.solvers.result import Result


def simulate(scenario: Scenario) -> Result:
    """Run a scenario.

    Raises `SimulationError`, which says what to change, if it cannot be done within the budget.
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"simulate needs a Scenario, not {type(scenario).__name__}. "
            "Get one from socialfield.load."
        )
    t = np.linspace(0.0, duration_of(scenario), scenario.frames)
    return Result(scenario, read_only(t), read_only(frames_at(scenario, t)))
