"""Matrices, with regions down the side and across the top: their direction and their margins."""

import re
from itertools import filterfalse, product

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.files.cells import NUMBER
from socialfield.tables.labels import words
from socialfield.tables.labels.dates import years_in
from socialfield.tables.labels.names import Naming, unique, without_affix
from socialfield.tables.labels.words import Side, first_side, in_order, side
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed, quoted

_Clue = tuple[Side | None, str]  # what the rows are, and the text that says so
_OTHER: dict[Side | None, Side] = {"origin": "destination", "destination": "origin"}


def direction_of_matrix(
    table: Table, down: Dimension, across: Dimension, notes: Notes
) -> tuple[Dimension, Dimension]:
    rows: Side = "destination" if notes.given("direction").endswith("destinations") else "origin"
    why = "as you asked" if notes.given("direction") else "as is usual; the table does not say"
    for clues in [] if notes.given("direction") else _clues(table, down, across):
        found = {rows: text for rows, text in clues[::-1] if rows}
        if len(found) > 1:
            texts = " and ".join(map(quoted, found.values()))
            raise notes.ask("direction", f"{texts} disagree on what the rows are.")
        if found:
            rows, text = found.popitem()
            why = f"going by {quoted(text)}"
            break
    else:
        if not notes.given("direction"):
            _check_title(table, notes)
    notes.decide("direction", f"rows-are-{rows}s", f"Rows were read as {rows}s, {why}.")
    return (down, across) if rows == "origin" else (across, down)


def _clues(table: Table, down: Dimension, across: Dimension) -> list[list[_Clue]]:
    """What says which side the rows are, from the surest kind of clue to the weakest."""
    rows, columns = table.labels(down), table.labels(across)
    beside, above = [], [across.name]
    for dimension, ids in table.dimensions.items():
        if dimension.kind == "header" and dimension.place == across.place + 1:
            above.append(table.book.texts[np.bincount(ids).argmax()])
        elif dimension.kind == "column":
            labels = table.labels(dimension)
            beside += [dimension.name, *(labels if len(labels) < 3 and dimension != down else [])]
    corner = next(filter(first_side, [down.name, *beside]), "")
    return [
        [(without_affix(rows)[1], rows[0]), (_OTHER.get(without_affix(columns)[1]), columns[0])],
        _stated("\n".join([corner, table.titles, table.footnotes])),
        [(first_side(corner), corner), *((_OTHER.get(side(x)), x) for x in above if len(x) < 60)],
        _earlier([down.name, *beside], above),
        _earlier(_only_year(table, down), _only_year(table, across)),
        _margins(rows, columns),
    ]


def _earlier(beside: list[str], above: list[str]) -> list[_Clue]:
    """Such as 'Vote in 2021' beside the rows and 'Vote in 2017' above, or a corner 't+1 / t'."""
    corners = [parts for text in beside if len(parts := re.split(r" ?[\\/] ?", text)) == 2]
    clues: list[_Clue] = []
    for rows, columns in [*product(beside, above), *corners]:
        if rows and columns and in_order(rows, columns) != in_order(columns, rows):
            clues.append(("origin" if in_order(rows, columns) else "destination", rows))
    return clues


def _only_year(table: Table, dimension: Dimension) -> list[str]:
    """The year in all its labels. A header's dates have become a dimension beside it."""
    parts = (d for d in table.dimensions if (d.kind, d.place) == (dimension.kind, dimension.place))
    years = {year for d in parts for label in table.labels(d) for year in years_in(label)}
    return list(years) if len(years) == 1 else []


def _check_title(table: Table, notes: Notes) -> None:
    """'Destination by origin' often names the rows first, but not always."""
    for title in table.titles.split("\n"):
        if [side(part) for part in title.split(" by ")] == ["destination", "origin"]:
            reason = f"Its title, {quoted(title)}, suggests that the rows are destinations."
            raise notes.ask("direction", reason)


def _stated(text: str) -> list[_Clue]:
    """Such as 'origins in rows', or 'To ↓'."""
    clues: list[_Clue] = []
    for part in re.split(r"[\n,;./\\]| and | und | et |(?<=[↓→)])", text):
        is_rows, is_columns = words.ROWS.within(part) or "↓" in part, words.COLUMNS.within(part)
        if is_rows != is_columns and len(part) < 80:
            clues.append((side(part) if is_rows else _OTHER.get(side(part)), part.strip()))
    return clues


