"""From the bytes of a text file to rows of cells, for tables and for edge lists."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from socialfield.errors import DataError

# A separator that is rare within cells counts for more.
_WEIGHTS = {"\t": 1.6, ";": 1.5, ",": 1, "|": 1.4, " ": 0.3}
_SAMPLE_LINES = 300
_DECIMAL_COMMA = re.compile(r"[^\s,;|]+ +[^\s,;|]+ +\d+,\d+")  # as in 'Ann Bob 2,5'
_GUESSED = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257", "mac_roman", "cp850"]
ENCODINGS = ["utf-8", *_GUESSED, "cp1254", "gb18030", "cp932", "cp949"]  # offered in a picker


def encoding_of(content: bytes) -> str:
    """A Unicode encoding, whose name begins with 'utf', or else the likeliest code page."""
    if not (encoding := json.detect_encoding(content)).startswith("utf-8"):  # by four bytes
        return encoding
    head = content[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        # UTF-8 with stray bytes is still UTF-8: a code page would garble its accents.
        text = content.decode(errors="replace")
        accents = len(text) - len(text.encode("ascii", errors="ignore"))
        if accents <= 4 * text.count("\ufffd") and not re.search("[A-Za-z][À-ž]|[À-ž][a-z]", text):
            return _code_page(content.removeprefix(codecs.BOM_UTF8))
    return "utf-8"


def decoded(content: bytes, encoding: str, errors: str = "strict") -> str:
    """With plain line ends, and without byte-order marks and DOS's end of file."""
    text = content.removeprefix(codecs.BOM_UTF8).decode(encoding, errors)
    text = text.rstrip("\x1a").replace("\ufeff", "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _code_page(content: bytes) -> str:
    """Western European, unless that garbles the text: a guess from a few names is unsure."""
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", content[:1_000_000]))
    sample = b" ".join(word for word in words if not word.isascii())[:20_000]
    western = sample.decode("cp1252", errors="replace")
    garbled = r"\ufffd|[À-ÿ]{4}|[A-Za-z][\x80-\xa9«-®°¹³»-¿ƒ-\u02dc\u201a-\u203a]+[a-z]|[a-z][ŠŸŽ]"
    if not re.search(
        garbled, western.replace("\u2019", "'").replace("\xa0", " ").replace("\u2013", "-")
    ):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    best = from_bytes(sample, cp_isolation=_GUESSED, threshold=0.5).best()
    return best.encoding if best else "latin-1"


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
            return 0  # a stray separator in one line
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
    """Whether it is a printed table, whose columns are set apart by runs of spaces."""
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
    """The rows, with the header of a file from Eurostat or R set right."""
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
