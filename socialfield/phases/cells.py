"""Compute the cells of a sweep or a map, in a thread, a process or on another computer."""

import hashlib
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError, SocialFieldError
from socialfield.models.registry import model_of
from socialfield.models.sweeping import Cell, Sweeps, Undecided
from socialfield.scenario.base import Scenario

BATCH_SECONDS = 0.2  # all that an interruption loses, and long enough to pay for a round trip
_FOLDERS_OF_CELLS = ("theory", "scenario", "solvers", "models", "phases")


def sweeps_of(scenario: Scenario, subject: str = "A sweep") -> Sweeps[Any]:
    """How to sweep a scenario. Raises a `ScenarioError` about `subject` if it cannot be swept."""
    if not (sweeps := model_of(scenario).sweeps):
        raise ScenarioError(f"{subject} does not take the model '{scenario.model}'.")
    sweeps.check(scenario, subject)
    return sweeps.of(scenario)


@dataclass(frozen=True)
class Evaluator:
    """From the values of the parameters `names` to a cell.

    It carries the model's function, since a worker's registry lacks a model added at run time.
    """

    cell: Callable[[Any, bool, bool], Cell]
    scenario: Scenario
    names: tuple[str, ...]
    long_time: bool
    complete: bool = True
    code_version: str | None = None  # which a worker must have, if it may have another

    def at(self, place: list[float]) -> Cell:
        """One cell. If it cannot be computed, its note says why."""
        try:
            scenario = self.scenario.with_values(**dict(zip(self.names, place, strict=True)))
            return self.cell(scenario, self.long_time, self.complete)
        except (SocialFieldError, ArithmeticError, ValueError) as error:
            return Cell(Undecided.FAILED.value, note=str(error))

    def batch(self, places: Floats) -> list[Cell]:
        """The cells at the first few `places`: as many as fit in BATCH_SECONDS, and at least one.

        One cell may cost a thousand times another, so no fixed number of them would do.
        """
        if self.code_version and self.code_version != code_version():
            raise SocialFieldError(
                "A worker has another version of socialfield, Numba or Python than this computer. "
                "Install the same ones everywhere."
            )
        deadline = time.monotonic() + BATCH_SECONDS
        cells = []
        for place in places.tolist():
            cells.append(self.at(place))
            if time.monotonic() >= deadline:
                break
        return cells


@cache
def code_version(package: Path = Path(__file__).parents[1]) -> str:
    """A digest of the code that computes cells, whatever its line endings."""
    numba = [found.version for found in metadata.distributions(name="numba")][:1]
    digest = hashlib.sha256(f"{numba} {sys.version_info[:2]}".encode())
    sources = (source for name in _FOLDERS_OF_CELLS for source in (package / name).rglob("*.py"))
    for source in sorted(sources, key=Path.as_posix):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
