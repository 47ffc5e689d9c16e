"""From delimited text to rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from socialfield.tables.notes import ReadingNotes

_SEPARATORS = "\t;,| "
_SAMPLE_LINES = 300
_RULE = re.compile(r"(?m)^(?=.*(?:---|===))[-=+|: ]+$")


def split(text: str, notes: ReadingNotes) -> tuple[Iterator[list[str]], str]:
    """The rows, and their separator."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > notes.limits.cells:
        raise notes.error(f"It has more than {notes.limits.cells:,} cells.")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return _checked(text[declared.end() - 1 :], declared[1], notes), declared[1]
    is_ruled = _RULE.search(text[:5000]) is not None
    text = _RULE.sub("", text) if is_ruled else text
    lines = _sample(text)
    if sum(bool(re.fullmatch(r'"(?:[^"]|"")*"[,;]*', line)) for line in lines) > 0.8 * len(lines):
        # A spreadsheet that did not know the separator has quoted each line whole.
        text = re.sub(r'(?m)^"(.*)"[,;]*$', r"\1", text).replace('""', '"')
        lines = _sample(text)
    separator = max(_SEPARATORS, key=lambda candidate: _regularity(lines, candidate))
    if separator in " |" and _is_aligned(lines, separator, is_ruled):
        text, separator = _in_tabs(text), "\t"
    if text.count(separator) > notes.limits.cells and separator != " ":
        raise notes.error(f"It has more than {notes.limits.cells:,} cells.")
    rows = _checked(text, separator, notes)
    head = list(islice(rows, 20))
    return _mended(head, rows, separator), separator


def _reader(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.strip(" \t\n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _sample(text: str) -> list[str]:
    return [line for line in text[:300_000].split("\n")[:_SAMPLE_LINES] if line.strip()]


def _is_aligned(lines: list[str], separator: str, is_ruled: bool) -> bool:
    if separator == "|":
        return (
            is_ruled and sum(bool(re.search(r"[^ |]  +[^ |]", x)) for x in lines) > len(lines) / 2
        )
    return _modal(_sample(_in_tabs("\n".join(lines))), "\t") > _modal(lines, " ")


def _in_tabs(printed: str) -> str:
    """A table as Stata or pandas prints it, where one space may be part of a name."""
    lines = (line.replace("|", "  ").strip() for line in printed.split("\n"))
    return re.sub(" {2,}", "\t", "\n".join(lines))


def _widths(lines: list[str], separator: str) -> Counter[int]:
    try:
        return Counter(len(row) for row in _reader(iter(lines), separator) if len(row) > 1)
    except csv.Error:
        return Counter()


def _modal(lines: list[str], separator: str) -> tuple[int, int]:
    """How many lines have the commonest number of fields, and that number."""
    return max(((times, n) for n, times in _widths(lines, separator).items()), default=(0, 0))


def _regularity(lines: list[str], separator: str) -> float:
    """Separators that are rare within cells count for more."""
    widths = _widths(lines, separator)
    weight = {"\t": 1.6, ";": 1.5, "|": 1.4, ",": 1, " ": 0.3}[separator]
    return weight * (max(widths.values(), default=0) + widths.total())


def _checked(text: str, separator: str, notes: ReadingNotes) -> Iterator[list[str]]:
    number = 0
    try:
        for number, row in enumerate(_reader(io.StringIO(text), separator), 1):
            # A quote that is never closed swallows the rows below it.
            if (
                row
                and "\n" in row[-1]
                and len(re.findall(rf"{re.escape(separator)}\d+\n", row[-1])) > 1
            ):
                raise notes.error(f"Row {number} opens a quote that it does not close.")
            yield row
    except csv.Error:
        raise notes.error(f"Row {number + 1} has a cell without end. Is a quote open?") from None


def _mended(
    head: list[list[str]], rest: Iterator[list[str]], separator: str
) -> Iterator[list[str]]:
    filled = [row for row in head if row]
    if len(filled) > 2:
        first, *others = filled
        if separator == "\t" and "\\" in first[0] and "," in first[0]:
            # Eurostat packs all labels into the first cell.
            first[0] = first[0].partition("\\")[0]
            return (row[0].split(",") + row[1:] if row else row for row in chain(head, rest))
        one_short = all(len(row) == len(first) + 1 for row in others)
        named = len({row[0] for row in others}) == len(others) and any(row[-1] for row in others)
        thousands = all(re.fullmatch(r"\d{1,3},\d{3}", separator.join(x[-2:])) for x in others)
        if one_short and named and len(first) > 1 and not thousands:
            first.insert(0, "")  # R writes no header above the names of rows
    return chain(head, rest)
