"""A list with a row a person, and a column for each wave."""

from itertools import pairwise

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.dimensions.periods import period_dimension
from socialfield.tables.dimensions.selection import combined
from socialfield.tables.labels import dates, waves, words
from socialfield.tables.layouts.table import Table
from socialfield.tables.notes import listed
from socialfield.tables.people.columns import Column
from socialfield.tables.people.design import Design, Series, titles
from socialfield.tables.people.panel import Panel, is_last, waves_as_asked


def wide_panel(design: Design) -> Panel:
    """The answers to the one question that was asked more than once."""
    table, notes = design.table, design.notes
    series = _series(design)
    first, *_, last = (column.dimension for column in series)
    table.roles |= {column.dimension: "answer" for column in series}
    table.roles |= {first: "origin", last: "destination"}
    if len(series) == 2:
        reason = f"Moves go from {first.described} to {last.described}."
        among = titles(design.questions)
        notes.offer("origin", first.title, reason, among)
        notes.offer("destination", last.title, "", among)
        notes.add(f"{reason} To change this: {notes.flag('origin', last.title)}.")
        _wide_periods(design)
    else:
        notes.add(
            f"The waves are the columns {listed((c.name for c in series), 12)}, in this order. "
            f"To change this: {notes.flag('waves')}."
        )
    _check_pasted(table, series)
    if named := [column for column in design.columns if column.names_people]:
        table.roles |= {column.dimension: "person" for column in named}
        _check_side_by_side(design, named)
        _note_namesakes(design, named)
    answers = np.column_stack([table.dimensions[column.dimension] for column in series])
    rows = np.broadcast_to(np.arange(len(answers))[:, None], answers.shape)
    names = [column.name for column in series]
    years = [year for name in names for year in dates.years_in(name)]
    labels = years if len(set(years)) == len(years) == len(names) else names
    return Panel(answers, rows, labels if len(series) > 2 else [], names)


def _series(design: Design) -> Series:
    """The columns of one question, in the order of time. It asks if they are not plain."""
    notes, found = design.notes, design.series
    if notes.given("waves"):
        columns = {column.dimension.title: column for column in design.questions}
        return [columns[title] for title in waves_as_asked(list(columns), notes)]
    origin, destination = design.given("origin"), design.given("destination")
    if origin and destination and origin is not destination:
        return [origin, destination]
    if given := origin or destination:
        own = [series for series in found if given in series]
        if len(own) == 1 and own[0][0] is origin and not destination:
            return own[0]
        others = [column for series in own for column in series if column is not given]
        others = others or [b if a is given else a for a, b in design.alike if given in (a, b)]
        if len(others) == 1 and origin is not destination:
            return [given, others[0]] if origin else [others[0], given]
        among = titles(others or [column for column in design.questions if column is not given])
        option, when = ("destination", "later") if origin else ("origin", "earlier")
        side = "origin" if origin else "destination"
        notes.offer(side, given.dimension.title, "", titles(design.questions))
        raise notes.ask(option, f"Which column has the {when} answers?", among)
    if len(found) == 1:
        return found[0]
    if found:
        among = titles([series[0] for series in found])
        raise notes.ask("origin", "It has several questions. Where are the earlier answers?", among)
    if len(design.alike) == 1:
        one, other = design.alike[0]
        first, second = waves.sides(one.name, other.name)
        if not one.name or first == "origin" != second or second == "destination" != first:
            return [one, other]
        if first != second:
            return [other, one]
    alike = list(dict.fromkeys(column for pair in design.alike for column in pair))
    if not alike:
        raise DataError("No two of its columns have the same answers, as before and after would.")
    reason = "Its headers do not say which columns are one question, asked twice."
    raise notes.ask("origin", f"{reason} Where are the earlier answers?", titles(alike))


def _wide_periods(design: Design) -> None:
    """A column of years or waves gives periods. The days on which people answered do not."""
    table, rows = design.table, len(design.table.cells)
    in_school = any(column.names_people for column in design.columns)  # where periods are classes
    among = [
        c.dimension
        for c in design.columns
        if (c.is_dated and c.is_wave and (c.is_numeric or rows > 20 * len(c.labels)))
        or (c.is_wave and words.SURVEY_PERIOD.whole(c.name) and not in_school)
    ]
    if period := period_dimension(table, design.notes, among):
        if not (ids := table.dimensions[period]).all():
            where = table.mark_bad(int(ids.argmin()), period)
            raise design.notes.ask("period", f"In {where}, the period is missing.", ["none"])
        design.notes.add(
            f"Periods are in {period.described}. "
            f"To add them up: {design.notes.flag('period', 'none')}."
        )


def _check_pasted(table: Table, series: Series) -> None:
    """A header further down, with the columns in another order."""
    first = series[0]
    names = [column.name for column in series[1:] if column.name and not column.name.isdigit()]
    if (found := np.flatnonzero(table.having(first.dimension, names))).size:
        where = table.mark_bad(int(found[0]), first.dimension)
        raise DataError(f"In {where} stands another header. Give all parts the same columns.")


def _check_side_by_side(design: Design, named: list[Column]) -> None:
    """Two lists beside one another, each with the names in an order of its own."""
    table = design.table
    for one, other in pairwise(named):
        if waves.unnumbered(one.name) == waves.unnumbered(other.name) and one.shares_answers(other):
            ours, theirs = table.dimensions[one.dimension], table.dimensions[other.dimension]
            if (differ := (ours != theirs) & (ours > 0) & (theirs > 0)).any():
                raise DataError(
                    f"In {table.mark_bad(int(differ.argmax()), other.dimension)}, the row names a "
                    "second person. Sort both lists alike, so that each row is one person."
                )


def _note_namesakes(design: Design, named: list[Column]) -> None:
    """Two rows may be two people of one name, or one who sent a form twice."""
    table, notes = design.table, design.notes
    apart = [c.dimension for c in design.columns if c in named or words.CLASS.whole(c.name)]
    apart += [d for d in table.dimensions if d.kind == "sheet" or table.roles.get(d) == "period"]
    ids = np.max([table.dimensions[column.dimension] for column in named], axis=0)
    earlier = ~is_last(combined([table.dimensions[d] for d in apart])) & (ids > 0)
    if not earlier.any():
        return
    who = listed(table.book.labels(table.dimensions[named[0].dimension][earlier]), 3)
    if notes.given("repeats") == "last":
        notes.decide("repeats", "last", f"Only the last row of {who} was used.", ["last", "sum"])
        table.keep(~earlier)
    else:
        reason = f"Several rows name {who}, and each was counted."
        notes.decide("repeats", "sum", reason, ["sum", "last"])
