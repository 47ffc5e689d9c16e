"""Faults of a table's shape, which would put counts in the wrong place."""

from itertools import pairwise

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.errors import DataError
from socialfield.tables.labels.words import first_side
from socialfield.tables.layouts.table import Table
from socialfield.tables.notes import Notes, listed, quoted

_MOST_BLOCKS = 12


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
    if not repeated.size:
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


def one_block(places: Integers, flat: Integers, numbers: Floats, notes: Notes) -> Booleans:
    """The cells to keep, if the same pairs come again in blocks below or beside one another.

    `flat` has a number for each combination of labels. Blocks of fractions are no counts.
    """
    everything = np.ones(len(flat), dtype=bool)
    if notes.given("repeats") == "sum" or np.bincount(flat).max(initial=0) < 2:
        return everything
    order = np.argsort(flat, kind="stable")
    block = np.empty_like(flat)
    block[order] = np.arange(len(flat)) - np.searchsorted(flat[order], flat[order])
    sizes = np.bincount(block)
    parts = [places[block == k] for k in range(min(len(sizes), _MOST_BLOCKS))]
    is_apart = any(
        all(a[:, axis].max() < b[:, axis].min() for a, b in pairwise(parts)) for axis in (1, 2)
    )
    if len(sizes) > _MOST_BLOCKS or sizes[-1] < 0.8 * sizes[0] or not is_apart:
        return everything
    among = {
        str(k + 1): f"From row {p[0, 1] + 1}, column {p[0, 2] + 1}" for k, p in enumerate(parts)
    }
    whole = [key for k, key in enumerate(among) if not (numbers[block == k] % 1 > 0).any()]
    taken = notes.given("block") or (whole[0] if len(whole) == 1 else "")
    if taken not in among:
        starts = " and ".join(text[5:] for text in among.values())
        hint = ". If they are periods, write its year above each"
        if len(whole) == len(among):
            hint = f", or add them up with {notes.flag('repeats', 'sum')}{hint}"
        raise notes.ask("block", f"Blocks of the same pairs begin in {starts}.", among, hint)
    why = "" if notes.given("block") else ", since the others hold no whole numbers"
    notes.decide(
        "block", taken, f"Of {len(among)} blocks, only block {taken} was used{why}.", among
    )
    kept: Booleans = block == int(taken) - 1
    return kept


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
