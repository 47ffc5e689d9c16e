"""Which dimensions hold the origins and the destinations."""

import re
from itertools import combinations

import numpy as np

from socialfield.fitting.reading import direction, periods, words
from socialfield.fitting.reading.cells import NUMBER
from socialfield.fitting.reading.checks import check_regions
from socialfield.fitting.reading.journal import Journal
from socialfield.fitting.reading.names import matched, without_affix
from socialfield.fitting.reading.sides import side
from socialfield.fitting.reading.table import Dimension, Table

_MOST_DIMENSIONS = 60
_MOST_LABELS = 20_000


def region_pair(table: Table, among: list[Dimension] | None = None) -> tuple[Dimension, ...]:
    """The two dimensions that share most names, or none. Headers that name sides rank first."""
    labels = {}
    for dimension in list(table.dimensions)[-_MOST_DIMENSIONS:]:
        found = table.labels(dimension)
        dated = dimension not in (among or []) and all(map(periods.is_year, found))
        # Codes may look like years, under a header such as 'origin' but not 'year_from'.
        dated &= not side(dimension.name) or words.PERIOD.within(dimension.name)
        if found and not dated and len(found) <= _MOST_LABELS:
            labels[dimension] = without_affix(found)[0]
    best: tuple[Dimension, ...] = ()
    highest: tuple[float, ...] = ()
    for one, other in combinations(labels, 2):
        ours, theirs = labels[one], labels[other]
        both_columns = one.kind == other.kind == "column"
        sided = both_columns and {side(one.name), side(other.name)} == {
            "origin",
            "destination",
        }
        if not set(among or []) <= {one, other} or (min(len(ours), len(theirs)) < 2 and not sided):
            continue
        if np.array_equal(table.dimensions[one], table.dimensions[other]) and not sided:
            continue
        shared = len(matched(ours, theirs))
        if sided or shared >= max(2, 0.3 * min(len(ours), len(theirs))):
            named = sum(not re.search(r"\d", label) for label in ours) > len(ours) / 2
            rank = (sided and shared > 0, shared, named, sum(map(len, ours)))
            if rank > highest:
                best, highest = (one, other), rank
    return best


def origin_and_destination(table: Table, journal: Journal) -> tuple[Dimension, Dimension]:
    origin, destination = table.chosen("origin", journal), table.chosen("destination", journal)
    if origin and origin == destination:
        reason = f"Origins and destinations cannot both be {origin.described}."
        journal.offer("origin", origin.title, reason, table.choices())
        others = table.choices(d for d in table.dimensions if d != origin)
        raise journal.doubt("destination", reason, others)
    if not (origin and destination):
        given = [found for found in (origin, destination) if found]
        pair = region_pair(table, given) or _by_position(table, journal)
        if not pair:
            sided = (len(table.labels(d)) for d in table.dimensions if side(d.name))
            check_regions(max(sided, default=0), journal)
            journal.offer("destination", journal.given("destination") or None, "", table.choices())
            raise journal.doubt(
                "destination" if origin else "origin",
                "No two columns, nor the rows and the header, name the same regions. "
                "Is it a table of moves, and not of populations?",
                table.choices(),
                "" if given else f", and {journal.flag('destination')} likewise",
            )
        if given:
            other = pair[pair[0] == given[0]]
            origin, destination = origin or other, destination or other
        else:
            settle = direction.of_matrix if pair[1].kind == "header" else direction.of_columns
            origin, destination = settle(table, pair[0], pair[1], journal)
    if "header" not in (origin.kind, destination.kind):
        reason = f"Moves go from {origin.described} to {destination.described}."
        journal.offer("origin", origin.title, reason, table.choices())
        journal.offer("destination", destination.title, "", table.choices())
        journal.note(f"{reason} To change this: {journal.flag('origin', destination.title)}.")
        if journal.given("direction"):
            unused, instead = journal.flag("direction"), journal.flag("origin")
            journal.note(f"It is no matrix, so {unused} has no effect; use {instead}.")
    table.roles |= {origin: "origin", destination: "destination"}
    return origin, destination


def _by_position(table: Table, journal: Journal) -> tuple[Dimension, ...]:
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
    journal.note("The columns are named unlike the rows, and were taken in the same order.")
    return down, across
