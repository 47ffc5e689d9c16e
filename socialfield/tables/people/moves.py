"""From a list of people to an array of moves: each person's answer, against their next one."""

import re
from dataclasses import replace
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.errors import DataError
from socialfield.tables.counts import EVERYONE
from socialfield.tables.dimensions.periods import note_order, period_dimension, period_indices
from socialfield.tables.dimensions.regions import regions_of
from socialfield.tables.dimensions.scale import decide_noun
from socialfield.tables.dimensions.selection import apply_select, combined
from socialfield.tables.dimensions.values import Values
from socialfield.tables.labels import dates, waves, words
from socialfield.tables.labels.names import folded, unique
from socialfield.tables.labels.scales import plain_order
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.moves import Flows
from socialfield.tables.notes import Notes, listed, quoted
from socialfield.tables.options import items
from socialfield.tables.people.columns import Column, gaps_among, whole_number
from socialfield.tables.people.design import Design, Series, count_choices, titles

_ORIGIN, _DESTINATION = Dimension("column", 0, "origin"), Dimension("column", 1, "destination")
_PERIOD = Dimension("column", 2, "period")
_MOST_GROUPS = 12


class Panel(NamedTuple):
    """Each person's answers, as indices into `Book.texts`, and the rows that hold them."""

    answers: Integers  # [person, wave]; 0 is no answer
    rows: Integers  # [person, wave]
    waves: list[str]  # none for a single pair of columns
    headers: list[str]


def flows_of_people(design: Design, notes: Notes) -> Flows:
    """Leave out those who did not answer twice in a row, and count the rest."""
    table = design.table
    table.note_skipped(notes)
    selected = apply_select(table, notes)
    panel = _long(design) if design.is_long else _wide(design)
    answers = _without_gaps(table, panel.answers, notes)
    complete = (answers[:, :-1] > 0) & (answers[:, 1:] > 0)
    if not complete.any():
        raise DataError("Nobody in it answered twice in a row.")
    people, steps = np.nonzero(complete)
    rows = panel.rows[people, steps]
    is_survey = not all(map(words.side, panel.headers)) or waves.stage(panel.headers[0]) is not None
    decide_noun(panel.headers, table.book.labels(answers), notes, is_survey)
    period = next((d for d, role in table.roles.items() if role == "period"), None)
    times = table.dimensions[period][rows] if period else 0 * rows
    if panel.waves:
        times = np.array([table.book.id(name) for name in panel.waves])[steps]
    ends = {_ORIGIN: answers[people, steps], _DESTINATION: answers[people, steps + 1]}
    # A cell of this table is one step of one person, and holds that step's index.
    moved = replace(table, dimensions=ends | {_PERIOD: times}, roles={_PERIOD: "period"})
    moved.cells, moved.places = np.arange(len(rows)), table.places[rows]
    aliases = regions_of(moved, _ORIGIN, _DESTINATION, notes, of_people=True)
    regions = plain_order(list(aliases)) or list(aliases)
    _check_codes(regions, moved, notes)
    _note_rare(moved, notes)
    people, rows = people[moved.cells], rows[moved.cells]
    origins, destinations = (moved.indices(side, regions) for side in ends)
    if not (origins != destinations).any():
        raise DataError(f"Nobody in it changes their {notes.noun}, so there is nothing to fit.")
    if panel.waves:
        periods = [name for name in panel.waves if name in moved.labels(_PERIOD)]
        of_period = moved.indices(_PERIOD, periods)
    else:
        periods, of_period = period_indices(moved, _PERIOD if period else None)
        note_order(periods, notes)
    groups, of_row = _groups(design, rows)
    notes.check_size(len(groups), len(periods), len(regions))
    shape = (len(groups), len(periods), len(regions), len(regions))
    flat = np.ravel_multi_index((of_row, of_period, origins, destinations), shape)
    moves = np.bincount(flat, _weights(design, rows), np.prod(shape)).astype(float).reshape(shape)
    named = [table.dimensions[d][rows] for d, role in table.roles.items() if role == "person"]
    is_stacked = named and period and not design.is_long  # the same people in several periods
    _note_people(
        design, complete, count := len(np.unique(combined(named) if is_stacked else people))
    )
    used = np.zeros(len(table.cells), dtype=bool)
    used[panel.rows[people][answers[people] > 0]] = True
    table.keep(used)
    dated = len(periods) > 1 or dates.starts_of(periods) is not None
    return Flows(groups, periods, regions, moves, aliases, selected, dated, people=count)


