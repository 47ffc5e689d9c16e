"""What a cell holds: nothing, a number, a mark in place of one, or text."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from itertools import filterfalse

EMPTY, NUMBER, MARK, TEXT = range(4)
_DASH = re.compile(r"[-\u2010-\u2015\u2212]+|nil", re.I)
_MISSING = re.compile(
    r"[.:…*/?·]+(?: ?[a-z]{1,3})?|[\[(][a-z.\-]{1,3}[\])]|[xcfsdu]|#?n[./]?[ad]\.?|n\.?[sv]\.?|nan"
    r"|<na>|null|none|missing|suppressed|< ?\d{1,2}",
    re.I,
)
_NUMBER = re.compile(
    r"([-+\u2212]?(?:\d{1,3}(?:[ '\u2019]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?)"
    r"(?: ?[\[(] ?\d{1,3}(?:[.,]\d+)? ?%? ?[\])]| \d{1,2}[.,]\d+ ?%"  # its share, as in '40 (80%)'
    r"| ?\*+| [bdeprsuABCDEPR]{1,3}|[bepr]| ?[\[(]\w{1,2}[\])]| \d\)| ?[¹²³⁴-⁹†]+)?",
    re.ASCII,
)
_SHARE_FIRST = re.compile(r"\d{1,3}(?:[.,]\d+)? ?% ?\((?:[nN] ?= ?)?(\d[\d., ]*)\)")
_WITH_POINT = re.compile(
    r"[-+]?(?:[1-9]\d{0,2}(?:,\d\d)*(?:,\d{3})+|\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?"
)
_SWAP = str.maketrans(".,", ",.")
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u2060"))
_NARROW = _INVISIBLE | {0xFEE0 + ord(x): x for x in "0123456789.,"}  # from full-width digits
_PLAIN = str.maketrans({" ": None, "'": None, "\u2019": None, "\u2212": "-"})


def cleaned(text: str) -> str:
    """One spelling of texts that look alike, and without the ="..." that guards leading zeros."""
    if not text.isascii():
        text = text.translate(_NARROW)
        text = unicodedata.normalize("NFC", text) if len(text) < 1000 else text  # it is quadratic
    elif text.isalnum():
        return text
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def cell_text(cell: object) -> str:
    """A value of a workbook or a DataFrame, as a text that can be read in only one way."""
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        return text + "0" if text[-4:-3] == "." else text  # 1.234 could be taken for thousands
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


def kind(text: str) -> int:
    if not text:
        return EMPTY
    if (text.isascii() and text.isdigit()) or is_share(text):
        return NUMBER
    if _NUMBER.fullmatch(text) or _SHARE_FIRST.fullmatch(text):
        return TEXT if number(text, "point") is None and number(text, "comma") is None else NUMBER
    return MARK if is_dash(text) or _MISSING.fullmatch(text) else TEXT


def is_share(text: str) -> bool:
    """Such as '12 %'. It counts as a number for the layout, but is refused as a count."""
    return text.endswith("%") and _NUMBER.fullmatch(text[:-1].rstrip()) is not None


def percentage(text: str) -> float | None:
    """12.5 for '12,5 %', and also without the sign."""
    return number(text.rstrip("% ").replace(",", "."), "point")


def is_dash(text: str) -> bool:
    return _DASH.fullmatch(text) is not None


def number(text: str, decimal: str) -> float | None:
    """The value, without any flag behind it. None if it is no number with this decimal mark."""
    if text.isascii() and text.isdigit():
        return float(text)
    if not (found := _NUMBER.fullmatch(text) or _SHARE_FIRST.fullmatch(text)):
        return None
    digits = found[1].translate(_PLAIN)
    digits = digits.translate(_SWAP) if decimal == "comma" else digits
    return float(digits.replace(",", "")) if _WITH_POINT.fullmatch(digits) else None


def decimal_mark(numbers: Iterable[str], separator: str) -> str | None:
    """The decimal mark that the numbers show, or None if they leave a doubt, as 1.234 does."""
    votes, unclear, plain = {"point": 0, "comma": 0}, [], []
    for text in filterfalse(is_share, numbers):
        if "." not in text and "," not in text:
            plain.append(number(text, "point") or 0)
        elif (point := number(text, "point")) is None:
            votes["comma"] += 1
        elif (comma := number(text, "comma")) is None:
            votes["point"] += 1
        elif point != comma:
            unclear.append(text)
    if any(votes.values()) or not unclear:
        mark = max(votes, key=votes.__getitem__)
        # One stray 12.5 must not turn a table of thousands into fractions.
        alike = sum(("." if mark == "point" else ",") in text for text in unclear)
        return None if alike > 10 * votes[mark] and not any(n >= 1000 for n in plain) else mark
    commas = sum("," in text for text in unclear)
    if 0 < commas < len(unclear):
        return None
    if commas and separator == ",":
        return "point"
    # Thousands are marked if small numbers have no mark, and every large one has.
    small = [n for n in plain if n]
    sure = min(len(small), len(unclear)) >= 3 or (separator == ";" and not commas)
    if small and max(small) < 1000 and sure and separator != ",":
        return "point" if commas else "comma"
    return None
