"""From delimited text to rows of cells, for tables and for edge lists."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from socialfield.errors import DataError

# A separator that is rare within cells counts for more.
_WEIGHTS = {"\t": 1.6, ";": 1.5, ",": 1, "|": 1.4, " ": 0.3}
_SAMPLE_LINES = 300
_DECIMAL_COMMA = re.compile(r"[^\s,;|]+ +[^\s,;|]+ +\d+,\d+")  # as in 'Ann Bob 2,5'
_RULE = re.compile(r"(?m)^(?=.*(?:---|===))[-=+|: ]+$")


def split(text: str, most_cells: int) -> tuple[Iterator[list[str]], str]:
    """The rows of a table, and their separator."""
    if 0 < text.count("\0") < 3 and (line := text.count("\n", 0, text.index("\0"))) > 0:
        raise DataError(f"Line {line + 1} has a null character. Is the file damaged?")
    if "\0" in text or text.lstrip().startswith(("%PDF", "<!", "<?xml", "<html", "{", "[{")):
        raise DataError("It is not a table. Give a CSV, TSV, xls, xlsx or ods file.")
    if text.count("\n") > most_cells:
        raise DataError(f"It has more than {most_cells:,} cells.")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return _checked(text[declared.end() - 1 :], declared[1]), declared[1]
    is_ruled = _RULE.search(text[:5000]) is not None
    text = _RULE.sub("", text) if is_ruled else text
    lines = _sample(text)
    if sum(bool(re.fullmatch(r'"(?:[^"]|"")*"[,;]*', line)) for line in lines) > 0.8 * len(lines):
        # A spreadsheet that did not know the separator has quoted each line whole.
        text = re.sub(r'(?m)^"(.*)"[,;]*$', r"\1", text).replace('""', '"')
        lines = _sample(text)
    separator = separator_of(lines)
    if separator in " |" and _is_aligned(lines, separator, is_ruled):
        text, separator = _in_tabs(text), "\t"
    if text.count(separator) > most_cells and separator != " ":
        raise DataError(f"It has more than {most_cells:,} cells.")
    return _mended(_checked(text, separator), separator), separator


def separator_of(lines: list[str]) -> str:
    """The separator that splits most lines, and most of them into equally many cells."""
    if sum(bool(_DECIMAL_COMMA.fullmatch(line.strip())) for line in lines) >= len(lines) / 2:
        return " "
    unpadded = [re.sub(r"(?<=[,;|])\t+|(?<!\t)\t+(?=[,;|])", " ", line) for line in lines]

    def score(separator: str) -> float:
        widths = _widths(unpadded, separator)
        if widths.total() == 1 < len(lines) - 1:
            return 0  # a slip in one line
        return _WEIGHTS[separator] * (max(widths.values(), default=0) + widths.total())

    return best if score(best := max(_WEIGHTS, key=score)) else " "


def rows_of(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """Raises `csv.Error` for a cell without end."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _sample(text: str) -> list[str]:
    return [line for line in text[:300_000].split("\n")[:_SAMPLE_LINES] if line.strip()]


def _is_aligned(lines: list[str], separator: str, is_ruled: bool) -> bool:
    if separator == "|":
        with_gaps = sum(bool(re.search(r"[^ |]  +[^ |]", line)) for line in lines)
        return is_ruled and with_gaps > len(lines) / 2
    return _modal(_sample(_in_tabs("\n".join(lines))), "\t") > _modal(lines, " ")


def _in_tabs(printed: str) -> str:
    """A table as Stata or pandas prints it, where one space may be part of a name."""
    lines = (line.replace("|", "  ").strip() for line in printed.split("\n"))
    return re.sub(" {2,}", "\t", "\n".join(lines))


def _widths(lines: list[str], separator: str) -> Counter[int]:
    try:
        return Counter(len(row) for row in rows_of(lines, separator) if len(row) > 1)
    except csv.Error:
        return Counter()


def _modal(lines: list[str], separator: str) -> tuple[int, int]:
    """How many lines have the commonest number of fields, and that number."""
    return max(((times, n) for n, times in _widths(lines, separator).items()), default=(0, 0))


def _checked(text: str, separator: str) -> Iterator[list[str]]:
    number, swallowed_row = 0, re.compile(rf"{re.escape(separator)}\d+\n")
    try:
        for number, row in enumerate(rows_of(io.StringIO(text), separator), 1):
            if row and "\n" in row[-1] and len(swallowed_row.findall(row[-1])) > 1:
                raise DataError(f"Row {number} opens a quote that it does not close.")
            yield row
    except csv.Error:
        raise DataError(f"Row {number + 1} has a cell without end. Is a quote open?") from None


def _mended(rest: Iterator[list[str]], separator: str) -> Iterator[list[str]]:
    head = list(islice(rest, 20))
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