def _wide(design: Design) -> Panel:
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
        return [columns[title] for title in _as_asked(list(columns), notes)]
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
        first, second = (words.side(column.name) for column in (one, other))
        if not one.name or first == "origin" != second or second == "destination" != first:
            return [one, other]
        if first != second:
            return [other, one]
    alike = list(dict.fromkeys(column for pair in design.alike for column in pair))
    if not alike:
        raise DataError("No two of its columns have the same answers, as before and after would.")
    reason = "Its headers do not say which columns are one question, asked twice."
    raise notes.ask("origin", f"{reason} Where are the earlier answers?", titles(alike))


def _as_asked(labels: list[str], notes: Notes) -> list[str]:
    """The waves that the user listed."""
    known = {folded(label): label for label in labels}
    found = unique(known.get(folded(name), "") for name in items(notes.given("waves")))
    if len(found) < 2 or not all(found):
        raise DataError(f"{notes.flag('waves')} must list two or more of {listed(labels, 12)}.")
    return found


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
    earlier = ~_is_last(combined([table.dimensions[d] for d in apart])) & (ids > 0)
    if not earlier.any():
        return
    who = listed(table.book.labels(table.dimensions[named[0].dimension][earlier]), 3)
    if notes.given("repeats") == "last":
        notes.decide("repeats", "last", f"Only the last row of {who} was used.", ["last", "sum"])
        table.keep(~earlier)
    else:
        reason = f"Several rows name {who}, and each was counted."
        notes.decide("repeats", "sum", reason, ["sum", "last"])


def _is_last(key: Integers) -> Booleans:
    last = np.zeros(len(key), dtype=bool)
    last[len(key) - 1 - np.unique(key[::-1], return_index=True)[1]] = True
    return last


def _long(design: Design) -> Panel:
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
    wave = _wave_column(design, person)
    if wave and notes.given("waves"):
        table.keep(table.having(wave.dimension, _as_asked(table.labels(wave.dimension), notes)))
    who = _people(design, person, wave)
    labels, when = _waves(design, wave, who)
    key = who * len(labels) + when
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
    """Their names in the order of time, and each row's wave."""
    table, notes = design.table, design.notes
    times = np.zeros(len(who))
    if wave:
        if not (known := table.having(wave.dimension, wave.labels)).all():
            where = table.mark_bad(int(known.argmin()), wave.dimension)
            raise DataError(f"In {where}, the wave is missing.")
        spellings: dict[str, str] = {}
        names = {x: spellings.setdefault(folded(x), x) for x in table.labels(wave.dimension)}
        is_sparse = len(who) < 0.6 * (who.max() + 1) * len(spellings)
        if not (is_sparse and wave.is_dated and not wave.is_numeric):
            labels = waves.in_time_order(list(spellings.values()))
            labels = _as_asked(labels, notes) if notes.given("waves") else labels
            order = f"The waves are {listed(labels, 12)}, in this order."
            notes.add(f"{order} To change this: {notes.flag('waves')}.")
            at = {label: k for k, label in enumerate(labels)}
            when = table.mapped(wave.dimension, {x: at[names[x]] for x in names})
            _check_stray_wave(design, wave, labels, when)
            return labels, when
        # Everybody has dates of their own. 3/4/2024 may be in March or in April.
        if not dates.may_be_turned(list(names)) and (starts := dates.starts_of(list(names))):
            clocks = [_time_of_day(label) for label in names]
            ranks = np.argsort(np.lexsort((clocks, starts))).tolist()
            times = table.mapped(wave.dimension, dict(zip(names, ranks, strict=True))).astype(float)
    by = f"by {wave.dimension.described}" if wave and times.any() else "as they come"
    notes.add(f"Each person's rows were taken for their first wave, their second and so on, {by}.")
    order = np.lexsort((times, who))
    when = np.empty_like(who)
    when[order] = np.arange(len(who)) - np.searchsorted(who[order], who[order])
    return [str(k + 1) for k in range(when.max() + 1)], when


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
    table, notes, last = design.table, design.notes, _is_last(key)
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
            and _is_last(combined([key, ids])).all()
        ):
            title = column.dimension.title
            among = [notes.with_item("select", f"{title}={label}") for label in column.labels[:200]]
            raise notes.ask("select", f"It has several values of {quoted(title)}.", among)
    first, second = np.flatnonzero(key == key[last.argmin()])[:2].tolist()
    rows = f"rows {table.places[first, 1] + 1} and {table.places[second, 1] + 1}"
    reason = f"{who} answered more than once in a wave, as in {rows}."
    raise notes.ask("repeats", reason, ["last"], ", or remove one")


