"""What a lesson is, once it has been read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from markdown_it.tree import SyntaxTreeNode

from socialfield.scenario.base import Scenario

Prose = Sequence[SyntaxTreeNode]


@dataclass(frozen=True)
class Simulation:
    """A run beside the text. With `preview`, its start shows while the question is open."""

    scenario: Scenario
    controls: tuple[str, ...]
    preview: bool


@dataclass(frozen=True)
class Fitted:
    """Cards of the Data page beside the text. `preview` shows while the question is open."""

    example: str
    cards: tuple[str, ...]
    preview: tuple[str, ...]
    pick: str | None


@dataclass(frozen=True)
class Option:
    """One prediction, and what a student who makes it is told."""

    words: Prose
    right: bool
    feedback: Prose


@dataclass(frozen=True)
class Step:
    """With no options, all the text is in `opening`, and nothing is held back."""

    title: str
    setup: Simulation | Fitted | None
    opening: Prose
    options: tuple[Option, ...]
    explanation: Prose


@dataclass(frozen=True)
class Lesson:
    """`pictures` has the file for each picture's address in the text."""

    title: str
    minutes: int | None
    summary: Prose
    steps: tuple[Step, ...]
    pictures: Mapping[str, Path]
