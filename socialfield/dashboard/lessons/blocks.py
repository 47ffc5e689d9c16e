"""A piece of TOML in a lesson. Each fault in it names its line in the file."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from socialfield.errors import DataError, LessonError, ScenarioError
from socialfield.formats.scenario_text import syntax_message
from socialfield.scenario.wording import quoted, unknown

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
