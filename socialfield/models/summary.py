"""What a model says about a run, and the pieces of its sentences."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Notice(NamedTuple):
    """A remark on a run, perhaps with a remedy: its name, and the top-level keys that it sets."""

    text: str
    remedy: str = ""
    values: Mapping[str, object] | None = None


def percent(share: float) -> str:
    """A share in whole percent, with a space that keeps the sign on the line."""
    return f"{100 * share:.0f}\u00a0%"


def listed(items: Iterable[str]) -> str:
    """The items, joined by commas and an "and"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
