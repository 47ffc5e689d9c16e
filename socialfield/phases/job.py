"""The work of a sweep, in the form that a thread, a process or another computer takes on."""

import hashlib
import time
from dataclasses import dataclass
from pathlib import Path

from socialfield.arrays import Floats
from socialfield.compiled.jit import ENGINE_VERSION
from socialfield.errors import SocialFieldError
from socialfield.models.cell import Cell
from socialfield.models.line.outcome.regimes import Regime
from socialfield.phases.examiners import examine
from socialfield.scenario.base import Scenario

SHIFT_SECONDS = 0.2  # all that an interruption loses, and long enough to pay for a round trip


def _code_digest() -> str:
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(ENGINE_VERSION.encode())
    for folder in ("scenario", "model", "models", "solvers", "phases"):
        for source in sorted((package / folder).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


CODE_VERSION = _code_digest()  # of all that decides a cell


@dataclass(frozen=True)
class Job:
    """What all cells of a sweep have in common."""

    scenario: Scenario
    names: tuple[str, ...]
    long_time: bool
    code_version: str

    def work_on(self, places: Floats) -> list[Cell]:
        """The cells at the first few of `places`: as many as fit in a shift, and at least one.

        One cell may cost a thousand times another, so no fixed number of them would do.
        """
        if self.code_version != CODE_VERSION:
            raise SocialFieldError(
                "A worker has another version of socialfield, Numba or Python than this computer. "
                "Install the same ones everywhere."
            )
        deadline = time.monotonic() + SHIFT_SECONDS
        cells = []
        for place in places.tolist():
            cells.append(self._cell_at(place))
            if time.monotonic() >= deadline:
                break
        return cells

    def _cell_at(self, place: list[float]) -> Cell:
        try:
            scenario = self.scenario.with_values(**dict(zip(self.names, place, strict=True)))
            return examine(scenario, self.long_time, timed=True)
        except (SocialFieldError, ArithmeticError, ValueError) as error:
            return Cell(Regime.FAILED.value, note=str(error))
