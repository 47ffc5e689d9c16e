"""Long tables, with a column of origins and one of destinations."""

from socialfield.tables.labels import words
from socialfield.tables.labels.names import Aliases, misspelt, unique, without_affix
from socialfield.tables.labels.words import in_order, side
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed, quoted


def direction_of_columns(
    table: Table, one: Dimension, other: Dimension, notes: Notes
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
    raise notes.ask(
        "origin", f"The headers {listed(titles)} do not say which is the origin.", titles
    )


def on_one_side(ours: list[str], theirs: list[str], aliases: Aliases, notes: Notes) -> list[str]:
    """Of the regions on one side only, those that are no place in the table, such as 'Abroad'."""
    shared, everyone = set(ours) & set(theirs), unique(ours + theirs)
    lone = [name for name in everyone if name not in shared]
    vouched = {name for _, name in notes.pairs("rename")}
    for name in [name for name in lone if name not in vouched][:50]:
        if near := misspelt([name], [other for other in everyone if other != name]).get(name):
            reason = f"{quoted(name)} is on one side only, and looks like {quoted(near)}."
            among = [notes.with_item("rename", f"{name}={each}") for each in (near, name)]
            raise notes.ask("rename", reason, among)
    dropped = [name for name in lone if any(map(words.ELSEWHERE.within, aliases[name]))]
    if dropped and not notes.leaves_out(dropped, "since they are on one side only"):
        dropped = []
    hint = f"To leave them out: {notes.flag('exclude')}."
    if vague := [name for name in everyone if name in shared and words.ELSEWHERE.within(name)]:
        notes.add(f"Kept as regions: {listed(vague)}. {hint}")
    if kept := [name for name in lone if name not in dropped]:
        notes.add(f"Only origins or only destinations: {listed(kept)}. {hint}")
    return dropped
