"""A table of pandas as the cells that a spreadsheet of it would have. It never imports pandas."""

import sys
from datetime import datetime, time
from typing import Any, NamedTuple

from socialfield.tables.files.cells import cell_text, cleaned


class Categories(NamedTuple):
    """The labels of a categorical column or index."""

    labels: list[str]
    is_ordered: bool


class Frame(NamedTuple):
    """The rows of cells, with the header first, and what pandas knows of their order."""

    rows: list[list[str]]
    categories: list[Categories]


def is_frame(given: object) -> bool:
    """Whoever has a DataFrame or a Series has imported pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.DataFrame | pandas.Series)


def frame_of(table: Any, heading: str) -> Frame:
    """The index comes first, unless it only numbers the rows. `heading` is for a bare Series."""
    if table.ndim == 1:
        table = table.to_frame(heading if table.name is None else table.name)
    down, across = _levels(table.index), _levels(table.columns)
    if _only_numbers_rows(table):
        down = []
    columns = [*down, *(table.iloc[:, k] for k in range(table.shape[1]))]
    header = [[""] * len(down) + _texts(level) for level in across]
    if down:
        header[-1][: len(down)] = [_text(level.name) for level in down]
        if across[-1].name is not None:  # a cross table says above its columns what they are
            header.insert(-1, [""] * len(down) + [_text(across[-1].name)] * table.shape[1])
    rows = header + [list(row) for row in zip(*map(_texts, columns), strict=True)]
    types = [each.dtype for each in (*columns, *across) if each.dtype.name == "category"]
    labels = ([cleaned(text) for text in _texts(each.categories)] for each in types)
    return Frame(rows, [Categories(own, it.ordered) for own, it in zip(labels, types, strict=True)])


def _only_numbers_rows(table: Any) -> bool:
    """Whole numbers without a name are regions if they also head the columns, or label a Series."""
    index = table.index
    if index.names != [None] or index.dtype.kind not in "iu" or table.shape[1] == 1:
        return False
    return set(map(_text, index)) != set(map(_text, table.columns))


def _levels(index: Any) -> list[Any]:
    return [index.get_level_values(k) for k in range(index.nlevels)]


def _texts(column: Any) -> list[str]:
    """Any of pandas' missing values is an empty cell."""
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_missing else _text(value) for value, is_missing in pairs]


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() != time():  # the hour may tell waves apart
        return value.strftime("%Y-%m-%d %H:%M:%S")
    return "" if value is None else cell_text(value)
