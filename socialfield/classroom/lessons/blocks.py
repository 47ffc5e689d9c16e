"""The TOML in a lesson: its head, and `simulation` and `data` blocks. A fault names its line."""

import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from socialfield.classroom.lessons.folder import file_in
from socialfield.classroom.lessons.lesson import Fitted, Simulation, controls_of, with_settings
from socialfield.errors import DataError, LessonError, ScenarioError
from socialfield.fitting.examples import EXAMPLES, example_counts
from socialfield.fitting.examples.germany import table_2
from socialfield.formats.links import from_short, from_token
from socialfield.formats.presets import preset
from socialfield.formats.scenario_files import load
from socialfield.formats.scenario_text import syntax_message
from socialfield.models.line.scenario import LineScenario
from socialfield.models.registry import from_mapping
from socialfield.scenario.base import Scenario, check_size
from socialfield.wording import quoted, unknown

MOST_VALUES = 1_200_000  # frames x groups x points: what the dashboard plays
_DISTANCE_CARDS = ("map", "distances")  # these need no counts of moves
_FLOW_CARDS = (
    "utilities",
    "field",
    "forecast",
    "agreement",
    "residuals",
    "rate",
    "pairs",
    "back-test",
)
CARDS = (*_DISTANCE_CARDS, *_FLOW_CARDS, "comparison")
_Value = TypeVar("_Value")
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list in square brackets",
    dict: "a table, such as { L1 = 8 }",
}


class Block:
    """The keys between two fences, of which the first is on `line`."""

    def __init__(self, content: str, line: int) -> None:
        self.line, self._lines = line, content.split("\n")
        text = "\n" * line + content  # so that the reader counts lines as the file does
        try:
            self.values: dict[str, Any] = tomllib.loads(text)
        except RecursionError:
            raise LessonError("This block is nested too deeply to read.", line) from None
        except ValueError as error:
            place = re.search(r"\(at line (\d+), column \d+\)$", str(error))
            message = syntax_message("TOML", error, text, "This block")
            raise LessonError(message, int(place[1]) if place else line) from None

    def line_of(self, key: str) -> int:
        """Where a key is set, or else where the block begins."""
        setting = re.compile(rf"""[\s\[]*["']?{re.escape(key)}["']?\s*[=.\]]""")
        found = (k for k, text in enumerate(self._lines, start=1) if setting.match(text))
        return self.line + next(found, 0)

    def allow(self, *keys: str) -> None:
        """Refuse any other key."""
        for key in self.values:
            self.check_known("key", key, keys, key)

    def check_known(self, noun: str, name: object, known: Collection[str], key: str) -> None:
        """Refuse a name under `key`, with the nearest one that is known."""
        if not isinstance(name, str) or name not in known:
            raise LessonError(unknown(noun, name, list(known)[:200]), self.line_of(key))

    def get(self, key: str, kind: type[_Value]) -> _Value | None:
        """The value of a key that may be left out."""
        value = self.values.get(key)
        if value is not None and type(value) is not kind:
            message = f"{key} must be {_KINDS[kind]}, not {quoted(value)}."
            raise LessonError(message, self.line_of(key))
        return value

    def need(self, key: str, example: str) -> None:
        """Refuse a block without this key."""
        if key not in self.values:
            raise LessonError(f"{key} is missing. Add a line such as: {key} = {example}", self.line)

    def names(self, key: str, noun: str, known: Collection[str]) -> tuple[str, ...]:
        """A list of known names, each of them once."""
        names = self.get(key, list) or []
        for name in names:
            self.check_known(noun, name, known, key)
        return tuple(dict.fromkeys(names))

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        """Put a refusal of the scenario or the data on the line of this key."""
        try:
            yield
        except (ScenarioError, DataError) as error:
            raise LessonError(str(error), self.line_of(key)) from None


def _simulation(block: Block, folder: Path) -> Simulation:
    block.allow("scenario", "set", "controls", "preview")
    block.need("scenario", '"compromise"')
    with block.blaming("scenario"):
        scenario = _scenario(block.values["scenario"], folder, block.line_of("scenario"))
    with block.blaming("set" if "set" in block.values else "scenario"):
        scenario = with_settings(scenario, block.get("set", dict) or {})
        check_size(scenario, MOST_VALUES)
    preview = block.get("preview", bool)
    if preview is None:  # the other models draw their whole future at once
        preview = isinstance(scenario, LineScenario)
    return Simulation(scenario, block.names("controls", "control", controls_of(scenario)), preview)


def _scenario(source: object, folder: Path, line: int) -> Scenario:
    """From a table of its keys, a shared link, a file, or the name of a preset."""
    if not isinstance(source, str):
        return from_mapping(source)
    if "?" in source:
        query = dict(parse_qsl(source.partition("?")[2]))
        if not query.keys() & {"s", "preset"}:
            raise ScenarioError("This link holds no scenario. Copy one with Share, in the Lab.")
        return from_token(query["s"]) if "s" in query else from_short(query["preset"])[1]
    if "." not in source:
        return preset(source)
    file = file_in(folder, source, line)
    try:
        return load(file)
    except ScenarioError as error:  # students see the message, and need not see the server's paths
        raise ScenarioError(str(error).replace(str(file), source)) from None


def _fitted(block: Block, _: Path) -> Fitted:
    block.allow("example", "cards", "preview", "pick", "change")
    block.need("example", '"canada"')
    block.need("cards", '["utilities"]')
    example, pick = block.values["example"], block.get("pick", str)
    block.check_known("example", example, EXAMPLES, "example")
    known = CARDS if EXAMPLES[example].files else _DISTANCE_CARDS
    cards, preview = (block.names(key, "card", known) for key in ("cards", "preview"))
    if not cards:
        raise LessonError("cards must name at least one card.", block.line_of("cards"))
    if pick is not None:
        block.check_known("region", pick, _regions(example), "pick")
    change = block.values.get("change", 0)
    if type(change) not in (int, float) or not abs(change) <= 0.5:
        message = f"change must be a number from -0.5 to 0.5, not {quoted(change)}."
        raise LessonError(message, block.line_of("change"))
    return Fitted(example, cards, preview, pick, change)


@cache
def _regions(example: str) -> tuple[str, ...]:
    return example_counts(example).regions if EXAMPLES[example].files else table_2()[0]


READERS: dict[str, Callable[[Block, Path], Simulation | Fitted]] = {
    "simulation": _simulation,
    "data": _fitted,
}
