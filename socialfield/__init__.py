"""Helbing's model of behaviour in a social field.

>>> import socialfield
>>> result = socialfield.simulate(socialfield.load("compromise"))
>>> result.P.shape
(201, 2, 96)

The names below are the public API. The modules beneath them may change between releases.
"""

from socialfield.errors import ScenarioError, SimulationError, SocialFieldError
from socialfield.scenario.files import load, save
from socialfield.scenario.schema import Scenario
from socialfield.solvers.result import Result
from socialfield.solvers.simulate import simulate

__version__ = "0.1.0"
__all__ = [
    "Result",
    "Scenario",
    "ScenarioError",
    "SimulationError",
    "SocialFieldError",
    "load",
    "save",
    "simulate",
]
