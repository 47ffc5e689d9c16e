"""Faults of a table's shape, which would put counts in the wrong place."""

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.errors import DataError
from socialfield.tables.labels.words import first_side
from socialfield.tables.layouts.table import Table
from socialfield.tables.notes import Notes, listed, quoted


def check_labelled(table: Table) -> None:
    for dimension, role in table.roles.items():
        if not (ids := table.dimensions[dimension]).all():
            where = table.mark_bad(int(ids.argmin()), dimension)
            raise DataError(f"In {where}, the {role} is missing.")


def check_long_rows(table: Table) -> None:
    """An unquoted 1,234 or 'Korea, South' pushes the rest of its row past the header."""
    for index, layout in table.layouts.items():
        ids, header = table.book.sheets[index].ids, layout.blocks[0].header
        if not (header and table.book.separator):
            continue
        end = int(np.flatnonzero(ids[header].any(axis=0))[-1]) + 1
        beyond = (table.places[:, 2] >= end) & (table.cells > 0)
        # A last column of totals may have an empty header.
        has_room = table.book.sheets[index].widths[header].max() > end
        last = table.cells[table.places[:, 2] == end]
        if beyond.any() and not (has_room and np.count_nonzero(last) > 0.7 * len(last)):
            raise DataError(
                f"In {table.mark_bad(int(beyond.argmax()))}, a number stands beyond the header. "
                f"Does a cell in that row hold an unquoted {quoted(table.book.separator)}?"
            )


def check_headers_agree(table: Table) -> None:
    """Tables that were pasted below one another may name their sides in another order."""
    book = table.book
    for index, layout in table.layouts.items():
        ids = book.sheets[index].ids
        rows = sorted({block.header[-1] for block in layout.blocks if block.header})
        for column in layout.columns.labels:
            sides = {first_side(book.texts[ids[row, column]]): row for row in rows[::-1]}
            if "origin" in sides and "destination" in sides:
                one, other = sorted((sides["origin"], sides["destination"]))
                table.bad = (index, other, column)
                raise DataError(
                    f"Column {column + 1} is headed {quoted(book.texts[ids[one, column]])} in row "
                    f"{one + 1}, but {quoted(book.texts[ids[other, column]])} in row {other + 1}. "
                    "Give all parts of the table the same direction."
                )


def check_repeats(table: Table, flat: Integers, used: Booleans, notes: Notes) -> None:
    cells = np.flatnonzero(used)
    _, index, times = np.unique(flat[cells], return_inverse=True, return_counts=True)
    repeated = cells[times[index] > 1]
    if not repeated.size or notes.row_a_person:
        return
    if notes.given("repeats") == "sum" and not notes.is_population:
        notes.decide("repeats", "sum", "Rows for the same pair and period were added up.")
        return
    first, second = repeated[flat[repeated] == flat[repeated[0]]][:2].tolist()
    what = listed(table.book.texts[table.dimensions[d][first]] for d in table.roles)
    reason = f"{what} is there twice: in {table.mark_bad(first)} and in {table.mark_bad(second)}."
    if notes.is_population:
        raise DataError(reason)
    if (table.places[first, :2] == table.places[second, :2]).all():
        reason += " If tables stand side by side, put them below one another."
    notes.offer("repeats", None, reason, ["sum"])
    raise DataError(f"{reason} Remove one, or add them up with {notes.flag('repeats', 'sum')}.")


def check_short_rows(table: Table, used: Booleans, notes: Notes, spare: int = 0) -> None:
    """A cell that is left out shifts the rest of its row. The last row may lack `spare` cells."""
    if not table.book.separator or notes.given("blank") or not used.any():
        return
    widths, rows = table.book.sheets[0].widths, table.places[:, 1]
    needed = max(table.layouts[0].columns.values, default=0) + 1
    short = used & (widths[rows] + spare * (rows == rows[used].max()) < needed)
    if short.any():
        row = int(rows[short.argmax()])
        table.bad = (0, row, int(widths[row]))
        reason = f"Row {row + 1} has only {widths[row]} of {needed} cells, so some may be shifted."
        if notes.is_population:
            raise DataError(reason)
        raise notes.ask("blank", reason, or_=" if just the last are empty; else mend the row")
