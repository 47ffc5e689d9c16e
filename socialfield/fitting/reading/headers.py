"""Find where the numbers of a sheet begin. Years and codes in a header are numbers too."""

import numpy as np

from socialfield.arrays import Booleans
from socialfield.fitting.reading.book import Book, Sheet
from socialfield.fitting.reading.cells import NUMBER, TEXT
from socialfield.fitting.reading.periods import is_year

_LOOK_AHEAD = 25


def _numeric_columns(sheet: Sheet, rows: Booleans) -> Booleans:
    kinds = sheet.kinds[rows]
    numbers = (kinds == NUMBER).sum(axis=0)
    numeric: Booleans = (numbers > 0) & (numbers >= (kinds == TEXT).sum(axis=0))
    return numeric


def first_record(book: Book, sheet: Sheet) -> int | None:
    """The first row of numbers that is neither a title nor a header."""
    widths = (sheet.ids > 0).sum(axis=1)
    numbers = (sheet.kinds == NUMBER) & (widths > 1)[:, None]
    with_numbers = (numbers & _numeric_columns(sheet, numbers.any(axis=1))).any(axis=1)

    def is_header(row: int) -> bool:
        return not with_numbers[row] or is_numeric_header(book, sheet, row)

    for row in np.flatnonzero(with_numbers)[:200].tolist():
        if is_header(row):
            continue
        # A title such as 'Moves, 2020' is narrower than the header that follows it.
        above = max((widths[r] for r in range(max(row - 50, 0), row) if is_header(r)), default=0)
        below = range(row + 1, min(row + _LOOK_AHEAD, int(np.flatnonzero(with_numbers)[-1])))
        if not any(widths[r] > max(widths[row], above) and is_header(r) for r in below):
            return int(row)
    return None


def is_numeric_header(book: Book, sheet: Sheet, row: int) -> bool:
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