def _without_gaps(table: Table, answers: Integers, notes: Notes) -> Integers:
    """With 0 for 'NA' and the like, and with '3' for '3.0'."""
    book, labels = table.book, table.book.labels(answers)
    notes.check_regions(len(labels), slack=notes.limits.regions + 20)
    codes = set(map(folded, items(notes.given("missing"))))
    vouched = {old for old, _ in notes.pairs("rename")}
    marks = [label for label in gaps_among(labels) if label not in vouched]
    if marks:
        keep = notes.flag("rename", notes.with_item("rename", f"{marks[0]}={marks[0]}"))
        notes.add(f"{listed(marks)} was read as no answer. To keep it as one: {keep}.")
    if codes:
        notes.decide("missing", notes.given("missing"), f"Read as no answer: {listed(codes)}.")
    # Of several spellings, the commonest.
    times, by_id = np.bincount(answers.ravel()), np.zeros(len(book.texts), dtype=np.int64)
    spellings: dict[str, str] = {}
    for label in sorted(labels, key=lambda label: -times[book.id(label)]):
        name = whole_number(label)
        if label not in marks and not {folded(label), name} & codes:
            by_id[book.id(label)] = book.id(spellings.setdefault(folded(name), name))
    return by_id[answers]


def _groups(design: Design, rows: Integers) -> tuple[list[str], Integers]:
    """The groups, and the group of each of these rows. All other columns are added up."""
    table, notes = design.table, design.notes
    free = [c for c in design.columns if c.dimension not in table.roles and not c.is_id]
    usual = (c for c in free if c.is_group and 1 < len(c.labels) <= _MOST_GROUPS)
    group = design.given("group") if notes.given("group") else next(usual, None)
    if among := titles([column for column in free if 1 < len(column.labels) <= 50]):
        reason = f"Groups are in {group.dimension.described}." if group else "No groups are kept."
        notes.offer(
            "group", group.dimension.title if group else "none", reason, among | {"none": "None"}
        )
    if group is None:
        return [EVERYONE], 0 * rows
    table.roles.setdefault(group.dimension, "group")
    ids, index = np.unique(table.dimensions[group.dimension][rows], return_inverse=True)
    spellings: dict[str, str] = {}
    texts = [table.book.texts[i] or "Not stated" for i in ids]
    names = [spellings.setdefault(folded(text), text) for text in texts]
    at = {name: k for k, name in enumerate(spellings.values())}
    return list(at), np.array([at[name] for name in names])[index]


