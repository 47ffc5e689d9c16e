"""Small pieces of messages and sentences."""

import datetime
import difflib
import numbers
import reprlib
from collections.abc import Iterable


class _Short(reprlib.Repr):
    """Values as a scenario file spells them, at every depth of a list or table."""

    def repr1(self, x: object, level: int) -> str:
        if x is None:
            return "empty"
        if isinstance(x, bool):
            return str(x).lower()
        if isinstance(x, float):
            return repr(float(x)).removesuffix(".0")
        if isinstance(x, numbers.Integral):
            return str(x) if int(x).bit_length() <= 200 else "a number of over 60 digits"
        if isinstance(x, datetime.date | datetime.time):
            return x.isoformat()
        return super().repr1(x, level)


_SHORT = _Short()
_SHORT.maxstring = _SHORT.maxother = 50
_SHORT.maxlevel = 2


def quoted(value: object) -> str:
    """A user's value, cut short and with control characters escaped."""
    return _SHORT.repr(value)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold()[:100], by_folded, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_folded.values())}."


def unknown(noun: str, name: object, known: Iterable[str]) -> str:
    """The whole message for a name that is not among the known ones."""
    return f"Unknown {noun} {quoted(name)}. {suggestion(str(name), known)}"


def percent(share: float) -> str:
    """A share in whole percent, with a space that keeps the sign on the line."""
    return f"{100 * share:.0f}\u00a0%"


def listed(items: Iterable[str]) -> str:
    """The items, joined by commas and an "and"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def any_of(remedies: Iterable[str]) -> str:
    """A sentence that offers each of these changes as an alternative."""
    advice = ", or ".join(remedies)
    return f"{advice[0].upper()}{advice[1:]}."
