"""How each kind of scenario is swept. A kind that is not listed here is refused."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.models.cell import Cell
from socialfield.models.line import sweep as cell
from socialfield.models.line.scenario import refuse_individuals
from socialfield.models.weidlich_haag import sweep as majorities
from socialfield.scenario.base import Kind, Scenario


class Settled(Protocol):
    """A long-time state [group, behaviour], with a name that changes at each transition."""

    @property
    def regime(self) -> str: ...
    @property
    def P(self) -> Floats: ...


@dataclass(frozen=True)
class Examiner(Generic[Kind]):
    """`settle` goes on from a state, or from the scenario's start, and may find no limit."""

    measures: tuple[str, ...]  # the fields of `Cell` that this kind fills in
    examine: Callable[[Kind, bool, bool], Cell]  # long_time, timed
    settle: Callable[[Kind, Floats | None], Settled | None]
    check: Callable[[Kind, str], None] = lambda scenario, user: None

    @property
    def columns(self) -> tuple[str, ...]:
        """The fields of `Cell` in a table."""
        return ("regime", *self.measures, "note")


EXAMINERS: dict[str, Examiner[Any]] = {
    "line": Examiner(
        ("overlap", "peaks", "distance_of_means", "left_home", "time_to_settle"),
        cell.examine,
        cell.come_to_rest,
        refuse_individuals,
    ),
    "weidlich-haag": Examiner(
        ("overlap", "share", "stable_states", "period"),
        majorities.examine_majorities,
        majorities.come_to_lean,
        majorities.check_planar,
    ),
}


def sweepable(scenario: Scenario, user: str) -> Scenario:
    """The same scenario, or a refusal if `user`, such as "A sweep", cannot examine it."""
    if scenario.model not in EXAMINERS:
        raise ScenarioError(f"{user} does not take the model '{scenario.model}'.")
    EXAMINERS[scenario.model].check(scenario, user)
    return scenario


def examine(scenario: Scenario, long_time: bool, timed: bool = False) -> Cell:
    """The end of the run, or the long-time limit."""
    return EXAMINERS[scenario.model].examine(scenario, long_time, timed)
