"""A sheet as a list: one header, and rows in which every cell is a label."""

from collections import Counter

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.tables.files.book import Book
from socialfield.tables.files.cells import NUMBER
from socialfield.tables.labels import waves, words
from socialfield.tables.labels.names import matched, without_affix
from socialfield.tables.layouts.blocks import Block, Columns, Layout
from socialfield.tables.layouts.table import Dimension, Table

_SAMPLE_ROWS = 2000
_MOST_TITLES = 30
_MOST_HEADER_ROWS = 3
_LAST_ROWS = 8


def list_on(book: Book, index: int) -> Table | None:
    """A cell for each row, and a dimension for each column. None for a matrix."""
    ids = book.sheets[index].ids
    filled = np.flatnonzero(ids.any(axis=1))
    if len(filled) < 3 or (top := _top(ids[filled[:_SAMPLE_ROWS]] > 0)) is None:
        return None
    titles, rows = filled[:top], filled[top:]
    header = rows[: _header_rows(book, ids[rows[:_SAMPLE_ROWS]])].tolist()
    rows = rows[len(header) :]
    if not rows.size or _is_matrix(book, ids[[*titles[-6:], *header]], ids[rows[:_SAMPLE_ROWS]]):
        return None
    names = _names(book, ids[header])
    body = ids[rows]
    kept = ~_repeats_header(body, ids[header])
    skipped = [k for k in range(len(rows))[-_LAST_ROWS:] if _is_below_list(book, body, k)]
    kept[skipped] = False
    columns = np.flatnonzero(body[kept].any(axis=0)).tolist()
    dimensions = {Dimension("column", c, names[c]): body[kept, c] for c in columns}
    block = Block(header, titles.tolist(), rows[kept])
    layout = Layout(Columns(columns, []), [block], rows[skipped].tolist())
    places = np.zeros((kept.sum(), 3), dtype=np.int64)
    places[:, 0], places[:, 1] = index, rows[kept]
    above = "\n".join(", ".join(book.labels(ids[row])[:4]) for row in titles)
    cells = np.full(len(places), book.id("1"))
    return Table(book, {index: layout}, dimensions, cells, places, above, "")


def _top(filled: Booleans) -> int | None:
    """The first row with a cell above nearly every column in use. Row numbers may lack one."""
    used = np.flatnonzero(filled.mean(axis=0) > 0.4)
    if len(used) < 2:
        return None
    covers = filled[:_MOST_TITLES, used[1:]].mean(axis=1) > 0.75
    found = np.flatnonzero(covers & (filled[:_MOST_TITLES].sum(axis=1) > 1))
    return int(found[0]) if found.size else None


def _header_rows(book: Book, ids: Integers) -> int:
    """How many rows head the list. Survey tools write up to three, and some files have none."""
    first = ids[0][ids[0] > 0]
    recurs = (ids[1:] == ids[0]).any(axis=0)[ids[0] > 0] & ~_repeats_header(ids[1:], ids[:1]).any()
    is_named = any(waves.stage(book.texts[i]) is not None for i in first[-2:])
    is_named |= any(words.PERSON.whole(book.texts[i]) or words.side(book.texts[i]) for i in first)
    if recurs.mean() > 0.5 and not is_named:
        return 0
    count = 1
    while count < _MOST_HEADER_ROWS and len(ids) > count + 6:
        cells = ids[count][ids[count] > 0]
        is_new = not np.isin(cells, ids[count + 1 :]).any()
        if not is_new or any(book.kinds[i] == NUMBER for i in cells):
            break
        count += 1
    return count


def _repeats_header(body: Integers, header: Integers) -> Booleans:
    """As where lists were pasted below one another. A header of answers is a person's row."""
    same = np.zeros(len(body), dtype=bool)
    for row in header:
        equal = (body == row).all(axis=1)
        if not np.isin(row[row > 0], body[~equal]).any():
            same |= equal
    return same


def _names(book: Book, header: Integers) -> list[str]:
    """From the row that says most about time. A name that recurs gets a number."""
    rows = [[book.texts[i] for i in row] for row in header.tolist()] or [[""] * header.shape[1]]
    best = max(rows, key=lambda row: sum(waves.stage(x) is not None for x in row[:300]))
    names = [name or other for name, other in zip(best, rows[0], strict=True)]
    times, seen = Counter(names), Counter[str]()
    for k, name in enumerate(names):
        seen[name] += 1
        names[k] += f" ({seen[name]})" if name and times[name] > 1 else ""
    return names


def _is_matrix(book: Book, head: Integers, body: Integers) -> bool:
    """Whether a row of the header has the labels of a column."""
    for row in head:
        across = without_affix(book.labels(row))[0]
        for column in {*range(min(6, body.shape[1])), body.shape[1] - 1}:
            own = book.texts[row[column]]  # waves may be numbered as people and answers are
            down = without_affix(book.labels(body[:, column])[: 3 * len(across)])[0]
            found = {} if words.PERSON.whole(own) else matched(across, down)
            if own not in found and len(found) > max(1, 0.3 * len(across)):
                return True
    return False


def _is_below_list(book: Book, body: Integers, row: int) -> bool:
    """Whether it is a footnote, or a row of sums or means."""
    column = int((body[row] > 0).argmax())
    text = book.texts[body[row, column]]
    if words.FOOTNOTE.match(text) and not text[1:].isdigit():
        return True
    others = body[row, column + 1 :]
    only_numbers = all(book.kinds[i] == NUMBER for i in others if i)
    # A row without a name in a list of names, whose numbers nobody gave.
    is_unnamed = column > 0 and body[:row, 0].all() and (body == body[row, column]).sum() <= 2
    is_unnamed = is_unnamed and book.kinds[body[row, column]] == NUMBER and not text.isdigit()
    is_summary = words.TOTAL.whole(text) or words.MEAN.whole(text)
    return only_numbers and bool(
        is_unnamed or (is_summary and (body == body[row, column]).sum() < 2)
    )
