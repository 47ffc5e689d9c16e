"""A file as sheets of cells. Each distinct text is kept once, and a cell holds its index."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Integers
from socialfield.errors import DataError
from socialfield.tables.files import cells, workbooks
from socialfield.tables.files.text import ENCODINGS, decoded, encoding_of, split
from socialfield.tables.notes import Notes, quoted

MOST_COLUMNS = 16_384


class Sheet(NamedTuple):
    name: str
    ids: Integers  # [row, column], into `Book.texts`; 0 is an empty cell
    kinds: NDArray[np.int8]
    widths: Integers  # how many cells each row has in the file


class Book:
    def __init__(self, content: bytes, notes: Notes) -> None:
        if len(content) > (most := notes.limits.file_bytes):
            raise DataError(f"It is larger than the limit of {most:,} bytes.")
        self.texts, self.kinds, self._ids = [""], [cells.EMPTY], {"": 0}
        self.separator = ""
        if content.startswith((workbooks.ZIP, workbooks.OLE)):
            found = workbooks.sheets(content, notes)
            self.sheets = [self._sheet(name, rows, notes) for name, rows in found]
        else:
            rows, self.separator = split(_text(content, notes), notes.limits.cells)
            self.sheets = [self._sheet("", rows, notes)]
        if len(self.texts) == 1:
            raise DataError("It is empty.")

    def id(self, cell: str) -> int:
        if cell not in self._ids:
            self._ids[cell] = len(self.texts)
            self.texts.append(cell)
            self.kinds.append(cells.kind(cell))
        return self._ids[cell]

    def labels(self, ids: Integers) -> list[str]:
        """The distinct texts but the empty one, in the order in which they first come."""
        return [self.texts[i] for i in distinct(ids) if i]

    def _sheet(self, name: str, rows: Iterable[list[str]], notes: Notes) -> Sheet:
        raw: dict[str, int] = defaultdict(count().__next__)
        flat, widths, look_up = array("q"), array("q"), raw.__getitem__
        for row in rows:
            flat.extend(map(look_up, row))
            widths.append(len(row))
        width = max(widths, default=0)
        if width > MOST_COLUMNS:
            raise DataError(f"It has {width:,} columns, and the limit is {MOST_COLUMNS:,}.")
        if len(widths) * width > (most := notes.limits.cells):
            raise DataError(
                f"It has {len(widths):,} rows of {width:,} cells; the limit is {most:,} cells."
            )
        clean = np.array([self.id(cells.cleaned(cell)) for cell in raw], dtype=np.int64)
        ids = np.zeros((len(widths), width), dtype=np.int64)
        ids[np.arange(width) < np.array(widths)[:, None]] = clean[np.asarray(flat)]
        return Sheet(name, ids, np.array(self.kinds, dtype=np.int8)[ids], np.array(widths))


def _text(content: bytes, notes: Notes) -> str:
    given = notes.given("encoding")
    encoding = given or encoding_of(content)
    try:
        text = decoded(content, encoding).rstrip("\0\x1a")
    except (LookupError, ValueError) as error:
        if isinstance(error, UnicodeDecodeError) and encoding == "utf-8" and not given:
            line = error.object.count(b"\n", 0, error.start) + 1
            reason = f"It is UTF-8, but for a stray byte in line {line}. Mend that line."
            raise DataError(reason) from None
        raise notes.ask("encoding", f"It is not text in {quoted(encoding)}.", ENCODINGS) from None
    if given:
        notes.offer("encoding", encoding, f"Read as {encoding}.", ENCODINGS)
    elif not encoding.startswith("utf"):
        notes.decide("encoding", encoding, f"The text is not UTF-8; read as {encoding}.", ENCODINGS)
    return text


def distinct(ids: Integers) -> list[int]:
    """In the order in which they first come."""
    ids = ids.ravel()
    first = np.full(ids.max(initial=0) + 1, ids.size)
    np.minimum.at(first, ids, np.arange(ids.size))
    found: list[int] = ids[np.sort(first[first < ids.size])].tolist()
    return found
