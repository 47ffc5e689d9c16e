"""What a lesson is, once it has been read: its steps, their text and the numbers they can set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from markdown_it.tree import SyntaxTreeNode

from socialfield.models.controls import Number, parameter_number
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario

Prose = Sequence[SyntaxTreeNode]
_BREAKS = ("softbreak", "hardbreak")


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
    change: float = 0  # of the picked region's utility, with which the forecast opens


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


def line_of(node: SyntaxTreeNode) -> int:
    """Where a node begins, counted from 1."""
    if node.map or not node.parent:
        return node.map[0] + 1 if node.map else 1
    earlier = node.siblings[: node.siblings.index(node)]
    return line_of(node.parent) + sum(each.type in _BREAKS for each in earlier)


def plain_text(node: SyntaxTreeNode) -> str:
    """The words, without their markup."""
    if node.type in _BREAKS:
        return " "
    if node.children or not node.token:
        return ("" if node.type == "inline" or not node.block else " ").join(
            map(plain_text, node.children)
        )
    return node.content


def controls_of(scenario: Scenario) -> dict[str, Number]:
    """The controls that a step can hand to the student, by their names in a lesson."""
    controls = {}
    for name, parameter in scenario.parameters.items():
        match parameter.path:
            case ("groups" | "sympathy" | "coupling", int(group), *_) if group < q.MAX_GROUPS:
                controls[name] = parameter_number(scenario, name, group)
            case _:
                controls[name] = parameter_number(scenario, name)
    for key, quantity in ("duration", q.DURATION), ("memory", q.MEMORY), ("seed", q.SEED):
        if key in type(scenario).model_fields:
            controls[key] = Number(quantity.label, (key,), quantity)
    if isinstance(scenario, LineScenario):
        first, *rest = (("groups", a, "individuals") for a in range(len(scenario.groups)))
        label = "People in each group"
        controls["individuals"] = Number(label, first, q.INDIVIDUALS, copies=tuple(rest))
    return controls


def with_settings(scenario: Scenario, settings: Mapping[str, object]) -> Scenario:
    """As `with_values`, but `individuals` sets the size of every group."""
    if "individuals" not in settings or not isinstance(scenario, LineScenario):
        return scenario.with_values(**settings)
    others = {name: value for name, value in settings.items() if name != "individuals"}
    data = scenario.with_values(**others).model_dump(mode="json")
    for group in data["groups"]:
        group["individuals"] = settings["individuals"]
    return scenario.from_data(data)
