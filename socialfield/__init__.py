"""Helbing's model of behaviour in a social field.

>>> import socialfield
>>> result = socialfield.simulate(socialfield.load("compromise"))
>>> result.P.shape
(201, 2, 96)

The names below are the public API. The modules beneath them may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from socialfield.errors import DataError, ScenarioError, SimulationError, SocialFieldError

__version__ = "0.1.0"
__all__ = [
    "Counts",
    "DataError",
    "Fit",
    "Result",
    "Scenario",
    "ScenarioError",
    "SimulationError",
    "SocialFieldError",
    "StationaryState",
    "SweepTable",
    "fit",
    "load",
    "read_counts",
    "save",
    "simulate",
    "stationary_state",
    "sweep",
]

if TYPE_CHECKING:
    from socialfield.fitting.flows.fit import Fit, fit
    from socialfield.formats.scenario_files import load, save
    from socialfield.models.line.steady_states.stationary import StationaryState, stationary_state
    from socialfield.models.result import Result
    from socialfield.models.simulate import simulate
    from socialfield.phases.sweep import sweep
    from socialfield.phases.table import SweepTable
    from socialfield.scenario.base import Scenario
    from socialfield.tables.counts import Counts
    from socialfield.tables.read import read_counts
else:
    # Loaded at first use, so that `socialfield --help` does not wait for NumPy and Numba.
    _HOMES = {
        "Counts": "tables.counts",
        "fit": "fitting.flows.fit",
        "Fit": "fitting.flows.fit",
        "read_counts": "tables.read",
        "load": "formats.scenario_files",
        "save": "formats.scenario_files",
        "Scenario": "scenario.base",
        "Result": "models.result",
        "simulate": "models.simulate",
        "stationary_state": "models.line.steady_states.stationary",
        "StationaryState": "models.line.steady_states.stationary",
        "sweep": "phases.sweep",
        "SweepTable": "phases.table",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
