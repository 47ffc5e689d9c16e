"""A model's controls as plain data. `dashboard/components/panel.py` renders them.

A control with a `path` sets the entry of the scenario there. One with an `edit` calls the
function of that name in its model's `Controls.edits`.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic

from socialfield.errors import ScenarioError
from socialfield.scenario.base import Change, Kind, Scenario
from socialfield.scenario.labels import parameter_label, parameter_labels, printed_symbol
from socialfield.scenario.parameters import Path, value_at
from socialfield.scenario.quantities import DURATION, FRAMES, MAX_GROUPS, OWN_PARAMETER, Quantity
from socialfield.scenario.timeline import in_force
from socialfield.wording import quoted

MOST_EDITABLE = 12  # choices; more come from a file, and have no sliders


def reshaped(scenario: Kind, **keys: Any) -> Kind:
    """A copy with other tables. Timed changes follow their parameters, known by their labels."""
    after = scenario.with_values(**keys, changes=[])
    labels = parameter_labels(scenario)
    symbols = {label: symbol for symbol, label in parameter_labels(after).items()}
    changes = []
    for change in scenario.changes:
        labelled = {labels[name]: value for name, value in change.set.items()}
        if kept := {symbols[label]: value for label, value in labelled.items() if label in symbols}:
            changes.append({"at": change.at, "set": kept})
    return after.with_values(changes=changes)


@dataclass(frozen=True)
class Number:
    """A box for a number, after a slider if its quantity has one. It takes its group's colour."""

    label: str
    path: Path
    quantity: Quantity | None = None
    group: int | None = None
    parameter: str = ""  # its symbol, if it can change in mid-run
    copies: tuple[Path, ...] = ()  # other places that get the same value
    disabled: bool = False
    elastic: bool = False  # its slider's span follows a typed value
    optional: bool = False  # it gets the focus when a menu or a switch brings it in


@dataclass(frozen=True)
class Entry:
    """A box for a formula or a list, which shows `path`. Its edit gets `[argument, text]`.

    A text that is refused stays in the box, above the reason.
    """

    label: str
    path: Path
    edit: str
    argument: object = None
    placeholder: str = ""
    heading: str = ""  # with this, it takes a whole line beneath these words
    help: str = ""


@dataclass(frozen=True)
class Text:
    """A box for a name."""

    label: str
    path: Path
    value: str
    placeholder: str = ""


@dataclass(frozen=True)
class Menu:
    """One of a few options. With an `edit`, that gets `[argument, option]`."""

    label: str
    value: str
    options: Mapping[Any, str]
    path: Path = ()
    edit: str = ""
    argument: object = None


@dataclass(frozen=True)
class Choice:
    """Options side by side. Its edit gets one, and the caption `edit` says which holds."""

    label: str
    edit: str
    options: Sequence[str]


@dataclass(frozen=True)
class Switch:
    """Its edit gets whether it is on, after `argument` if there is one."""

    label: str
    edit: str
    on: bool
    argument: object = None
    disabled: bool = False


@dataclass(frozen=True)
class Button:
    """Its edit gets `argument`, or with `upload` the Base64 of a file that the user chooses."""

    label: str
    edit: str
    argument: object = None
    icon: str = ""
    small: bool = False  # the icon alone
    disabled: bool = False
    upload: bool = False


@dataclass(frozen=True)
class Hint:
    """A few faint words, with more on pointing."""

    text: str
    help: str = ""


@dataclass(frozen=True)
class Caption:
    """A hint that follows the scenario: the entry `key` of the model's captions."""

    key: str
    help: str = ""


@dataclass(frozen=True)
class Row:
    """Plain words, then a symbol, then a control."""

    label: str
    help: str
    control: Number | Text | Entry | Menu | Button
    symbol: str = ""
    aside: Button | None = None


@dataclass(frozen=True)
class Matrix:
    """A grid of numbers. A column that is headed by a group's index shows that group's line."""

    rows: Sequence[str]
    columns: Sequence[str | int]
    cells: Sequence[Sequence[Number | None]]


@dataclass(frozen=True)
class Section:
    """Controls under a heading, which has a group's line before it and `aside` after it."""

    title: str
    items: Sequence["Control"]
    group: int | None = None
    aside: Button | Hint | Caption | None = None
    folded: bool = False


Field = Number | Text | Entry | Menu | Choice | Switch
Control = Field | Button | Hint | Caption | Row | Matrix | Section


