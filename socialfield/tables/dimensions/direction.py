"""Which two dimensions of a table hold the regions, and which of them the origins."""

import re
from collections.abc import Callable
from itertools import combinations, product

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.dimensions.both_ways import count_columns, opposite_columns
from socialfield.tables.files.cells import NUMBER
from socialfield.tables.labels import tenses, waves, words
from socialfield.tables.labels.dates import is_year, years_in
from socialfield.tables.labels.names import matched, without_affix
from socialfield.tables.labels.words import SIDES, Side, first_side, in_order, side
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed, quoted

_MOST_DIMENSIONS = 60
_MOST_LABELS = 20_000
_Clue = tuple[Side | None, str]  # what the rows are, and the text that says so


def region_pair(table: Table, among: list[Dimension] | None = None) -> tuple[Dimension, ...]:
    """The two dimensions that share most names, or none. Headers that name sides rank first."""
    labels = {}
    for dimension in list(table.dimensions)[-_MOST_DIMENSIONS:]:
        found = table.labels(dimension)
        dated = dimension not in (among or []) and all(map(is_year, found))
        # Codes may look like years, under a header such as 'origin' but not 'year_from'.
        dated &= not side(dimension.name) or words.PERIOD.within(dimension.name)
        if found and not dated and len(found) <= _MOST_LABELS:
            labels[dimension] = without_affix(found)[0]
    row_numbers = set(filter(table.numbers_rows, labels))
    best: tuple[Dimension, ...] = ()
    highest: tuple[float, ...] = ()
    for one, other in combinations(labels, 2):
        ours, theirs = labels[one], labels[other]
        sided = one.kind == other.kind == "column" and {side(one.name), side(other.name)} == SIDES
        if not set(among or []) <= {one, other} or (min(len(ours), len(theirs)) < 2 and not sided):
            continue
        if np.array_equal(table.dimensions[one], table.dimensions[other]) and not sided:
            continue
        if one.kind == other.kind and not sided and {one, other} & row_numbers - {*(among or [])}:
            continue
        shared = len(matched(ours, theirs))
        # Three regions, with each pair once, have one name in both columns.
        least = 1 if one.kind == other.kind and len(ours) == len(theirs) == 2 else 2
        if sided or shared >= max(least, 0.3 * min(len(ours), len(theirs))):
            named = sum(not re.search(r"\d", label) for label in ours) > len(ours) / 2
            rank = (sided and shared > 0, shared, named, sum(map(len, ours)))
            if rank > highest:
                best, highest = (one, other), rank
    return best


def origin_and_destination(table: Table, notes: Notes) -> tuple[Dimension, Dimension]:
    origin, destination = table.chosen("origin", notes), table.chosen("destination", notes)
    if origin and origin == destination:
        reason = f"Origins and destinations cannot both be {origin.described}."
        notes.offer("origin", origin.title, reason, table.choices())
        others = table.choices(d for d in table.dimensions if d != origin)
        raise notes.ask("destination", reason, others)
    if not (origin and destination):
        given = [found for found in (origin, destination) if found]
        pair = region_pair(table, given) or _pair_by_position(table, notes)
        if not pair:
            sided = (len(table.labels(d)) for d in table.dimensions if side(d.name))
            notes.check_regions(max(sided, default=0))
            raise DataError(
                "No two columns, nor the rows and the header, name the same regions or answers. "
                "Is it a table of moves, and not of populations? If two names mean the same, "
                f"say so with {notes.flag('rename')}, {notes.flag('origin')} and "
                f"{notes.flag('destination')}."
            )
        if given:
            other = pair[pair[0] == given[0]]
            origin, destination = origin or other, destination or other
        elif pair[1].kind == "header":
            rows, why = _side_of_rows(table, pair[0], pair[1], notes)
            notes.decide("direction", f"rows-are-{rows}s", f"Rows were read as {rows}s, {why}.")
            origin, destination = pair if rows == "origin" else pair[::-1]
        else:
            origin, destination = _direction_of_columns(table, pair[0], pair[1], notes)
    if "header" not in (origin.kind, destination.kind):
        reason = f"Moves go from {origin.described} to {destination.described}."
        notes.offer("origin", origin.title, reason, table.choices())
        notes.offer("destination", destination.title, "", table.choices())
        notes.add(f"{reason} To change this: {notes.flag('origin', destination.title)}.")
        if notes.given("direction"):
            unused, instead = notes.flag("direction"), notes.flag("origin")
            notes.add(f"It is no matrix, so {unused} has no effect; use {instead}.")
    table.roles |= {origin: "origin", destination: "destination"}
    return origin, destination