def _weights(design: Design, rows: Integers) -> Floats | None:
    table, notes = design.table, design.notes
    free = [c for c in design.columns if c.dimension not in table.roles and not c.is_id]
    among = count_choices(c for c in free if c.is_numeric and not c.is_trait)
    if notes.given("count") in ("", "rows"):
        notes.offer("count", "rows", "Each person was counted once.", among)
        if weight := next((column for column in free if column.is_weight), None):
            switch = notes.flag("count", weight.dimension.title)
            notes.add(
                f"The weights in {weight.dimension.described} were not used. To use them: {switch}."
            )
        return None
    if (found := table.find(notes.given("count"))) is None or found.title not in among:
        raise notes.ask(
            "count", f"It has no column of weights {quoted(notes.given('count'))}.", among
        )
    notes.decide("count", found.title, f"People were weighted by {found.described}.", among)
    weighted = replace(table, cells=table.dimensions[found][rows], places=table.places[rows])
    weighted.places[:, 2] = found.place
    weights = Values(weighted, notes).checked(np.ones(len(rows), dtype=bool))
    if lacking := int(np.isnan(weights).sum()):
        notes.add(f"Rows without a weight count as nobody: {lacking:,}.")
    return np.nan_to_num(weights)


def _note_people(design: Design, complete: Booleans, count: int) -> None:
    notes, noun = design.notes, design.notes.noun
    shape = "a row a person and wave" if design.is_long else "a row a person"
    notes.add(f"It was read as a list with {shape}: {count:,} people.")
    if out := int((~complete.any(axis=1)).sum()):
        who = "1 person was" if out == 1 else f"{out:,} people were"
        notes.add(f"{who} left out, for lack of an earlier or a later {noun}.")
    if partly := int((complete.any(axis=1) & ~complete.all(axis=1)).sum()):
        who = (
            "1 person lacks a wave, and counts"
            if partly == 1
            else f"{partly:,} people lack a wave, and count"
        )
        notes.add(f"{who} only between the waves that they answered.")


def _note_rare(moved: Table, notes: Notes) -> None:
    """Among many people, a worded answer that only one gave may be a slip."""
    given = np.concatenate([moved.dimensions[side] for side in (_ORIGIN, _DESTINATION)])
    labels, times = moved.book.labels(given), np.bincount(given)
    once = [label for label in labels if times[moved.book.id(label)] == 1]
    if once and len(given) > 10 * len(labels) and not plain_order(labels):
        notes.add(
            f"Given only once: {listed(once)}. If that is a slip, use {notes.flag('rename')} or "
            f"{notes.flag('missing')}."
        )


def _check_codes(regions: list[str], moved: Table, notes: Notes) -> None:
    vouched = {old for old, _ in notes.pairs("rename")}
    numbers = [name for name in regions if re.fullmatch(r"-?[\d.,]+", name)]
    is_worded = moved.having(_ORIGIN, numbers).mean() < 0.1 and not plain_order(regions)
    codes = [
        code for code in (numbers if is_worded else _codes_among(regions)) if code not in vouched
    ]
    if codes and notes.noun == "answer":
        same = notes.with_item("rename", *(f"{code}={code}" for code in codes))
        among = [notes.with_item("missing", *codes)]
        or_else = f" if that is a code or a slip, or else {notes.flag('rename', same)}"
        raise notes.ask(
            "missing", f"Off the scale of the other answers: {listed(codes)}.", among, or_else
        )


def _codes_among(labels: list[str]) -> list[str]:
    """Such as 99, -9 or 'ill' beside a scale from 1 to 5."""
    numbers = sorted(int(label) for label in labels if re.fullmatch(r"-?\d{1,9}", label))
    runs = np.split(numbers, [k + 1 for k, (a, b) in enumerate(pairwise(numbers)) if b - a > 3])
    scale = max(runs, key=len).tolist()
    if len(scale) < max(3, 0.6 * len(labels)) or not -5 <= scale[0] < scale[-1] <= 11:
        return []
    is_on_scale = re.compile(rf"(?:{'|'.join(map(str, scale))})(?:[.,]\d+)?")
    return [label for label in labels if not is_on_scale.fullmatch(label)]
