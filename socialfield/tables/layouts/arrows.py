"""A column that names both ends of a move, as 'Yes -> No' does."""

import re

import numpy as np

from socialfield.tables.files.book import Book, Sheet, distinct
from socialfield.tables.files.cells import NUMBER
from socialfield.tables.labels import words
from socialfield.tables.notes import Notes

_ARROW = re.compile(r" ?(?:[-=\u2013\u2014]{1,3}>|[→⇒⟶➔➜]) ?| > |(?<!\d) to (?!\d)")
_PROBES, _COLUMNS = 60, 12


def split_arrows(book: Book, notes: Notes) -> None:
    """Make two columns of it, of origins and of destinations."""
    for index, sheet in enumerate(book.sheets):
        for column in range(min(sheet.ids.shape[1], _COLUMNS)):
            if _holds_moves(book, sheet, column):
                book.sheets[index] = _split(book, sheet, column)
                notes.add(f"Column {column + 1} names both ends of a move, and was read as two.")
                break


def _ends(text: str) -> list[str]:
    parts = _ARROW.split(text) if len(text) < 300 else []
    return parts if len(parts) == 2 and all(parts) else []


def _holds_moves(book: Book, sheet: Sheet, column: int) -> bool:
    """Not if other columns have the two ends already."""
    texts = [book.texts[i] for i in sheet.ids[:_PROBES, column] if i]
    moves = list(filter(None, map(_ends, texts)))
    if len(moves) <= len(texts) / 2 or not {a for a, _ in moves} & {b for _, b in moves}:
        return False
    others = book.labels(np.delete(sheet.ids[:3, :_PROBES], column, axis=1))
    return not set(map(words.side, others)) >= words.SIDES


def _split(book: Book, sheet: Sheet, column: int) -> Sheet:
    cells = sheet.ids[:, column]
    by_id = np.zeros((cells.max() + 1, 2), dtype=np.int64)
    for i in distinct(cells):
        by_id[i] = [book.id(end) for end in _ends(book.texts[i])] or [i, 0]
    ends = by_id[cells]
    # The header may have an arrow too, between words that no other row has.
    top = int((ends[:, 1] > 0).argmax())
    is_header = not (np.isin(ends[top], ends[top + 1 :]).any() or NUMBER in sheet.kinds[top])
    if (header := top if is_header else top - 1) >= 0:
        ends[header] = book.id("from"), book.id("to")
    ids = np.hstack([sheet.ids[:, :column], ends, sheet.ids[:, column + 1 :]])
    kinds = np.array(book.kinds, dtype=np.int8)[ids]
    return Sheet(sheet.name, ids, kinds, sheet.widths + (sheet.widths > column))
