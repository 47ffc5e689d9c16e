"""Tell columns of labels from columns of values. Years and codes are labels made of digits."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.tables.files.book import Book, Sheet
from socialfield.tables.files.cells import NUMBER, TEXT
from socialfield.tables.labels import words
from socialfield.tables.labels.dates import is_year
from socialfield.tables.labels.names import folded, matched, without_affix
from socialfield.tables.labels.words import side
from socialfield.tables.notes import ReadingNotes

_LABEL_WORDS = (words.PERIOD, words.REGION, words.SEX, words.GROUP, words.AGE, words.FLAG)
_VALUE_WORDS = (words.COUNT, words.POPULATION, words.TOTAL)
_SAMPLE_ROWS = 3000


class Columns(NamedTuple):
    labels: list[int]
    values: list[int]


def columns_of(
    book: Book, sheet: Sheet, first: int, rows: Booleans, notes: ReadingNotes
) -> Columns:
    """`rows` are those with numbers, from row `first` on."""
    columns = _Classifier(book, sheet, first, rows, notes)
    used, names = columns.used, columns.names
    only_numbers = not (columns.across or columns.textual)
    is_square = len(used) == rows.sum() > 2 and not any(map(side, names.values()))
    if only_numbers and is_square and not notes.is_population:
        return Columns([], used)
    values = [c for c in used if not columns.is_label(c)]
    sides = 1 if notes.is_population else 2
    if only_numbers and len(used) - len(values) < sides < len(used) and rows.sum() > 1:
        # The header does not help, so the counts come last.
        values = [c for c in values if words.COUNT.within(names[c]) or is_year(names[c])]
        values = values or used[-1:]
    values = values or [c for c in used if columns.numbers[c] and c not in columns.textual][-1:]
    return Columns(sorted({*used} - {*values}), values)


class _Classifier:
    """Judges each column by its header, its cells and its neighbours."""

    def __init__(self, book: Book, sheet: Sheet, first: int, rows: Booleans, notes: ReadingNotes):
        self.book, self.notes = book, notes
        self.head = head = sheet.ids[max(first - 8, 0) : first]
        self.body = body = sheet.ids[np.flatnonzero(rows)[:_SAMPLE_ROWS]]
        kinds = sheet.kinds[rows]
        self.numbers, texts = (kinds == NUMBER).sum(axis=0), (kinds == TEXT).sum(axis=0)
        self.used = used = np.flatnonzero((kinds > 0).any(axis=0) | head[-1:].any(axis=0)).tolist()
        self.names = {c: next((book.texts[i] for i in head[::-1, c] if i), "") for c in used}
        self.stems = Counter(map(_stem, set(self.names.values())))
        self.textual = {c for c in used if texts[c] > self.numbers[c]}
        wordy = sorted(self.textual)[:60]
        wordy = [c for c in wordy if any(len(x) > 1 for x in book.labels(body[:50, c]))]
        self.wordy = [c for c in wordy if not _repeats(body, c)]
        above_numbers = np.where(texts > self.numbers, 0, head)
        of_regions = {c for c in used if self.numbers[c] and folded(self.names[c]) in notes.regions}
        self.across = _matrix_columns(book, above_numbers, body, used[:6], wordy[-1:]) | of_regions
        self.last_label = min(self.across, default=max(wordy, default=-1))
        roles = ("region",) if notes.is_population else ("origin", "destination")
        self.asked = {folded(notes.given(role)) for role in (*roles, "period", "group")} - {""}

    def is_label(self, c: int) -> bool:
        name, across = self.names[c], self.across
        own, count = {folded(name), str(c + 1)}, folded(self.notes.given("count"))
        if c in across or (count and count in own and self.numbers[c]):
            return False
        in_matrix = bool(across) and c > self.last_label
        if c in self.textual or (self.asked & own and not in_matrix):
            return True
        says_label = _names_a_label(name) and self.stems[_stem(name)] < 3
        if not self.numbers[c]:
            return not name or c < self.last_label or says_label
        if words.FLAG.within(name) or (words.PERIOD.whole(name) and not across):
            return True
        dated = is_year(name) and not across  # beside a matrix, a year is its caption
        if in_matrix or dated or any(kind.within(name) for kind in _VALUE_WORDS):
            return False
        if c == self.used[0] and len(self.used) > 1 and (not name or across):
            return True
        before_names = any(c < other <= self.last_label for other in self.wordy)
        if before_names and (says_label or self._is_code(c)):
            return True
        cells, rows = self.book.labels(self.body[:, c]), len(self.body)
        if says_label and len(name.split()) <= 4 and not _spans(self.head, c):
            return not side(name) or rows < 4 or (self.body[:, c] > 0).sum() > len(cells)
        recurring = not name or len(cells) <= rows / 2
        return c != self.used[-1] and recurring and all(map(is_year, cells))

    def _is_code(self, c: int) -> bool:
        """Whether it goes with a column of names, has few values, or numbers the rows."""
        ids, texts = self.body[:, c].tolist(), self.book.labels(self.body[:, c])
        numbers = [int(x) for x in texts if x.isdecimal() and len(x) < 18]
        ascending = len(numbers) == len(ids) and numbers == sorted(numbers)
        if ascending or len(set(ids)) <= min(12, len(ids) / 2):
            return True
        names = (self.body[:, other].tolist() for other in self.wordy)
        return any(len(set(zip(ids, x, strict=True))) <= 1.5 * len(set(x)) for x in names)


def _stem(name: str) -> str:
    """The same for 'Age_0' and 'Age 15-19', or for 'Region A' and 'Region B'."""
    return re.sub(r"(?<=[^\W\d_])(?:[ _.]?\d.*|[ _.][A-Z])$", "#", name[:200])


def _names_a_label(name: str) -> bool:
    dated = any(map(is_year, words.spaced(name).split()))
    return not dated and bool(side(name) or any(kind.within(name) for kind in _LABEL_WORDS))


def _spans(head: Integers, column: int) -> bool:
    """Whether its header is one of a series, as 'Region 1', 'Region 2' above populations."""
    return len(head) > 1 and bool(head[-2, column]) and not head[-1, 0]


def _repeats(body: Integers, column: int) -> bool:
    """Whether it copies an earlier column, as wide tables repeat labels on each printed page."""
    return bool((body[:, :column] == body[:, [column]]).all(axis=0).any())


def _matrix_columns(
    book: Book, head: Integers, body: Integers, first: list[int], last: list[int]
) -> set[int]:
    """The columns whose headers are among the rows' labels, which are in `first` or `last`."""
    best: set[int] = set()
    for column in dict.fromkeys(first + last):
        down = without_affix(book.labels(body[:, column]))[0]
        begin = 0 if column in last else column + 1
        for row in head:
            if len(labels := book.labels(row[begin:])) < 2:
                continue
            plain = without_affix(labels)[0]
            found = matched(plain, down)
            ids = [book.id(x) for x, name in zip(labels, plain, strict=True) if name in found]
            if len(ids) > max(1, len(best), 0.3 * len(labels)):
                best = set((np.flatnonzero(np.isin(row[begin:], ids)) + begin).tolist()) - {column}
    return best