def _direction_of_columns(
    table: Table, one: Dimension, other: Dimension, notes: Notes
) -> tuple[Dimension, Dimension]:
    named = zip(waves.sides(one.name, other.name), (one, other), strict=True)
    first, second = (found or without_affix(table.labels(d))[1] for found, d in named)
    if first != second:
        return (one, other) if first == "origin" or second == "destination" else (other, one)
    if first is None and other.kind == "column":
        if not one.name or in_order(one.name, other.name):
            return one, other
        if in_order(other.name, one.name):
            return other, one
        if not re.search(r"\d", one.name) and (turn := waves.in_turn([one.name, other.name])):
            return (other, one) if turn[0] else (one, other)
        if opposite_columns(count_columns(table, (one, other)), (one, other)):
            return one, other
    titles = [one.title, other.title]
    raise notes.ask(
        "origin", f"The headers {listed(titles)} do not say which is the origin.", titles
    )


_OTHER: dict[Side | None, Side] = {"origin": "destination", "destination": "origin"}


def _side_of_rows(
    table: Table, down: Dimension, across: Dimension, notes: Notes
) -> tuple[Side, str]:
    if given := notes.given("direction"):
        return "destination" if given.endswith("destinations") else "origin", "as you asked"
    for clues in _clues(table, down, across):
        found = {rows: text for rows, text in clues[::-1] if rows}
        if len(found) > 1:
            texts = " and ".join(map(quoted, found.values()))
            raise notes.ask("direction", f"{texts} disagree on what the rows are.")
        for rows, text in found.items():
            return rows, f"going by {quoted(text)}"
    # 'Destination by origin' often names the rows first, but not always.
    for title in table.titles.split("\n"):
        if [side(part) for part in title.split(" by ")] == ["destination", "origin"]:
            reason = f"Its title, {quoted(title)}, suggests that the rows are destinations."
            raise notes.ask("direction", reason)
    return "origin", "as is usual; the table does not say"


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
        _earlier([down.name, *beside], above, _in_order_of_tense),
        [(first_side(corner), corner), *((_OTHER.get(side(x)), x) for x in above if len(x) < 60)],
        _earlier([down.name, *beside], above),
        _earlier(_only_year(table, down), _only_year(table, across)),
        _margins(rows, columns),
    ]


def _in_order_of_tense(one: str, other: str) -> bool:
    days = tenses.days_from_now([one, other]) or [0, 0]
    return days[0] < days[1]


def _earlier(
    beside: list[str], above: list[str], precedes: Callable[[str, str], bool] = in_order
) -> list[_Clue]:
    """Such as 'Vote in 2021' beside the rows and 'Vote in 2017' above, or a corner 't+1 / t'."""
    corners = [parts for text in beside if len(parts := re.split(r" ?[\\/] ?", text)) == 2]
    clues: list[_Clue] = []
    for rows, columns in [*product(beside, above), *corners]:
        if rows and columns and precedes(rows, columns) != precedes(columns, rows):
            clues.append(("origin" if precedes(rows, columns) else "destination", rows))
    return clues


def _only_year(table: Table, dimension: Dimension) -> list[str]:
    """The year in all its labels. A header's dates have become a dimension beside it."""
    parts = (d for d in table.dimensions if (d.kind, d.place) == (dimension.kind, dimension.place))
    years = {year for d in parts for label in table.labels(d) for year in years_in(label)}
    return list(years) if len(years) == 1 else []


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


def _pair_by_position(table: Table, notes: Notes) -> tuple[Dimension, ...]:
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
