"""Which of two dimensions of regions holds the origins."""

import re

import numpy as np

from socialfield.fitting.reading import words
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.names import without_affix
from socialfield.fitting.reading.table import Dimension, Table
from socialfield.fitting.reading.words import Side

_OTHER: dict[Side, Side] = {"origin": "destination", "destination": "origin"}
_IN_ORDER = re.compile(r"|(?:.*[ _])?i|rows?", re.I)


def of_columns(
    table: Table, one: Dimension, other: Dimension, journal: Journal
) -> tuple[Dimension, Dimension]:
    first, second = (words.side(d.name) or without_affix(table.labels(d))[1] for d in (one, other))
    if first != second:
        return (one, other) if first == "origin" or second == "destination" else (other, one)
    if first is None and other.kind == "column":
        if _IN_ORDER.fullmatch(one.name):
            return one, other
        # As Var1 and Var2, or vote_2016 and vote_2020. But t-1 is before t.
        found = [re.fullmatch(r"([\w .]*?)(\d{1,4})", d.name) for d in (one, other)]
        if found[0] and found[1] and found[0][1] == found[1][1] and found[0][2] != found[1][2]:
            return (one, other) if int(found[0][2]) < int(found[1][2]) else (other, one)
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
        found = {side: text for side, text in clues[::-1] if side}
        if len(found) > 1:
            texts = " and ".join(map(quoted, found.values()))
            raise journal.doubt("direction", f"{texts} disagree on what the rows are.")
        if found:
            rows, text = found.popitem()
            why = f"going by {quoted(text)}"
            break
    journal.decide("direction", f"rows-are-{rows}s", f"Rows were read as {rows}s, {why}.")
    return (down, across) if rows == "origin" else (across, down)


def _clues(table: Table, down: Dimension, across: Dimension) -> list[list[tuple[Side | None, str]]]:
    """What says which side the rows are, from the surest kind of clue to the weakest."""

    def opposite(side: Side | None) -> Side | None:
        return side and _OTHER[side]

    rows, columns = table.labels(down), table.labels(across)
    spanning = [across.name]
    for dimension, ids in table.dimensions.items():
        if dimension.kind == "header" and dimension.place == across.place + 1:
            spanning.append(table.book.texts[np.bincount(ids).argmax()])
    stated: list[tuple[Side | None, str]] = []
    for part in re.split(r"[\n,;.]| and ", table.titles):
        for pattern, is_rows in ((r"\b(rows?|zeilen?|lignes?)\b", True), (r"\bcolumns?\b", False)):
            if re.search(pattern, part, re.I) and len(part) < 60:
                stated.append((words.side(part) if is_rows else opposite(words.side(part)), part))
    margins: list[tuple[Side | None, str]] = []
    for labels, others, leavers in ((columns, rows, "origin"), (rows, columns, "destination")):
        side: Side = "origin" if leavers == "origin" else "destination"
        own = [label for label in labels[:3] + labels[-4:] if label not in others]
        margins += [(side, label) for label in own if words.LEAVERS.within(label) or label == "Out"]
        margins += [
            (_OTHER[side], label) for label in own if words.COMERS.within(label) or label == "In"
        ]
    corners = [d.name for d in table.dimensions if d.kind == "column" and words.side(d.name)]
    corner = down.name if words.first_side(down.name) else "".join(corners[:1])
    return [
        [(without_affix(rows)[1], rows[0]), (opposite(without_affix(columns)[1]), columns[0])],
        [(words.first_side(corner), corner), *stated]
        + [(opposite(words.side(text)), text) for text in spanning if len(text) < 60],
        margins if len({side for side, _ in margins}) == 1 else [],
    ]