def dotted(path: Path) -> str:
    """A path as the scripts spell it, such as "groups.0.preferred"."""
    return ".".join(map(str, path))


def parameter_number(scenario: Scenario, name: str, group: int | None = None) -> Number:
    """The slider and box of a parameter, by its symbol."""
    parameter = scenario.parameter(name)
    label = parameter_label(parameter, scenario.names)
    number = Number(label, parameter.path, parameter.quantity, group, parameter.name)
    if parameter.quantity != OWN_PARAMETER:
        return number
    quantity = replace(OWN_PARAMETER, slider=own_span(scenario, name))
    return replace(number, quantity=quantity, elastic=True)


def own_span(scenario: Scenario, name: str) -> tuple[float, float, float]:
    """A slider for a parameter without limits: to a round number, 2 to 5 times its largest value.

    It begins at 0 if all its values are positive. `spanAround` in numbers.js has the same rule.
    """
    values = [value_at(scenario.model_dump(), scenario.parameter(name).path)]
    values += [change.set[name] for change in scenario.changes if name in change.set]
    reach = min(max(2 * max(map(abs, values)) or 1, 1e-100), OWN_PARAMETER.high)
    power = math.floor(math.log10(reach))
    top = next(it for step in (1, 2, 5, 10) if (it := float(f"{step}e{power}")) >= reach)
    return 0 if min(values) > 0 else -top, top, float(f"{top / 100:.1g}")


def parameter_row(
    scenario: Scenario, name: str, group: int | None = None, symbol: str = "", words: str = ""
) -> Row:
    """A parameter's slider after `words`, which are by default the name of its quantity."""
    quantity, number = scenario.parameter(name).quantity, parameter_number(scenario, name, group)
    return Row(words or quantity.label, words or quantity.help, number, symbol)


def setting_row(key: str, quantity: Quantity) -> Row:
    """A top-level number that is no parameter."""
    return Row(quantity.label, quantity.help, Number(quantity.label, (key,), quantity))


def time_rows() -> list[Row]:
    """The duration and the frames."""
    return [setting_row("duration", DURATION), setting_row("frames", FRAMES)]


def name_row(group: int, name: str, placeholder: str = "") -> Row:
    """The box for a group's name."""
    box = Text(f"Name of group {group + 1}", ("groups", group, "name"), name, placeholder)
    return Row("Name", "What to call this group.", box)


def rate_rows(scenario: Scenario, group: int) -> list[Row]:
    """A group's three rates, and its size."""
    keys = ("imitation", "avoidance", "spontaneous", "size")
    return [parameter_row(scenario, f"{key}{group + 1}", group) for key in keys]


def start_rows(scenario: Scenario, group: int, labels: Sequence[str], share: Quantity) -> list[Row]:
    """A group's share of each choice at time 0."""
    name, path = scenario.names[group], ("groups", group, "start")
    return [
        Row(
            f"Start: {it}", share.help, Number(f"Start of {name} at {it}", (*path, x), share, group)
        )
        for x, it in enumerate(labels)
    ]


def choice_name_rows(names: Sequence[str]) -> list[Row]:
    """A box for each name under the key `choices`."""
    return [
        Row(f"Choice {x + 1}", "Its name.", Text(f"Name of choice {x + 1}", ("choices", x), name))
        for x, name in enumerate(names)
    ]


def movers(scenario: object) -> list[int]:
    """The groups that are no broadcasters, in a scenario that has groups."""
    # Each step of a drag comes here, and `getattr` is slow to miss on a pydantic model.
    return [a for a, it in enumerate(vars(scenario)["groups"]) if not vars(it).get("broadcaster")]


def group_matrix(scenario: Scenario, letter: str, towards: str) -> Matrix:
    """The parameters between groups, such as s11, s12 and so on. A broadcaster has no row."""
    names, groups, rows = scenario.names, range(len(scenario.names)), movers(scenario)
    return Matrix(
        [f"of {names[a]}" for a in rows],
        # With many groups a column has room for a sample of its line, but not for a name.
        groups if len(names) > 3 else [f"{towards} {name}" for name in names],
        [[parameter_number(scenario, f"{letter}{a + 1}{b + 1}", a) for b in groups] for a in rows],
    )


