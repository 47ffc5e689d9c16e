"""Cut a table to the rows and the column that the user asked for."""

import re

from socialfield.fitting.reading import words
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.names import folded
from socialfield.fitting.reading.table import Dimension, Table

MOST_CHOICES = 200


def apply_select(table: Table, journal: Journal) -> list[str]:
    """Keep the rows that the user selected, and give their labels."""
    wanted: dict[Dimension, list[str]] = {}
    for name, value in journal.pairs("select"):
        if (dimension := table.find(name)) is None:
            reason = (
                f"names {quoted(name)}, but the columns of labels are {listed(table.choices())}"
            )
            raise journal.error(f"{journal.flag('select')} {reason}.")
        labels = table.labels(dimension)
        among = [f"{dimension.title}={label}" for label in labels[:MOST_CHOICES]]
        if not (found := [label for label in (*labels, "") if folded(label) == folded(value)]):
            raise journal.doubt("select", f"No row has {quoted(value)} as {quoted(name)}.", among)
        wanted.setdefault(dimension, []).extend(found)
        reason = f"Only rows with {quoted(journal.given('select'))} were used."
        journal.offer("select", journal.given("select"), reason, among)
        journal.note(reason)
    for dimension, labels in wanted.items():
        table.keep(table.having(dimension, labels))
    if wanted and not len(table.cells):
        raise journal.error(f"No row meets all of {journal.flag('select')}.")
    return [label for labels in wanted.values() for label in labels]


def apply_count(table: Table, journal: Journal) -> list[str]:
    """Keep the column of numbers that the user named, and give its label."""
    if not (given := journal.given("count")):
        _check_lone_column(table, journal)
        return []
    if given == "rows":
        journal.offer("count", given, "Each row was counted as one move.")
        return []
    headers = [d for d in table.dimensions if d.kind == "header" and d not in table.roles]
    among = [label for d in headers for label in table.labels(d)]
    kept = table.places[:, 2] + 1 == (int(given) if re.fullmatch(r"\d{1,9}", given) else 0)
    for dimension in headers:
        if found := [text for text in table.labels(dimension) if folded(text) == folded(given)]:
            kept, among, given = (
                table.having(dimension, found),
                table.labels(dimension),
                found[0],
            )
            break
    if not kept.any():
        raise journal.doubt("count", f"It has no column of numbers {quoted(given)}.", among)
    table.keep(kept)
    journal.decide("count", given, f"The numbers are those of {quoted(given)}.", among)
    return [given]


def _check_lone_column(table: Table, journal: Journal) -> None:
    """The only numbers may be ages, or rates."""
    lowest = [d for d in table.dimensions if d.kind == "header" and d.place == 0]
    if lowest and lowest[0] not in table.roles and len(names := table.labels(lowest[0])) == 1:
        others = (words.AGE, words.SEX, words.PERIOD, words.GROUP, words.REGION)
        is_rate = words.NOT_A_COUNT.within(names[0]) and not words.COUNT.within(names[0])
        if is_rate or any(kind.whole(names[0]) for kind in others):
            reason = f"Its only numbers, {quoted(names[0])}, do not seem to be counts."
            if journal.prefix or is_rate:
                raise journal.doubt("count", reason, names)
            raise journal.doubt("count", reason, [*names, "rows"], " if each row is one move")
