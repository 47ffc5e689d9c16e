"""Tell columns of labels from columns of values. Years and codes are labels made of digits."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.fitting.reading import words
from socialfield.fitting.reading.book import Book, Sheet
from socialfield.fitting.reading.cells import NUMBER, TEXT
from socialfield.fitting.reading.journal import Journal
from socialfield.fitting.reading.names import folded, matched, without_affix
from socialfield.fitting.reading.periods import is_year

_LABEL_WORDS = (words.PERIOD, words.REGION, words.SEX, words.GROUP, words.AGE, words.FLAG)
_VALUE_WORDS = (words.COUNT, words.POPULATION, words.TOTAL)
_SAMPLE_ROWS = 3000


class Columns(NamedTuple):
    labels: list[int]
    values: list[int]


def columns_of(book: Book, sheet: Sheet, first: int, rows: Booleans, journal: Journal) -> Columns:
    """`rows` are those with numbers, from row `first` on."""
    head, kinds = sheet.ids[max(first - 8, 0) : first], sheet.kinds[rows]
    body = sheet.ids[rows][:_SAMPLE_ROWS]
    numbers, texts = (kinds == NUMBER).sum(axis=0), (kinds == TEXT).sum(axis=0)
    used = np.flatnonzero((kinds > 0).any(axis=0) | head[-1:].any(axis=0)).tolist()
    names = {c: next((book.texts[i] for i in head[::-1, c] if i), "") for c in used}
    textual = [c for c in used if texts[c] > numbers[c]]
    across = _matrix_columns(book, head, body, used)
    wordy = [c for c in textual if any(len(text) > 1 for text in book.labels(body[:50, c]))]
    last_label = min(across, default=max(wordy, default=-1))
    roles = ("region",) if journal.prefix else ("origin", "destination")
    named = {folded(journal.given(role)) for role in (*roles, "period", "group")} - {""}
    count = folded(journal.given("count"))
    stems = Counter(_stem(name) for name in set(names.values()))
    if not (head.any() or textual or journal.prefix) and len(used) == len(kinds) > 2:
        return Columns([], used)  # a bare square of numbers

    def is_label(c: int) -> bool:
        name, own = names[c], {folded(names[c]), str(c + 1)}
        in_series = stems[_stem(name)] > 2
        if c in across or (count and count in own and numbers[c]):
            return False
        if c in textual or (named & own and c <= max(last_label, c if not across else 0)):
            return True
        if not numbers[c]:
            return not name or c < last_label or (_names_a_label(name) and not in_series)
        if words.FLAG.within(name) or (words.PERIOD.whole(name) and not across):
            return True
        if any(meaning.within(name) for meaning in _VALUE_WORDS) or is_year(name):
            return False
        if c == used[0] and len(used) > 1 and (not name or across):
            return True
        if any(c < other for other in wordy if other <= last_label and not _repeats(body, other)):
            return True
        if across and c > last_label:
            return False
        if len(name.split()) <= 4 and _names_a_label(name) and not (in_series or _spans(head, c)):
            return True
        cells = book.labels(body[:, c])
        return (
            c != used[-1] and (not name or len(cells) <= len(body) / 2) and all(map(is_year, cells))
        )

    labels = [c for c in used if is_label(c)]
    values = [c for c in used if c not in labels]
    if not across and not textual and len(labels) < len(roles) < len(used) and len(body) > 1:
        # All are numbers, and the header does not help: the counts come last.
        values = [c for c in values if words.COUNT.within(names[c]) or is_year(names[c])]
        values = values or used[-1:]
    if not values:
        values = [c for c in used if numbers[c] > texts[c]][-1:]
    return Columns([c for c in used if c not in values], values)


def _stem(name: str) -> str:
    """The same for 'Age_0' and 'Age 15-19', or for 'Region A' and 'Region B'."""
    return re.sub(r"(?<=[^\W\d_])(?:[ _.]?\d.*|[ _.][A-Z])$", "#", name[:200])


def _names_a_label(name: str) -> bool:
    dated = any(map(is_year, words.spaced(name).split()))
    return not dated and bool(words.side(name) or any(kind.within(name) for kind in _LABEL_WORDS))


def _spans(head: Integers, column: int) -> bool:
    """Whether its header is one of a series, as 'Region 1', 'Region 2' above populations."""
    return len(head) > 1 and bool(head[-2, column]) and not head[-1, 0]


def _repeats(body: Integers, column: int) -> bool:
    """Wide tables repeat their labels on each printed page."""
    return bool((body[:, :column] == body[:, [column]]).all(axis=0).any())


def _matrix_columns(book: Book, head: Integers, body: Integers, used: list[int]) -> set[int]:
    """The columns whose headers are among the labels of the rows."""
    best: set[int] = set()
    for column in used[:6]:
        down = without_affix(book.labels(body[:, column]))[0]
        for row in head:
            labels = book.labels(row[column + 1 :])
            if len(labels) < 2:
                continue
            plain = without_affix(labels)[0]
            found = matched(plain, down)
            ids = [book.id(x) for x, name in zip(labels, plain, strict=True) if name in found]
            if len(ids) > max(1, len(best), 0.3 * len(labels)):
                best = {c for c in np.flatnonzero(np.isin(row, ids)).tolist() if c > column}
    return best
