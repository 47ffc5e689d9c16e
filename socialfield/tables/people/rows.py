"""A sheet as a list: one header, and rows in which every cell is a label."""

import re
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
_LAST_ROWS = 16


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
    names = _names(book, ids[header], ids[titles[-1:]])
    body = ids[rows]
    kept = ~_repeats_header(body, ids[header])
    end = _end_of_list(book, body, rows)
    kept[end:] = False
    columns = np.flatnonzero(body[kept].any(axis=0)).tolist()
    dimensions = {Dimension("column", c, names[c]): body[kept, c] for c in columns}
    block = Block(header, titles.tolist(), rows[kept])
    layout = Layout(Columns(columns, []), [block], rows[end:].tolist())
    places = np.zeros((kept.sum(), 3), dtype=np.int64)
    places[:, 0], places[:, 1] = index, rows[kept]
    above = "\n".join(", ".join(book.labels(ids[row])[:4]) for row in titles)
    cells = np.full(len(places), book.id("1"))
    return Table(book, {index: layout}, dimensions, cells, places, above, "")


def _top(filled: Booleans) -> int | None:
    """The first row with a cell above nearly every column in use. Row numbers may lack one."""
    shares = filled.mean(axis=0)
    used = np.flatnonzero(shares > (0.4 if (shares > 0.4).sum() > 1 else 0.1))
    if len(used) < 2:
        return None
    covers = filled[:_MOST_TITLES, used[1:]].mean(axis=1) > 0.75
    found = np.flatnonzero(covers & (filled[:_MOST_TITLES].sum(axis=1) > 1))
    return int(found[0]) if found.size else None


def _header_rows(book: Book, ids: Integers) -> int:
    """How many rows head the list. Survey tools write up to three, and some files have none."""
    others = ids[(ids != ids[0]).any(axis=1)]
    recurs = (others == ids[0]).any(axis=0)
    own = book.labels(ids[0][~recurs])
    if recurs[ids[0] > 0].mean() > 0.5 and not any(map(words.PERSON.whole, own)):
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


def _names(book: Book, header: Integers, title: Integers) -> list[str]:
    """From the row that says most about time.

    A name that recurs gets the heading above it, as from a merged cell, or else a number.
    """
    rows = [[book.texts[i] for i in row] for row in header.tolist()] or [[""] * header.shape[1]]
    best = max(rows, key=lambda row: sum(waves.stage(x) is not None for x in row[:300]))
    names = [name or other for name, other in zip(best, rows[0], strict=True)]
    if np.count_nonzero(title) > 1:
        nearest = np.maximum.accumulate(np.where(title[0] > 0, np.arange(len(names)), 0))
        above = [book.texts[i] for i in title[0, nearest]]
        times = Counter(names)
        pairs = zip(above, names, strict=True)
        names = [f"{top} {x}".strip() if times[x] > 1 or not x else x for top, x in pairs]
    times, seen = Counter(names), Counter[str]()
    for k, name in enumerate(names):
        seen[name] += 1
        names[k] += f" ({seen[name]})" if name and times[name] > 1 else ""
    return names


def _is_matrix(book: Book, head: Integers, body: Integers) -> bool:
    """Whether a row of the header has the labels of a column."""
    for row in head:
        across = without_affix(book.labels(row))[0]
        records = body[(body != row).any(axis=1) & ((body > 0).sum(axis=1) > 1)]
        for column in {*range(min(6, body.shape[1])), body.shape[1] - 1}:
            down = without_affix(book.labels(records[:, column])[: 3 * len(across)])[0]
            found, own = matched(across, down), book.texts[row[column]]
            # Waves may be numbered as people and answers are.
            is_list = own in found or (words.PERSON.whole(own) and len(down) > len(across) + 1)
            if len(found) > max(1, 0.3 * len(across)) and not is_list:
                return True
    return False


def _end_of_list(book: Book, body: Integers, rows: Integers) -> int:
    """The first of the last rows that is a footnote, or holds sums, means or a tally."""
    for k in range(max(len(body) - _LAST_ROWS, len(body) // 2, 2), len(body)):
        column = int((body[k] > 0).argmax())
        first, above, rest = body[k, column], body[:k], body[k, column + 1 :]
        text = book.texts[first]
        if words.FOOTNOTE.match(text) and not re.match(r"#(?:\d|[A-Z/0]+[!?]?$)", text):
            return k
        if not all(book.kinds[i] == NUMBER for i in rest if i) or first in above[:, column]:
            continue
        if book.kinds[first] == NUMBER:  # the means, without a word where the others have a name
            is_apart = rows[k] > rows[k - 1] + 1 or not text.isdigit()
            if column > 0 and above[:, 0].all() and is_apart and first not in above:
                return k
        elif rest.any() and (words.TOTAL.whole(text) or words.MEAN.whole(text)):
            return k
        elif rest.any() and first in above and not np.isin(rest[rest > 0], above[:, 1:]).any():
            return k  # an answer, and how many gave it
    return len(body)