def _margins(rows: list[str], columns: list[str]) -> list[_Clue]:
    """A column of departures sums each row, so the rows are origins. Likewise for arrivals."""
    clues: list[_Clue] = []
    for labels, others in ((columns, rows), (rows, columns)):
        leavers: Side = "origin" if labels is columns else "destination"
        own = [label for label in labels[:3] + labels[-4:] if label not in others]
        clues += [(leavers, x) for x in own if words.DEPARTURES.within(x) or x == "Out"]
        clues += [(_OTHER.get(leavers), x) for x in own if words.ARRIVALS.within(x) or x == "In"]
    return clues if len({found for found, _ in clues}) == 1 else []


def pair_by_position(table: Table, notes: Notes) -> tuple[Dimension, ...]:
    """A square with an empty diagonal is a matrix, even if its header is abbreviated."""
    across = next((d for d in table.dimensions if d.kind == "header"), None)
    down = next((d for d in table.dimensions if d.kind == "column"), None)
    if not (across and down):
        return ()
    size = len(table.labels(down))
    if size < 3 or len(table.labels(across)) != size or len(table.cells) != size**2:
        return ()
    cells = table.cells.reshape(size, size)
    nothing = (np.array(table.book.kinds)[cells] != NUMBER) | (cells == table.book.id("0"))
    if not (nothing.diagonal().all() and nothing.sum() < size**2 / 2):
        return ()
    table.dimensions[across] = np.tile(table.dimensions[down][::size], size)
    notes.add("The columns are named unlike the rows, and were taken in the same order.")
    return down, across


def outside_matrix(
    table: Table, header: Dimension, naming: Naming, down: list[str], notes: Notes
) -> list[str]:
    """The names in its margins that are no regions. `naming` is the header's; `down` the rows."""
    ids, _, top = table.top
    across = unique(naming.values())
    if astray := sorted(set(table.book.labels(ids[top.header[-1:]])) & set(down) - set(across)):
        raise DataError(
            f"{quoted(astray[0])} is in the header, but not above numbers. If the header is "
            "shifted, give every row a cell for each column, the diagonal included; else use "
            f"{notes.flag('exclude', astray[0])}."
        )
    dropped = _unpaired(down, across, notes)
    dropped += _under_other_heading(table, header, naming, dropped, notes)
    table.keep(table.dimensions[header] > 0)
    return dropped


def _unpaired(down: list[str], across: list[str], notes: Notes) -> list[str]:
    """The labels that only the rows have, or only the columns."""
    shared = set(down) & set(across)
    rows, columns = _places(down, shared), _places(across, shared)
    if notes.given("unpaired") == "keep":
        notes.decide("unpaired", "keep", "Rows without a column were kept, and the reverse.")
        return []
    suspects = (filterfalse(words.is_outside, each) for each in (rows, columns))
    for row, column in product(*suspects):
        inner = all(0 < place < len(shared) for place in (rows[row], columns[column]))
        if inner or rows[row] == columns[column]:
            reason = f"The row {quoted(row)} has no column, and the column {quoted(column)} no row."
            or_not = f" if they are one region, or {notes.flag('exclude', f'{row}; {column}')}"
            raise notes.ask(
                "rename", reason, [notes.with_item("rename", f"{column}={row}")], or_not
            )
    if rows or columns:
        reason = f"Left out, as only a row or only a column: {listed([*rows, *columns])}."
        notes.decide("unpaired", "drop", reason)
    return [*rows, *columns]


def _places(labels: list[str], shared: set[str]) -> dict[str, int]:
    """For each label that is not shared, how many shared ones come before it."""
    before = np.cumsum([label in shared for label in labels]).tolist()
    return {label: n for label, n in zip(labels, before, strict=True) if label not in shared}


def _under_other_heading(
    table: Table, across: Dimension, found: Naming, dropped: list[str], notes: Notes
) -> list[str]:
    """Regions under a heading such as 'Abroad', beside columns that have no row."""
    above = table.headers(across.place + 1)
    if not above or notes.given("totals") == "keep":
        return []
    for heading in filter(words.ELSEWHERE.within, table.labels(above[0])):
        labels = table.book.labels(table.dimensions[across][table.having(above[0], [heading])])
        under = [found[label] for label in labels if label in found]
        inside = [name for name in under if name not in dropped]
        if 0 < len(inside) < len(under) / 2:
            reason = f"Left out, since under the heading {quoted(heading)}: {listed(inside)}."
            notes.decide("totals", "drop", reason)
            return inside
    return []
