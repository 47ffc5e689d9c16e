"""A list with a row for each person and wave."""

import re
from itertools import compress

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.errors import DataError
from socialfield.tables.dimensions.selection import combined
from socialfield.tables.labels import dates, waves, words
from socialfield.tables.labels.names import folded, unique
from socialfield.tables.notes import listed, quoted
from socialfield.tables.people.columns import Column
from socialfield.tables.people.design import Design, titles
from socialfield.tables.people.panel import Panel, is_last, waves_as_asked

_DAY = 86_400  # seconds


def long_panel(design: Design) -> Panel:
    """The answers to one question, gathered by person and wave."""
    table, notes, person = design.table, design.notes, design.person
    if person is None:
        raise notes.ask("person", "Which column says who answered?", titles(design.columns))
    reason = f"People are in {person.dimension.described}."
    notes.offer("person", person.dimension.title, reason, titles(design.columns))
    table.roles[person.dimension] = "person"
    table.keep(np.count_nonzero(list(table.dimensions.values()), axis=0) > 1)
    nameless = table.dimensions[person.dimension] == 0
    if nameless.any():
        notes.add(f"Rows that name nobody were left out: {nameless.sum():,}.")
        table.keep(~nameless)
    if not len(table.cells):
        raise DataError("No row has both a person and an answer.")
    wave = _wave_column(design, person)
    if wave and notes.given("waves"):
        table.keep(
            table.having(wave.dimension, waves_as_asked(table.labels(wave.dimension), notes))
        )
    who = _people(design, person, wave)
    labels, when = _waves(design, wave, who)
    table.keep(when >= 0)
    key = (who * len(labels) + when)[when >= 0]
    kept = _settle_repeats(design, key, person, wave)
    answer = _answer_column(design, [person, wave])
    if (size := (who.max() + 1) * len(labels)) > notes.limits.cells:
        raise DataError(f"People x waves make {size:,}; the limit is {notes.limits.cells:,}.")
    answers, rows = np.zeros((2, who.max() + 1, len(labels)), dtype=np.int64)
    answers.flat[key[kept]] = table.dimensions[answer.dimension][kept]
    rows.flat[key[kept]] = np.flatnonzero(kept)
    return Panel(answers, rows, labels, [answer.name])


def _wave_column(design: Design, person: Column) -> Column | None:
    """None if a person's rows are simply taken in their order."""
    notes = design.notes
    others = [column for column in design.columns if column is not person]
    among = {"none": "The order of the rows"}
    if notes.given("period"):
        wave = design.given("period")
    else:
        people = design.distinct_rows([person])
        varying = [c for c in design.waves if design.distinct_rows([person, c]) > people]
        # The wave goes before the day and the hour at which somebody answered it.
        most = max((design.distinct_rows([person, c]) for c in varying), default=0)
        telling = [c for c in varying if design.distinct_rows([person, c]) >= 0.9 * most]
        if not (wave := min(telling, key=lambda column: len(column.labels), default=None)):
            keys = [c for c in others if not (c.is_distinct or design.recur([person, c]))]
            reason = "People have several rows. What tells the earlier from the later?"
            raise notes.ask("period", reason, titles(keys) or among)
    reason = f"Waves are in {wave.dimension.described}." if wave else "Waves are rows in turn."
    notes.offer("period", wave.dimension.title if wave else "none", reason, titles(others) | among)
    design.table.roles |= {wave.dimension: "period"} if wave else {}
    return wave


def _answer_column(design: Design, taken: list[Column | None]) -> Column:
    notes = design.notes
    found = [column for column in design.answers_of_long() if column not in taken]
    found = [column for column in found if not column.is_distinct] or found
    answer = design.given("answer") or (found[0] if len(found) == 1 else None)
    if answer is None or answer in taken:
        if not found:
            raise DataError("It has no column of answers.")
        raise notes.ask("answer", "Which question is to be fitted?", titles(found))
    among = titles([column for column in design.questions if column not in taken])
    reason = f"Answers are in {answer.dimension.described}."
    notes.offer("answer", answer.dimension.title, reason, among)
    notes.add(reason)
    design.table.roles[answer.dimension] = "answer"
    return answer


def _people(design: Design, person: Column, wave: Column | None) -> Integers:
    """A number for each person. A surname or a class tells namesakes apart."""
    table = design.table
    ids = table.dimensions[person.dimension]
    names = unique(map(folded, table.labels(person.dimension)))
    places = {name: k for k, name in enumerate(names)}
    spelt = {label: places[folded(label)] for label in table.labels(person.dimension)}
    parts = [table.mapped(person.dimension, spelt) if len(names) < len(spelt) else ids]
    when = [table.dimensions[wave.dimension]] if wave else []
    for column in design.columns:
        is_name = column.names_people and not column.is_distinct
        if column not in (person, wave) and (is_name or words.CLASS.whole(column.name)):
            finer = [*parts, table.dimensions[column.dimension]]
            exact = not wave or wave.is_timestamp
            if exact or combined(finer + when).max() > combined(parts + when).max():
                parts = finer
                table.roles[column.dimension] = "person"
    return combined(parts)


