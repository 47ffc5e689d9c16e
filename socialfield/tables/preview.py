"""A corner of a table, with what each cell was taken for."""

from typing import NamedTuple

import numpy as np

from socialfield.tables.files.book import Book
from socialfield.tables.layouts.table import Role, Table

_ROWS, _TITLES, _LAST_ROWS, _COLUMNS, _LETTERS = 6, 2, 2, 12, 60


class Preview(NamedTuple):
    """The top left of a table, and its rows that matter, with what each cell was taken for."""

    name: str
    row_numbers: list[int]
    cells: list[list[tuple[str, Role]]]


def preview_of(name: str, book: Book, table: Table | None) -> Preview:
    """The header, the first and last rows, the first cells that are used, and a bad cell."""
    index = next(iter(table.bad or table.layouts)) if table else 0
    sheet = book.sheets[index]
    filled = np.flatnonzero(sheet.ids.any(axis=1))
    rows = {*filled[: _TITLES if table else 2 * _ROWS].tolist(), *filled[-_LAST_ROWS:].tolist()}
    columns = list(range(min(sheet.ids.shape[1], _COLUMNS)))
    roles: dict[tuple[int, int], Role] = {}
    if table:
        top = table.layouts[index].blocks[0]
        places = table.places[table.places[:, 0] == index, 1:]
        used_rows, used_columns = (np.flatnonzero(np.bincount(x)).tolist() for x in places.T)
        rows |= {*top.header, *top.records[:_TITLES].tolist(), *used_rows[:_ROWS]}
        if sheet.ids.shape[1] > _COLUMNS and used_columns and used_columns[0] > 4:
            columns = [*columns[:3], *used_columns[: _COLUMNS - 3]]
        columns += [d.place for d in table.roles if d.kind == "column" and d.place >= 0]
        if table.bad:
            rows.add(table.bad[1])
            columns.append(table.bad[2])
        columns = sorted(set(columns))
        shown = places[np.isin(places[:, 0], list(rows)) & np.isin(places[:, 1], columns)]
        roles = _roles(table, top.header, columns, shown.tolist())
    cells = [
        [(book.texts[sheet.ids[r, c]][:_LETTERS], roles.get((r, c), "unused")) for c in columns]
        for r in sorted(rows)
    ]
    for gap in np.flatnonzero(np.diff(columns) > 1)[::-1]:
        for row in cells:
            row.insert(gap + 1, ("…", "unused"))
    name = f"{name}, sheet {sheet.name}" if len(book.sheets) > 1 else name
    return Preview(name, [row + 1 for row in sorted(rows)], cells)


def _roles(
    table: Table, header: list[int], columns: list[int], used: list[list[int]]
) -> dict[tuple[int, int], Role]:
    roles: dict[tuple[int, int], Role] = {(r, c): "header" for r in header for c in columns}
    is_counted_by_rows = not table.top[1].columns.values
    for row, column in used:
        if not is_counted_by_rows:
            roles[row, column] = "count"
        for dimension, role in table.roles.items():
            if dimension.kind == "column":
                roles[row, dimension.place] = role
            elif dimension.kind == "header" and dimension.place < len(header):
                roles[header[-1 - dimension.place], column] = role
    if table.bad:
        roles[table.bad[1], table.bad[2]] = "bad"
    return roles
