"""Which of two dimensions of regions holds the origins."""

import re
from itertools import product

import numpy as np

from socialfield.fitting.reading import words
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.names import without_affix
from socialfield.fitting.reading.periods import years_in
from socialfield.fitting.reading.sides import Side, first_side, in_order, side
from socialfield.fitting.reading.table import Dimension, Table

_Clue = tuple[Side | None, str]  # what the rows are, and the text that says so
_OTHER: dict[Side | None, Side | None] = {
    "origin": "destination",
    "destination": "origin",
    None: None,
}


def of_columns(
    table: Table, one: Dimension, other: Dimension, journal: Journal
) -> tuple[Dimension, Dimension]:
    first, second = (side(d.name) or without_affix(table.labels(d))[1] for d in (one, other))
    if first != second:
        return (one, other) if first == "origin" or second == "destination" else (other, one)
    if first is None and other.kind == "column":
        if not one.name or in_order(one.name, other.name):
            return one, other
        if in_order(other.name, one.name):
            return other, one
    titles = [one.title, other.title]
    raise journal.doubt(
        "origin", f"The headers {listed(titles)} do not say which is the origin.", titles
    )


def of_matrix(
    table: Table, down: Dimension, across: Dimension, journal: Journal
) -> tuple[Dimension, Dimension]:
    rows: Side = "destination" if journal.given("direction").endswith("destinations") else "origin"
    why = "as you asked" if journal.given("direction") else "as is usual; the table does not say"
    for clues in [] if journal.given("direction") else _clues(table, down, across):
        found = {rows: text for rows, text in clues[::-1] if rows}
        if len(found) > 1:
            texts = " and ".join(map(quoted, found.values()))
            raise journal.doubt("direction", f"{texts} disagree on what the rows are.")
        if found:
            rows, text = found.popitem()
            why = f"going by {quoted(text)}"
            break
    else:
        if not journal.given("direction"):
            _check_title(table, journal)
    journal.decide("direction", f"rows-are-{rows}s", f"Rows were read as {rows}s, {why}.")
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
        [(without_affix(rows)[1], rows[0]), (_OTHER[without_affix(columns)[1]], columns[0])],
        _stated("\n".join([corner, table.titles, table.footnotes])),
        [(first_side(corner), corner), *((_OTHER[side(x)], x) for x in above if len(x) < 60)],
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


def _check_title(table: Table, journal: Journal) -> None:
    """'Destination by origin' often names the rows first, but not always."""
    for title in table.titles.split("\n"):
        if [side(part) for part in title.split(" by ")] == ["destination", "origin"]:
            reason = f"Its title, {quoted(title)}, suggests that the rows are destinations."
            raise journal.doubt("direction", reason)


def _stated(text: str) -> list[_Clue]:
    """Such as 'origins in rows', or 'To ↓'."""
    clues: list[_Clue] = []
    for part in re.split(r"[\n,;./\\]| and | und | et |(?<=[↓→)])", text):
        is_rows, is_columns = words.ROWS.within(part) or "↓" in part, words.COLUMNS.within(part)
        if is_rows != is_columns and len(part) < 80:
            clues.append((side(part) if is_rows else _OTHER[side(part)], part.strip()))
    return clues


def _margins(rows: list[str], columns: list[str]) -> list[_Clue]:
    """A column of those who left stands beside rows of origins."""
    clues: list[_Clue] = []
    for labels, others in ((columns, rows), (rows, columns)):
        leavers: Side = "origin" if labels is columns else "destination"
        own = [label for label in labels[:3] + labels[-4:] if label not in others]
        clues += [(leavers, x) for x in own if words.LEAVERS.within(x) or x == "Out"]
        clues += [(_OTHER[leavers], x) for x in own if words.COMERS.within(x) or x == "In"]
    return clues if len({found for found, _ in clues}) == 1 else []
