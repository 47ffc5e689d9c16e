"""The pieces that every kind of scenario is made of."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from socialfield.scenario import quantities as q
from socialfield.wording import quoted


class Frozen(BaseModel):
    """A table that cannot be changed, and refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True)


def keys_of(table: type[BaseModel]) -> tuple[str, ...]:
    """As a file spells them."""
    return tuple(field.alias or name for name, field in table.model_fields.items())


def optional(default: Any, description: str, **settings: Any) -> Any:
    """A key that is written only where it is used, so that other files and links stay short."""
    return Field(default, description=description, exclude_if=lambda it: it == default, **settings)


def check_name(name: object, longest: int = q.MAX_NAME_LENGTH) -> str:
    if name is None:
        return ""
    if not isinstance(name, str) or len(name) > longest:
        raise ValueError(f"must be text of at most {longest} characters, not {quoted(name)}")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise ValueError(f"must be one line without control characters, not {quoted(name)}")
    return name


def check_duration(value: object) -> float | str:
    if isinstance(value, str) and value == "auto":
        return value
    try:
        return q.DURATION.check(value)
    except ValueError:
        raise ValueError(f"must be 'auto' or {q.DURATION.allowed}, not {quoted(value)}") from None


Name = Annotated[str, BeforeValidator(check_name)]
Sympathies = tuple[tuple[Annotated[float, q.SYMPATHY], ...], ...]


def distinct_names(names: Sequence[str], noun: str) -> tuple[str, ...]:
    """Each name, or else the noun with its number. Names that are the same get numbers."""
    given = [name.strip() or f"{noun} {a + 1}" for a, name in enumerate(names)]
    # A number may make one name equal to another, which the second round then numbers too.
    while len(set(given)) < len(given):
        uses = Counter(given)
        given = [f"{name} ({a + 1})" if uses[name] > 1 else name for a, name in enumerate(given)]
    return tuple(given)


def check_square(matrix: Sequence[Sequence[float]], key: str, count: int, noun: str) -> None:
    """Raise a ValueError unless there is a row and a column for each of `count` things."""
    if [len(row) for row in matrix] != [count] * count:
        raise ValueError(
            f"{key} must be a {count} x {count} matrix, with a row and a column for each "
            f"{noun}, not {quoted([list(row) for row in matrix])}"
        )


def check_length(values: Sequence[object], key: str, count: int, noun: str) -> None:
    """Raise a ValueError unless there is an entry for each of `count` things."""
    if len(values) != count:
        raise ValueError(f"{key} must have {count} entries, one for each {noun}, not {len(values)}")