def add_group_button(scenario: Scenario) -> Button:
    """For a model with the edit "add-group"."""
    full = len(scenario.names) == MAX_GROUPS
    return Button("Add a group", "add-group", icon="plus", disabled=full)


def remove_group_button(scenario: Scenario, group: int) -> Button:
    """For a model with the edit "remove-group"."""
    label, lone = f"Remove {scenario.names[group]}", movers(scenario) in ([], [group])
    return Button(label, "remove-group", group, "close", small=True, disabled=lone)


def all_parameters(scenario: Scenario) -> list[Control]:
    """A slider for each parameter."""
    rows = [
        parameter_row(scenario, name, symbol=printed_symbol(name), words=label)
        for name, label in parameter_labels(scenario).items()
    ]
    return [Section("Parameters", rows)]


def run_settings(_: Scenario) -> list[Control]:
    """The duration and the frames, under a heading."""
    return [Section("The run", time_rows())]


@dataclass(frozen=True)
class Controls(Generic[Kind]):
    """What a page offers for one kind of scenario. The defaults suit any kind."""

    setting: str = ""  # which setting of the general model this is, in a line
    main: Callable[[Kind], Sequence[Control]] = all_parameters  # always in view
    more: Callable[[Kind], Sequence[Control]] = run_settings  # folded away
    # Each gets the scenario and an argument straight from the browser, and gives a new scenario.
    edits: Mapping[str, Callable[[Kind, Any], Kind]] = field(default_factory=dict)
    # Words that follow the numbers. One whose key is a dotted path stands under that slider.
    captions: Callable[[Kind], Mapping[str, str]] = lambda _: {}
    most_frames: Callable[[Kind], int | None] = lambda _: None  # where frames are costly to send
    map_main: Callable[[Kind], Sequence[Control]] | None = None  # beside a map, if they differ
    map_more: Callable[[Kind], Sequence[Control]] | None = None

    def edited(self, scenario: Kind, name: str, argument: object = None) -> Kind:
        """Apply one of the model's edits, or one that all models have."""
        edits: dict[str, Callable[[Kind, Any], Kind]] = {
            "values": lambda scenario, values: scenario.with_values(**values),
            "remove-change": _without_change,
            "ramp": _with_ramp,
            **self.edits,
        }
        if name not in edits:
            raise ScenarioError(f"The model '{scenario.model}' has no edit {quoted(name)}.")
        try:
            return edits[name](scenario, argument)
        except ScenarioError:
            raise
        except (TypeError, ValueError, LookupError, OverflowError):
            raise ScenarioError(f"The edit '{name}' cannot take {quoted(argument)}.") from None

    def edited_from(self, at: float, scenario: Kind, name: str, argument: object) -> Kind:
        """As `edited`, but the parameters that the edit moves become a timed change."""
        before = in_force(scenario, at)
        after = self.edited(before, name, argument)
        old, new = before.model_dump(), after.model_dump()
        moved = {
            symbol: value_at(new, parameter.path)
            for symbol, parameter in before.parameters.items()
            if symbol in after.parameters
            and value_at(new, parameter.path) != value_at(old, parameter.path)
        }
        if not moved:  # such as a new start, which has no time
            return scenario if after == before else self.edited(scenario, name, argument)
        changes = [change.model_dump() for change in scenario.changes]
        due = [change for change in changes if change["at"] == at]
        for ramp in (change for change in due if "over" in change):  # the step would cut it short
            ramp["set"] = {symbol: it for symbol, it in ramp["set"].items() if symbol not in moved}
        if steps := [change for change in due if "over" not in change]:
            steps[-1]["set"] |= moved
        else:
            changes.append({"at": at, "set": moved})
        changes = [change for change in changes if change["set"]]
        return scenario.with_values(changes=sorted(changes, key=lambda change: change["at"]))


def _is_meant(change: Change, meant: Mapping[str, object]) -> bool:
    return (change.at, change.set) == (meant["at"], meant["set"])


def _without_change(scenario: Kind, gone: Mapping[str, object]) -> Kind:
    kept = [change.model_dump() for change in scenario.changes if not _is_meant(change, gone)]
    return scenario.with_values(changes=kept)


def _with_ramp(scenario: Kind, meant: Mapping[str, object]) -> Kind:
    changes = [
        change.model_dump() | ({"over": meant["over"]} if _is_meant(change, meant) else {})
        for change in scenario.changes
    ]
    return scenario.with_values(changes=changes)
