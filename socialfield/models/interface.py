"""What a model provides. With that it runs, plots and has a page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from socialfield.arrays import Floats
from socialfield.figures.animation import Animation
from socialfield.models.controls import Controls
from socialfield.models.idle import IdleRule
from socialfield.models.sweeping import Cell, Maps, Sweeps
from socialfield.scenario.base import Kind

Run = TypeVar("Run")  # a subclass of `Result`


class Notice(NamedTuple):
    """A remark on a run, perhaps with a remedy: its name, and the top-level keys that it sets."""

    text: str
    remedy: str = ""
    values: Mapping[str, object] | None = None


class Display(NamedTuple):
    """A run, ready to play. Its screens stand side by side, and scroll sideways on a phone."""

    t: Floats
    screens: Sequence[Animation]
    summary: tuple[str, str]  # the name of the outcome, and the rest of the sentence
    notices: Sequence[Notice] = ()
    legend: Sequence[str] = ()  # the groups' names, if the screens have no legend of their own


@dataclass(frozen=True)
class Model(Generic[Kind, Run]):
    """One value of a scenario's key `model`."""

    scenario: type[Kind]
    simulate: Callable[..., Run]  # takes the scenario, and keywords of `socialfield.simulate`
    display: Callable[[Run], Display]
    sweeps: Sweeps[Kind] | None = None  # what `sweep` records of each run
    # A finished run's row in a sweep. Without a regime, the name in its sentence serves.
    cell: Callable[[Run], Cell] = lambda _run: Cell("")
    maps: Maps[Kind] | None = None  # what the Phases page needs beyond `sweeps`
    controls: Controls[Kind] = field(default_factory=Controls)  # a slider for each parameter
    idle: IdleRule[Kind] = lambda _scenario, _at_start: {}  # the controls without effect
