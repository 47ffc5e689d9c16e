"""Find the labels and the numbers of a sheet: its columns, and its blocks of records.

Years and codes are labels made of digits, in a header and in a column alike.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Booleans, Integers
from socialfield.errors import DataError
from socialfield.tables.files.book import Book, Sheet, distinct
from socialfield.tables.files.cells import MARK, NUMBER, TEXT
from socialfield.tables.labels import words
from socialfield.tables.labels.dates import is_year
from socialfield.tables.labels.names import folded, matched, without_affix
from socialfield.tables.labels.words import side
from socialfield.tables.notes import Notes

_MOST_HEADER_ROWS = 6
_MOST_ODD_ROWS = 50_000
_LOOK_AHEAD = 25
_LABEL_WORDS = (words.PERIOD, words.REGION, words.SEX, words.GROUP, words.AGE, words.FLAG)
_TRAIT_WORDS = (words.PERIOD, words.SEX, words.GROUP, words.AGE)
_VALUE_WORDS = (words.COUNT, words.POPULATION, words.TOTAL)
_SAMPLE_ROWS = 3000


class Columns(NamedTuple):
    labels: list[int]
    values: list[int]


class Block(NamedTuple):
    header: list[int]
    captions: list[int]
    records: Integers


class Layout(NamedTuple):
    columns: Columns
    blocks: list[Block]
    skipped: list[int]  # rows among or below the records that hold several cells


def layout_of(book: Book, sheet: Sheet, notes: Notes) -> Layout:
    widths = (sheet.ids > 0).sum(axis=1)
    if (first := _first_record(book, sheet, widths)) is None:
        raise DataError("It has no rows with labels and numbers.")
    body = (np.arange(len(widths)) >= first) & (widths > 1)
    with_numbers = body & (sheet.kinds == NUMBER).any(axis=1)
    columns = _Classifier(book, sheet, first, with_numbers, notes).columns()
    rows = _Rows(book, sheet, columns, first, body)
    odd = np.flatnonzero((widths > 0) & ~rows.records)
    if len(odd) > _MOST_ODD_ROWS:
        raise DataError(f"Row {odd[-1] + 1} and {len(odd) - 1:,} others have no number.")
    kinds = {row: rows.kind(row) for row in odd.tolist()}
    records = rows.records
    records[[row for row, kind in kinds.items() if kind == "record"]] = True
    others = {row: kind for row, kind in kinds.items() if kind != "record"}
    skipped = [r for r, kind in others.items() if kind == "caption" and body[r]]
    return Layout(columns, _blocks(np.flatnonzero(records), others), skipped)


class _Rows:
    """Tells records from headers and captions. A record with a bad cell is still a record."""

    def __init__(self, book: Book, sheet: Sheet, columns: Columns, first: int, body: Booleans):
        self.book, self.sheet, self.columns, self.first = book, sheet, columns, first
        values, kinds = sheet.ids[:, columns.values], sheet.kinds[:, columns.values]
        labels = sheet.ids[:, columns.labels]
        self.head = [row for row in range(first) if values[row].any()][-_MOST_HEADER_ROWS:]
        self.headers = set(values[self.head].ravel().tolist()) - {0}
        self.records = body & ((kinds == NUMBER).any(axis=1) | _only_marks(kinds))
        self.repeated = np.zeros_like(body)
        for row in self.head:
            if values[row].all() or (values[row] > 0).sum() > 1:
                same = body & (values == values[row]).all(axis=1)
                # A count may equal a year in the header, so with few columns the labels must match.
                self.repeated |= same & ((labels == labels[row]).all(axis=1) | (len(values.T) > 2))
        for row in np.flatnonzero(self.records & ~labels.any(axis=1))[:1000].tolist():
            self.repeated[row] |= _is_numeric_header(book, sheet, row)
        starts = sheet.ids[np.arange(len(body)), (sheet.ids > 0).argmax(axis=1)]
        self.footnotes = np.isin(
            starts, [i for i in distinct(starts) if _is_footnote(book.texts[i])]
        )
        self.records &= ~self.repeated & ~self.footnotes
        self.known = set(distinct(labels[self.records])) - {0}
        self.last = int(np.flatnonzero(self.records).max(initial=first))
        self.usual = int(np.median((labels[self.records] > 0).sum(axis=1))) if self.known else 1

    def kind(self, row: int) -> Literal["record", "header", "caption"]:
        cells = self.sheet.ids[row]
        labels = [i for i in cells[self.columns.labels].tolist() if i]
        values = [i for i in cells[self.columns.values].tolist() if i]
        known = sum(i in self.known for i in labels)
        if self.repeated[row]:
            return "header"
        if row < self.first:
            below_header = bool(self.head) and row > self.head[0]
            marks = values and _only_marks(self.sheet.kinds[[row]][:, self.columns.values])[0]
            if below_header and labels and (marks or known >= len(labels) / 2 >= 1):
                return "record"
            if known == len(labels) > 1 and (marks or not values):
                return "record"
            return "header" if row in self.head else "caption"
        if self.footnotes[row]:
            return "caption"
        inside = row < self.last
        if not values:
            if len(labels) > 1 and (known > 1 or (len(labels) >= self.usual and (inside or known))):
                return "record"
            if known and len(self.columns.labels) > 1 and not cells[self.columns.labels[0]]:
                return "record"  # its outer label is written only once
            return "record" if len(labels) == 1 and labels[0] in self.headers else "caption"
        if inside and sum(i in self.headers for i in values) > len(values) / 2:
            return "header"
        if known or (len(values) > 1 and set(labels) & self.headers):
            return "record"
        if inside and len(labels) >= self.usual and len(self.columns.values) == 1:
            return "record"
        is_wide = len(values) > max(1, len(self.columns.values) / 2)
        return "header" if inside and is_wide else "caption"


def _is_footnote(text: str) -> bool:
    return words.FOOTNOTE.match(text) is not None and not text[1:].isdigit()


def _only_marks(kinds: NDArray[np.int8]) -> Booleans:
    only: Booleans = (kinds == MARK).any(axis=1) & ~(kinds == TEXT).any(axis=1)
    return only


def _blocks(records: Integers, others: Mapping[int, str]) -> list[Block]:
    """A block ends where a header or a caption comes. Without a header it keeps the last one."""
    gaps: dict[int, list[int]] = {0: []}
    for row, place in zip(others, np.searchsorted(records, list(others)).tolist(), strict=True):
        if place < len(records):
            gaps.setdefault(place, []).append(row)
    blocks: list[Block] = []
    for (start, rows), end in zip(gaps.items(), [*list(gaps)[1:], len(records)], strict=True):
        header = [row for row in rows if others[row] == "header"]
        captions = [row for row in rows if others[row] == "caption"]
        if blocks:  # a repeated header may lack its upper rows
            header = blocks[-1].header[: max(len(blocks[-1].header) - len(header), 0)] + header
        blocks.append(Block(header, captions, records[start:end]))
    return blocks


def _first_record(book: Book, sheet: Sheet, widths: Integers) -> int | None:
    """The first row of numbers that is neither a title nor a header."""
    numbers = (sheet.kinds == NUMBER) & (widths > 1)[:, None]
    kinds = sheet.kinds[numbers.any(axis=1)]
    is_numeric = (kinds == NUMBER).sum(axis=0) >= (kinds == TEXT).sum(axis=0)
    with_numbers = (numbers & is_numeric).any(axis=1)

    def is_header(row: int) -> bool:
        return not with_numbers[row] or _is_numeric_header(book, sheet, row)

    for row in np.flatnonzero(with_numbers)[:200].tolist():
        if is_header(row):
            continue
        # A title such as 'Moves, 2020' is narrower than the header that follows it.
        above = max((widths[r] for r in range(max(row - 50, 0), row) if is_header(r)), default=0)
        below = range(row + 1, min(row + _LOOK_AHEAD, int(np.flatnonzero(with_numbers)[-1])))
        if not any(widths[r] > max(widths[row], above) and is_header(r) for r in below):
            return int(row)
    return None


def _is_numeric_header(book: Book, sheet: Sheet, row: int) -> bool:
    """Whether the numbers in a row head their columns, as years, ages or codes of regions."""
    columns = np.flatnonzero(sheet.kinds[row] == NUMBER)
    if not columns.size or row + 1 == len(sheet.ids):
        return False
    cells, below = sheet.ids[row], sheet.ids[row + 1 : row + 1 + max(_LOOK_AHEAD, 2 * len(columns))]
    unlabelled = columns[0] > 0 and not cells[: columns[0]].any()
    covered = row > 0 and bool(sheet.ids[row - 1, columns].all()) and not unlabelled
    if all(is_year(book.texts[i]) for i in cells[columns]):
        under = [book.texts[i] for i in below[:, columns[0]] if i]
        if sum(map(is_year, under)) > 0.8 * len(under):
            return False
        steps = np.diff([int(book.texts[i][:4]) for i in cells[columns]])
        even = len(steps) > 1 and len(set(steps[steps != 0])) <= 1
        label = cells[max(columns[0] - 1, 0)]
        recurs = label in below[:, : columns[0]] or (row > 0 and label in sheet.ids[row - 1, 1:])
        return bool(unlabelled or even or not (covered or recurs))
    if len(columns) < (4 if covered else 2) or columns[0] == 0:
        return False
    texts = [book.texts[i] for i in cells[columns]]
    if len(texts) > 2 and not covered and texts == [str(age) for age in range(len(texts))]:
        return True
    if row > 0 and set(cells[: columns[0]]) & set(sheet.ids[row - 1, 1:]) - {0}:
        return False  # the first row of a symmetric matrix, which equals its first column
    codes = set(cells[columns].tolist())
    return len(codes) == len(columns) and any(
        codes == set([i for i in column.tolist() if book.kinds[i] == NUMBER][: len(codes)])
        for column in below[:, : columns[0]].T[:4]
    )


class _Classifier:
    """Tells columns of labels from those of values, by header, cells and neighbours."""

    def __init__(self, book: Book, sheet: Sheet, first: int, rows: Booleans, notes: Notes):
        """`rows` are those with numbers, from row `first` on."""
        self.book, self.notes, self.height = book, notes, rows.sum()
        self.head = head = sheet.ids[max(first - 8, 0) : first]
        self.body = body = sheet.ids[np.flatnonzero(rows)[:_SAMPLE_ROWS]]
        kinds = sheet.kinds[rows]
        self.numbers, texts = (kinds == NUMBER).sum(axis=0), (kinds == TEXT).sum(axis=0)
        self.used = used = np.flatnonzero((kinds > 0).any(axis=0) | head[-1:].any(axis=0)).tolist()
        self.names = {c: next((book.texts[i] for i in head[::-1, c] if i), "") for c in used}
        self.stems = Counter(map(_stem, set(self.names.values())))
        self.bags = Counter(map(_bag, set(self.names.values())))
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

    def columns(self) -> Columns:
        used, names, is_population = self.used, self.names, self.notes.is_population
        only_numbers = not (self.across or self.textual)
        is_square = len(used) == self.height > 2 and not any(map(side, names.values()))
        is_square = is_square and not (len(self.head) and self._is_id(used[0]))
        if only_numbers and is_square and not is_population:
            return Columns([], used)
        values = [c for c in used if not self._is_label(c)]
        sides = 1 if is_population else 2
        if only_numbers and len(used) - len(values) < sides < len(used) and self.height > 1:
            # The header does not help, so the counts come last.
            values = [c for c in values if words.COUNT.within(names[c]) or is_year(names[c])]
            values = values or used[-1:]
        counted = [c for c in values if words.COUNT.whole(names[c])]
        others = [c for c in used if c not in values and not self._is_id(c)]
        others = [c for c in others if not any(kind.whole(names[c]) for kind in _TRAIT_WORDS)]
        if len(counted) == 1 and len(others) < 2 and not (self.across or is_population):
            values = counted  # so the regions are codes
        numeric = [c for c in used if self.numbers[c] and c not in self.textual]
        values = values or [c for c in numeric if not (self._is_id(c) and c != used[-1])][-1:]
        if not values:
            raise DataError("It has no column of counts.")
        return Columns(sorted({*used} - {*values}), values)

    def _is_label(self, c: int) -> bool:
        name, across = self.names[c], self.across
        own, count = {folded(name), str(c + 1)}, folded(self.notes.given("count"))
        if c in across or (count and count in own and self.numbers[c]):
            return False
        in_matrix = bool(across) and c > self.last_label
        if c in self.textual or (self.asked & own and not in_matrix):
            return True
        if not in_matrix and self._is_id(c):
            return True
        says_label = _names_a_label(name) and self.stems[_stem(name)] < 3
        says_label &= self.bags[_bag(name)] < 2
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
        # Such as 'Region 1' and 'Region 2' above populations, below a heading of their own.
        in_series = len(self.head) > 1 and self.head[-2, c] and not self.head[-1, 0]
        if says_label and len(name.split()) <= 4 and not in_series:
            return not side(name) or rows < 4 or (self.body[:, c] > 0).sum() > len(cells)
        recurring = not name or len(cells) <= rows / 2
        return c != self.used[-1] and recurring and all(map(is_year, cells))

    def _is_id(self, c: int) -> bool:
        """Headed 'Student', or 1, 2, 3 and so on under a header that does not speak of counts."""
        name = self.names[c]
        if c != self.used[0] and (is_year(name) or any(w.within(name) for w in _VALUE_WORDS)):
            return False
        cells = [self.book.texts[i] for i in self.body[:, c]]
        is_named = words.PERSON.whole(name) and not words.may_count_people(name, c == self.used[-1])
        return is_named or (len(self.used) > 2 and are_row_numbers(cells))

    def _is_code(self, c: int) -> bool:
        """Codes number the rows, take few values, or go with a column of names."""
        ids, texts = self.body[:, c].tolist(), self.book.labels(self.body[:, c])
        numbers = [int(x) for x in texts if x.isdecimal() and len(x) < 18]
        ascending = len(numbers) == len(ids) and numbers == sorted(numbers)
        if ascending or len(set(ids)) <= min(12, len(ids) / 2):
            return True
        names = (self.body[:, other].tolist() for other in self.wordy)
        return any(len(set(zip(ids, x, strict=True))) <= 1.5 * len(set(x)) for x in names)


def are_row_numbers(cells: Sequence[str]) -> bool:
    """Whether they count up in steps of 1, but for a few rows that were deleted, or once did."""
    if len(cells) < 4 or not all(text.isdecimal() and len(text) < 18 for text in cells):
        return False
    numbers = [int(text) for text in cells]
    steps = np.diff(numbers)
    is_resorted = len(cells) > 12 and sorted(numbers) == list(range(1, len(cells) + 1))
    return is_resorted or bool((steps > 0).all() and (steps == 1).mean() >= 0.75)


def _stem(name: str) -> str:
    """The same for 'Age_0' and 'Age 15-19', or for 'Region A' and 'Region B'."""
    return re.sub(r"(?<=[^\W\d_])(?:[ _.]?\d.*|[ _.][A-Z])$", "#", name[:200])


def _bag(name: str) -> tuple[str, ...]:
    """The same for 'A to B' and 'B to A', which head counts."""
    return tuple(sorted(found)) if len(found := words.spaced(name).split()) > 2 else (name,)


def _names_a_label(name: str) -> bool:
    dated = any(map(is_year, words.spaced(name).split()))
    return not dated and bool(side(name) or any(kind.within(name) for kind in _LABEL_WORDS))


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
