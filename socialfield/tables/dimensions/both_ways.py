"""Tables with a row for each pair of regions, and a column of counts for each direction."""

import re

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.labels import words
from socialfield.tables.labels.names import folded
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, quoted

Pair = tuple[Dimension, Dimension]


def count_columns(table: Table, pair: Pair) -> list[str]:
    """The headers of the numbers, if there are several and no pair is listed in both orders."""
    headers = table.headers(0)
    if len(headers) != 1 or headers[0] in pair or len(labels := table.labels(headers[0])) < 2:
        return []
    one, other = (table.dimensions[side] for side in pair)
    size = len(table.book.texts)
    return [] if np.isin(one * size + other, (other * size + one)[one != other]).any() else labels


def both_ways(table: Table, pair: Pair, notes: Notes) -> bool:
    """Turn the counts of the way back into rows of their own. The way out starts at `pair[0]`."""
    labels, given = count_columns(table, pair), notes.given("reverse")
    if given:
        back = [label for label in labels if folded(label) == folded(given)]
        if not labels:
            raise DataError(f"{notes.flag('reverse')} needs a row a pair, with two counts in it.")
        if not back:
            raise notes.ask("reverse", f"It has no column of numbers {quoted(given)}.", labels)
        out = [
            x for x in labels if x != back[0] and folded(notes.given("count")) in ("", folded(x))
        ]
        if len(out) != 1:
            among = [label for label in labels if label != back[0]]
            raise notes.ask("count", "Which column counts the way out?", among)
        found: tuple[str, ...] = out[0], back[0]
    elif notes.given("count") or not (found := opposite_columns(labels, pair)):
        return False
    header, ids = table.headers(0)[0], table.dimensions
    is_back = table.having(header, [found[1]])
    one, other = (ids[side] for side in pair)
    ids[pair[0]], ids[pair[1]] = np.where(is_back, other, one), np.where(is_back, one, other)
    ids[header] = np.where(is_back, table.book.id(found[0]), ids[header])
    table.keep(table.having(header, [found[0]]) & ~(is_back & (one == other)))
    reason = (
        f"{quoted(found[0])} counts moves from {pair[0].described} to {pair[1].described}, and "
        f"{quoted(found[1])} those back."
    )
    notes.decide("reverse", found[1], reason, labels)
    return True


def opposite_columns(labels: list[str], pair: Pair) -> tuple[str, ...]:
    """The headers of the way out from `pair[0]` and of the way back, if their words tell."""
    ours, theirs = (set(_tokens(side.name)) for side in pair)
    ours, theirs = ours - theirs, theirs - ours
    out, back = list[str](), list[str]()
    for label in labels:
        tokens = _tokens(label)
        named = [token in ours for token in tokens if token in ours | theirs]
        if words.RATES.within(label) or words.BALANCE.within(label) or "gross" in tokens:
            continue
        if named in ([True, False], [False, True]):
            is_turned = words.side(" ".join(tokens[1:-1])) == "origin"  # as in 'to A from B'
            (out if named[0] != is_turned else back).append(label)
        elif words.WAY_BACK.within(label):
            back.append(label)
        elif words.WAY_OUT.within(label):
            out.append(label)
    return (out[0], back[0]) if len(out) == len(back) == 1 else ()


def _tokens(header: str) -> list[str]:
    """'place1' gives 'place' and '1', and 'AB' its two letters."""
    found = re.findall(r"[^\W\d]+|\d", words.spaced(header))
    return [x for word in found for x in (word if word in ("ab", "ba", "ij", "ji") else [word])]
