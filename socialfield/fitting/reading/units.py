"""Whether a table's numbers are people, thousands of them, or rates."""

from socialfield.arrays import Floats
from socialfield.fitting.reading import words
from socialfield.fitting.reading.journal import Journal, quoted
from socialfield.fitting.reading.table import Table


def _headings(table: Table) -> list[str]:
    """The titles, the corner, and any label that all numbers share; no other column's header."""
    index, layout = next(iter(table.layouts.items()))
    ids, top = table.book.sheets[index].ids, layout.blocks[0]
    shared = (table.labels(d) for d in table.dimensions if d not in table.roles)
    return [
        *table.book.labels(ids[top.captions[:60]]),
        *table.book.labels(ids[top.header][:, layout.columns.labels]),
        *table.book.labels(ids[top.header[:-1]]),
        *(labels[0] for labels in shared if len(labels) == 1),
    ]


def unit_of(table: Table, numbers: Floats, journal: Journal) -> int:
    """The people that a 1 stands for. It asks if the table speaks of thousands, or of rates."""
    if given := journal.given("unit"):
        journal.decide("unit", given, f"Its numbers were multiplied by {given}.")
        return int(given)
    for text in _headings(table):
        if words.RATES.within(text) and (numbers % 1 > 0).any():
            reason = f"It speaks of rates or shares, in {quoted(text)}, but a fit needs counts."
            raise journal.doubt("unit", reason, ["1"], " to take its numbers as counts")
        if words.THOUSANDS.within(text):
            raise journal.doubt("unit", f"It speaks of thousands, in {quoted(text)}.")
    return 1
