"""Labels among the regions that are no regions: totals, 'Abroad', and what the user leaves out."""

from itertools import product

import numpy as np

from socialfield.fitting.reading import names, words
from socialfield.fitting.reading.codes import Aliases
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.names import folded
from socialfield.fitting.reading.options import items
from socialfield.fitting.reading.table import Dimension, Table

Naming = dict[str, str]  # for each label, its region's name


def drop_totals(sides: list[Naming], aliases: list[Aliases], journal: Journal) -> None:
    """A name such as 'Total agreement' on both sides stays, to be judged by its numbers."""
    on_both = set(map(folded, sides[0].values())) & set(map(folded, sides[1].values()))
    totals = [
        (found, label)
        for found, other in zip(sides, aliases, strict=True)
        for label, name in found.items()
        if any(map(words.is_summary, (name, *other[label])))
        and (folded(name) not in on_both or any(map(words.is_only_summary, (name, *other[label]))))
    ]
    if totals and drops_totals([label for _, label in totals], "as totals", journal):
        for found, label in totals:
            del found[label]


def drops_totals(labels: list[str], why: str, journal: Journal) -> bool:
    if journal.given("totals") == "keep":
        journal.offer("totals", "keep", "Totals were kept as regions.")
        return False
    journal.decide("totals", "drop", f"Left out {why}: {listed(dict.fromkeys(labels))}.")
    return True


def drop_excluded(sides: list[Naming], aliases: list[Aliases], journal: Journal) -> None:
    unwanted = {folded(name): name for name in items(journal.given("exclude"))}
    if not unwanted:
        return
    met: set[str] = set()
    for found, other in zip(sides, aliases, strict=True):
        for label, name in list(found.items()):
            if hits := unwanted.keys() & map(folded, (label, name, *other[label])):
                met |= hits
                del found[label]
    if unmet := [name for key, name in unwanted.items() if key not in met]:
        reason = f"names {listed(unmet)}, but it has no such region"
        raise journal.error(f"{journal.flag('exclude')} {reason}.")
    journal.decide("exclude", journal.given("exclude"), f"Left out: {listed(unwanted.values())}.")


def outside_matrix(down: list[str], across: list[str], journal: Journal) -> list[str]:
    """The labels that only the rows have, or only the columns."""
    shared = set(down) & set(across)
    rows, columns = _places(down, shared), _places(across, shared)
    if journal.given("unpaired") == "keep":
        journal.decide("unpaired", "keep", "Rows without a column were kept, and the reverse.")
        return []
    for row, column in product(
        *([x for x in each if not words.is_outside(x)] for each in (rows, columns))
    ):
        inner = all(0 < place < len(shared) for place in (rows[row], columns[column]))
        if inner or rows[row] == columns[column]:
            reason = f"The row {quoted(row)} has no column, and the column {quoted(column)} no row."
            or_not = f" if they are one region, or {journal.flag('exclude', f'{row}; {column}')}"
            raise journal.doubt(
                "rename", reason, [journal.added("rename", f"{column}={row}")], or_not
            )
    if rows or columns:
        reason = f"Left out, as only a row or only a column: {listed([*rows, *columns])}."
        journal.decide("unpaired", "drop", reason)
    return [*rows, *columns]


def _places(labels: list[str], shared: set[str]) -> dict[str, int]:
    """For each label that is not shared, how many shared ones come before it."""
    before = np.cumsum([label in shared for label in labels]).tolist()
    return {label: n for label, n in zip(labels, before, strict=True) if label not in shared}


def under_other_heading(
    table: Table, across: Dimension, found: Naming, dropped: list[str], journal: Journal
) -> list[str]:
    """Regions under a heading such as 'Abroad', beside columns that have no row."""
    above = [d for d in table.dimensions if d.kind == "header" and d.place == across.place + 1]
    if not above or journal.given("totals") == "keep":
        return []
    for heading in filter(words.ELSEWHERE.within, table.labels(above[0])):
        labels = table.book.labels(table.dimensions[across][table.having(above[0], [heading])])
        under = [found[label] for label in labels if label in found]
        inside = [name for name in under if name not in dropped]
        if 0 < len(inside) < len(under) / 2:
            reason = f"Left out, since under the heading {quoted(heading)}: {listed(inside)}."
            journal.decide("totals", "drop", reason)
            return inside
    return []


def strangers(ours: list[str], theirs: list[str], aliases: Aliases, journal: Journal) -> list[str]:
    """Of the regions on one side only, those that are no place in the table, such as 'Abroad'."""
    shared, everyone = set(ours) & set(theirs), list(dict.fromkeys(ours + theirs))
    lone = [name for name in everyone if name not in shared]
    vouched = {name for _, name in journal.pairs("rename")}
    for name in [name for name in lone if name not in vouched][:50]:
        if near := names.misspelt([name], [other for other in everyone if other != name]).get(name):
            reason = f"{quoted(name)} is on one side only, and looks like {quoted(near)}."
            among = [journal.added("rename", f"{name}={each}") for each in (near, name)]
            raise journal.doubt("rename", reason, among)
    dropped = [name for name in lone if any(map(words.ELSEWHERE.within, aliases[name]))]
    if dropped and not drops_totals(dropped, "since they are on one side only", journal):
        dropped = []
    hint = f"To leave them out: {journal.flag('exclude')}."
    if vague := [name for name in everyone if name in shared and words.ELSEWHERE.within(name)]:
        journal.note(f"Kept as regions: {listed(vague)}. {hint}")
    if kept := [name for name in lone if name not in dropped]:
        journal.note(f"Only origins or only destinations: {listed(kept)}. {hint}")
    return dropped
