"""Scenarios as TOML or JSON text, in the encodings that editors write."""

import json
import re
import tomllib
from pathlib import Path

import tomli_w

from socialfield.errors import ScenarioError
from socialfield.models.network.scenario import with_edge_file
from socialfield.models.registry import from_mapping
from socialfield.scenario.base import Scenario
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.wording import quoted

# Reading a key of many dotted parts takes tomllib a time that grows with their square.
_ENDLESS_KEY = re.compile(
    r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){64}"""
)
_TOO_DEEP = "The scenario is nested too deeply to read."
_SYNTAX_HINTS = (
    ("^```", "Remove the Markdown fences around the scenario."),
    (r"^/[/*]", "JSON has no comments, and those of TOML begin with #."),
    (r"^[]}]", "Look for a comma too many before this bracket."),
    (r"[=:]\s*\d+,\d", "Write decimals with a point."),
    ("[\u2018-\u201f]", "Use straight quotes."),
    ("[\u00a0\u2000-\u200f\u202f\ufeff]", "Replace the special space with an ordinary one."),
    ("\u2212", "Use an ordinary minus sign."),
    (r"^\[(groups|changes)\]", "Use double brackets, as in [[groups]]."),
    (r"[=:]\s*\.\d", "Put a 0 before the point."),
    (r"=\s*[^\W\d]", "Put text in quotes."),
)


def parse(content: bytes, folder: Path | None = None) -> Scenario:
    """Read TOML or JSON. The content decides which, so a wrong file suffix does no harm.

    Only a scenario that has a `folder` on this computer may name other files.
    """
    if len(content) > MAX_FILE_BYTES:
        raise ScenarioError(f"A scenario must be at most {MAX_FILE_BYTES:,} bytes; this is larger.")
    text = decode(content)
    if not text.strip():
        raise ScenarioError("The scenario is empty.")
    is_json = re.match(r"\s*(\{|\[\s*[\d{\"\]])", text) is not None
    if not is_json and _ENDLESS_KEY.search(text):
        raise ScenarioError(_TOO_DEEP)
    try:
        data = json.loads(text, object_pairs_hook=_unique_keys) if is_json else tomllib.loads(text)
    except RecursionError:
        raise ScenarioError(_TOO_DEEP) from None
    except ValueError as error:
        raise ScenarioError(syntax_message("JSON" if is_json else "TOML", error, text)) from None
    return from_mapping(with_edge_file(data, folder) if folder else data)


def to_toml(scenario: Scenario) -> str:
    """Write every key, so that a saved file does not depend on defaults."""
    data = scenario.model_dump(mode="json", exclude_none=True)
    tables = {name: data.pop(name, []) for name in ("groups", "changes")}
    parts = [_assignments(data)]
    parts += [f"[[{name}]]\n{_assignments(row)}" for name, rows in tables.items() for row in rows]
    return "\n".join(parts)


def _assignments(table: dict[str, object]) -> str:
    return "".join(f"{key} = {_inline(value)}\n" for key, value in table.items())


def _inline(value: object) -> str:
    """One line a value: the library would give each matrix cell a line of its own."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").rstrip("\n")


def decode(content: bytes, subject: str = "The scenario") -> str:
    """The text, with plain line ends and no byte-order mark."""
    # This reads a byte-order mark, or else the zero bytes around a first letter that is ASCII.
    encoding = json.detect_encoding(content).removesuffix("-sig")
    try:
        return re.sub(r"\r\n?", "\n", content.decode(encoding)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ScenarioError(
            f"{subject} is not UTF-8 or UTF-16 text (byte 0x{content[error.start]:02x} in line "
            f"{line}). Save it as UTF-8."
        ) from None


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {quoted(key)} appears twice")
        table[key] = value
    return table


def syntax_message(
    language: str, error: ValueError, text: str, subject: str = "The scenario"
) -> str:
    """The reader's complaint, with the line and a hint."""
    if "int_max_str_digits" in str(error):
        return f"{subject} holds a number with too many digits to read."
    # The reader's own words may quote a key of any length.
    cause = re.sub(r"(?s)^(.{80}).{4,}(.{60})$", r"\1...\2", str(error))
    message = f"{subject} is not valid {language}: {cause}."
    if place := re.search(r"line (\d+),? column \d+(?: \(char \d+)?\)$", cause):
        line = text.split("\n")[int(place[1]) - 1].strip(" \t")
        message += f" The line reads {quoted(line)}."
        message += next((f" {hint}" for sign, hint in _SYNTAX_HINTS if re.search(sign, line)), "")
    return message