def _waves(design: Design, wave: Column | None, who: Integers) -> tuple[list[str], Integers]:
    """Their names in the order of time, and each row's wave, or -1 if it was sent again."""
    table, notes = design.table, design.notes
    times, is_timed = np.zeros(len(who)), False
    if wave:
        if not (known := table.having(wave.dimension, wave.labels)).all():
            where = table.mark_bad(int(known.argmin()), wave.dimension)
            raise DataError(f"In {where}, the wave is missing.")
        spellings: dict[str, str] = {}
        names = {x: spellings.setdefault(folded(x), x) for x in table.labels(wave.dimension)}
        is_sparse = len(who) < 0.6 * (who.max() + 1) * len(spellings)
        if not (is_sparse and wave.is_dated and not wave.is_numeric):
            labels = list(spellings.values())
            labels = table.book.as_categories(labels, ordered=True) or waves.in_time_order(labels)
            labels = waves_as_asked(labels, notes) if notes.given("waves") else labels
            told = f"The waves are {listed(labels, 12)}, in this order."
            notes.add(f"{told} To change this: {notes.flag('waves')}.")
            at = {label: k for k, label in enumerate(labels)}
            when = table.mapped(wave.dimension, {x: at[names[x]] for x in names})
            _check_stray_wave(design, wave, labels, when)
            return labels, when
        # Everybody has dates of their own. 3/4/2024 may be in March or in April.
        if starts := dates.starts_of(list(names), exact=True):
            seconds = np.round(366 * np.array(starts)) * _DAY + list(map(_time_of_day, names))
            times = seconds[table.indices(wave.dimension, names)]
            is_timed = not dates.may_be_turned(list(names))
    by = f"by {wave.dimension.described}" if wave and is_timed else "as they come"
    notes.add(f"Each person's rows were taken for their first wave, their second and so on, {by}.")
    order = np.lexsort((times * is_timed, who))
    order = order[~_sent_again(design, who[order], times[order], order)]
    when = np.full_like(who, -1)
    when[order] = np.arange(len(order)) - np.searchsorted(who[order], who[order])
    return [str(k + 1) for k in range(when.max() + 1)], when


def _sent_again(design: Design, who: Integers, times: Floats, rows: Integers) -> Booleans:
    """Of rows by person and time, those that the next follows far too soon for another wave."""
    table, notes = design.table, design.notes
    has_next, gaps = np.diff(who, append=-1) == 0, abs(np.diff(times, append=0))
    usual = np.median(gaps[has_next]) if has_next.any() else 0
    soon: Booleans = has_next & (gaps < min(usual / 5, 2 * _DAY))
    # A short step that most people take is a wave, as before and after a lesson.
    if not 0 < len(set(who[soon])) < len(set(who[has_next])) / 2:
        return np.zeros_like(soon)
    person = next(d for d, role in table.roles.items() if role == "person")
    names = listed(table.book.labels(table.dimensions[person][rows[soon]]), 3)
    taken = "sum" if notes.given("repeats") == "sum" else "last"
    what = "the later row was used" if taken == "last" else "each row was taken for a wave"
    reason = f"{names} answered again much sooner than the others, and {what}."
    notes.decide("repeats", taken, reason, ["last", "sum"])
    return soon & (taken == "last")


def _check_stray_wave(design: Design, wave: Column, labels: list[str], when: Integers) -> None:
    """A slip of the pen would make a wave of its own, and part those around it."""
    sizes, notes = np.bincount(when), design.notes
    is_stray = (sizes <= 2) & (sizes < 0.1 * sizes.max())
    if is_stray.any() and (~is_stray).sum() > 1 and not notes.given("waves"):
        where = design.table.mark_bad(row := int(is_stray[when].argmax()), wave.dimension)
        reason = f"In {where}, hardly anybody else has the wave {quoted(labels[when[row]])}."
        among = [notes.with_item("waves", *compress(labels, ~is_stray))]
        raise notes.ask("waves", reason, among, ", or mend the cell")


def _time_of_day(label: str) -> int:
    """In seconds; 0 if the label has none."""
    if not (found := re.search(r"(\d\d?):(\d\d)(?::(\d\d))?\s?([ap]m)?", label.lower())):
        return 0
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    return 3600 * hour + 60 * int(found[2]) + int(found[3] or 0)


def _settle_repeats(design: Design, key: Integers, person: Column, wave: Column | None) -> Booleans:
    """The rows to keep, if a person has several in one wave."""
    table, notes, last = design.table, design.notes, is_last(key)
    if last.all():
        return last
    who = listed(table.book.labels(table.dimensions[person.dimension][~last]), 3)
    if notes.given("repeats") == "last":
        notes.decide(
            "repeats", "last", f"Of the rows of {who} in one wave, the last was used.", ["last"]
        )
        return last
    for column in design.columns if (~last).mean() > 0.3 else []:  # a row for each question
        ids = table.dimensions[column.dimension]
        if (
            column not in (person, wave)
            and not column.is_distinct
            and is_last(combined([key, ids])).all()
        ):
            title = column.dimension.title
            among = [notes.with_item("select", f"{title}={label}") for label in column.labels[:200]]
            raise notes.ask("select", f"It has several values of {quoted(title)}.", among)
    first, second = np.flatnonzero(key == key[last.argmin()])[:2].tolist()
    rows = f"rows {table.places[first, 1] + 1} and {table.places[second, 1] + 1}"
    reason = f"{who} answered more than once in a wave, as in {rows}."
    raise notes.ask("repeats", reason, ["last"], ", or remove one")
