"""What a run gives back."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from socialfield.arrays import Floats
from socialfield.plottable import Plottable
from socialfield.scenario.base import Scenario


@dataclass(frozen=True, eq=False)
class Result(Plottable, ABC):
    """The frames of a run. `P` is a read-only array of [frame, group, behaviour].

    It holds probabilities, which sum to 1 over the behaviours. Each kind of scenario adds arrays
    of its own; `arrays` has them all. Memory can drive a probability below zero: `negative_from`
    is then the first time at which it did, and otherwise None. `cautions` say where the run may be
    less accurate than usual.
    """

    scenario: Scenario
    t: Floats = field(repr=False)
    P: Floats = field(repr=False)
    negative_from: float | None = field(default=None, kw_only=True)
    cautions: tuple[str, ...] = field(default=(), kw_only=True)

    @abstractmethod
    def arrays(self) -> dict[str, NDArray[Any]]:
        """Everything that a result file holds, by name."""

    @abstractmethod
    def columns(self) -> tuple[dict[str, Sequence[str] | Floats], dict[str, Floats]]:
        """For a tidy table: what tells the behaviours apart, and arrays shaped like P."""
