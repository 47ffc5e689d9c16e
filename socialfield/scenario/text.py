"""Scenarios as TOML or JSON text, in the encodings that editors write."""

import codecs
import json
import re
import tomllib

import tomli_w

from socialfield.errors import ScenarioError
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.scenario.schema import Scenario, from_mapping
from socialfield.scenario.wording import quoted

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def parse(content: bytes) -> Scenario:
    """Read TOML or JSON. The content decides which, so a wrong file suffix does no harm."""
    if len(content) > MAX_FILE_BYTES:
        raise ScenarioError(f"A scenario must be at most {MAX_FILE_BYTES:,} bytes; this is larger.")
    text = re.sub(r"\r\n?", "\n", _decode(content)).lstrip("\ufeff")
    if not text.strip():
        raise ScenarioError("The scenario is empty.")
    is_json = re.match(r"\s*(\{|\[\s*[\d{\"\]])", text) is not None
    try:
        data = json.loads(text, object_pairs_hook=_unique_keys) if is_json else tomllib.loads(text)
    except RecursionError:
        raise ScenarioError("The scenario is nested too deeply to read.") from None
    except ValueError as error:
        raise ScenarioError(_syntax_message("JSON" if is_json else "TOML", error, text)) from None
    return from_mapping(data)


def to_toml(scenario: Scenario) -> str:
    """Write every key, so that a saved file does not depend on defaults."""
    data = scenario.model_dump(mode="json")
    tables = {name: data.pop(name) for name in ("groups", "changes")}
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


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ScenarioError(
            f"The scenario is not UTF-8 or UTF-16 text (byte 0x{content[error.start]:02x} in line "
            f"{line}). Save it as UTF-8."
        ) from None


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {quoted(key)} appears twice")
        table[key] = value
    return table


def _syntax_message(language: str, error: ValueError, text: str) -> str:
    message = f"The scenario is not valid {language}: {error}."
    if place := re.search(r"line (\d+)", str(error)):
        line = "".join(text.split("\n")[int(place[1]) - 1 : int(place[1])]).strip()
        message += f" The line reads {quoted(line)}."
        if re.search(r"[=:]\s*\d+,\d", line):
            message += " Write decimals with a point."
        elif re.search("[“”‘’]", line):  # noqa: RUF001
            message += " Use straight quotes."
    return message
