"""Which dimension holds the periods, and what they are called."""

import re

import numpy as np

from socialfield.arrays import Integers
from socialfield.errors import DataError
from socialfield.tables.labels import dates, words
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed, quoted


def period_dimension(
    table: Table, notes: Notes, likely: list[Dimension] | None = None
) -> Dimension | None:
    """The dimension of periods, perhaps only among the `likely`. Totals over them are dropped."""
    free, found = table.free, table.chosen("period", notes)
    if found in table.roles:
        raise DataError(f"{notes.flag('period')} names a column that holds {notes.noun}s.")
    if not notes.given("period"):
        tried = [d for d in free if likely is None or d in likely]
        ranks = {d: rank for d in tried if (rank := _period_rank(table, d))}
        found = max(ranks, key=ranks.__getitem__, default=None)
    table.roles |= {found: "period"} if found else {}
    if among := table.choices(free):
        reason = f"Periods are in {found.described}." if found else "No periods were found."
        notes.offer("period", found.title if found else "none", reason, among | {"none": "None"})
    if found is None:
        return None
    _complete_dates(table, found, free)
    labels = table.labels(found)
    undated = [label for label in labels if dates.start_of(label) is None]
    extra = [label for label in undated if words.TOTAL.within(label)]
    if found.kind == "header" and len(undated) < len(labels):
        extra = undated
    if extra := extra + dates.spanning(labels):
        notes.add(f"Left out among the periods: {', '.join(map(quoted, extra[:6]))}.")
    table.keep(~table.having(found, [*extra, ""] if found.kind == "header" else extra))
    return found


def _complete_dates(table: Table, period: Dimension, free: list[Dimension]) -> None:
    """Spell dates out, and join a column of quarters or months to the years."""
    book, labels = table.book, table.labels(period)
    table.rename(period, {label: dates.full_date(label) for label in ["", *labels]})
    for dimension in free if all(map(dates.is_year, labels)) else []:
        name, parts = dimension.name, table.labels(dimension)
        letter = "Q" if words.QUARTER.whole(name) else "M" if words.MONTH.whole(name) else ""
        if letter and 1 < len(parts) <= 12 and not any(map(words.TOTAL.within, parts)):
            both = np.column_stack([table.dimensions[d] for d in (period, dimension)])
            pairs, index = np.unique(both, axis=0, return_inverse=True)
            texts = [(book.texts[year], book.texts[part]) for year, part in pairs.tolist()]
            joined = [year and f"{year}{letter if x.isdigit() else ' '}{x}" for year, x in texts]
            table.dimensions[period] = np.array([book.id(text.strip()) for text in joined])[index]
            return


def _period_rank(table: Table, dimension: Dimension) -> tuple[int, ...]:
    """The higher, the likelier it holds the periods. Empty if it cannot."""
    labels = [label for label in table.labels(dimension)[:2000] if not words.TOTAL.within(label)]
    named = dimension.kind == "column" and words.PERIOD.within(dimension.name)
    named = named and not words.AGE.within(dimension.name) and len(dimension.name.split()) <= 3
    if words.BIRTH.search(dimension.name) or not labels:
        return ()
    times = [time for label in labels if (time := dates.start_of(label)) is not None]
    dated = len(times) == len(labels) or (
        dimension.kind == "header" and len(set(times)) > max(1, len(labels) / 8)
    )
    if dimension.kind == "caption" and not table.dimensions[dimension].all():
        dated = False
    if not (dated or (named and not times) or (named and words.PERIOD.whole(dimension.name))):
        return ()
    varies = len(set(times) or labels) > 1
    return (varies, dated, named, ["caption", "sheet", "header", "column"].index(dimension.kind))


def note_order(names: list[str], notes: Notes) -> None:
    """The back-test and the forecast rest on the order, so note it unless dates give it."""
    times = set(dates.starts_of(names) or ())
    if len(times) < len(names) > 1 and names != [str(k + 1) for k in range(len(names))]:
        notes.add(f"The periods were taken in this order: {listed(names, 12)}.")


def period_names(table: Table, dimension: Dimension) -> dict[str, str]:
    """For each label its period's name, in the order of time."""
    labels = table.labels(dimension)
    labels = table.book.as_categories(labels, ordered=True) or dates.in_time_order(labels)
    names = {label: re.sub(r"^(\d+)\.0$", r"\1", label) for label in labels}
    for label in labels:
        years = re.findall(r"(?<!\d)\d{4}(?: ?(?:[-/\u2013]|to) ?\d{2,4})?(?!\d)", label)
        plain = len(years) == 1 and dates.start_of(label) == dates.start_of(years[0])
        if plain and not re.search(r"\d[-./]\d+[-./]\d|\d{4}[-QMKT]\d\b", label):
            names[label] = years[0]
    times = [dates.start_of(label) for label in labels]
    same = len(set(times)) == len(labels) and not any(time and time % 1 for time in times)
    variants = all(map(dates.is_year, labels))
    return names if same or variants else {label: label for label in labels}


def period_indices(table: Table, period: Dimension | None) -> tuple[list[str], Integers]:
    if period is None:
        return ["1"], table.indices(None, ())
    names = period_names(table, period)
    at = {name: k for k, name in enumerate(dict.fromkeys(names.values()))}
    return list(at), table.mapped(period, {label: at[name] for label, name in names.items()})
