"""From a list of people to an array of moves: each person's answer, against their next one."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.errors import DataError
from socialfield.tables.counts import EVERYONE
from socialfield.tables.dimensions.periods import note_order, period_indices
from socialfield.tables.dimensions.regions import regions_of
from socialfield.tables.dimensions.scale import decide_noun
from socialfield.tables.dimensions.selection import apply_select, combined
from socialfield.tables.dimensions.values import Values
from socialfield.tables.labels import dates, waves, words
from socialfield.tables.labels.names import folded
from socialfield.tables.labels.scales import plain_order
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.moves import Flows
from socialfield.tables.notes import Notes, listed, quoted
from socialfield.tables.options import items
from socialfield.tables.people.columns import gaps_among, whole_number
from socialfield.tables.people.design import Design, count_choices, titles
from socialfield.tables.people.long import long_panel
from socialfield.tables.people.wide import wide_panel

_ORIGIN, _DESTINATION = Dimension("column", 0, "origin"), Dimension("column", 1, "destination")
_PERIOD = Dimension("column", 2, "period")
_MOST_GROUPS = 12


def flows_of_people(design: Design, notes: Notes) -> Flows:
    """Leave out those who did not answer twice in a row, and count the rest."""
    table = design.table
    table.note_skipped(notes)
    selected = apply_select(table, notes)
    panel = long_panel(design) if design.is_long else wide_panel(design)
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
    people, steps, rows = people[moved.cells], steps[moved.cells], rows[moved.cells]
    complete[:] = False  # an answer that was excluded is lacking too
    complete[people, steps] = True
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


def _without_gaps(table: Table, answers: Integers, notes: Notes) -> Integers:
    """With 0 for 'NA' and the like, and with '3' for '3.0'."""
    book, labels = table.book, table.book.labels(answers)
    notes.check_regions(len(labels), slack=notes.limits.regions + 20)
    codes = set(map(folded, items(notes.given("missing"))))
    vouched = {old for old, _ in notes.pairs("rename")}
    marks = [label for label in gaps_among(labels) if label not in vouched]
    if marks:
        keep = notes.flag("rename", notes.with_item("rename", f"{marks[0]}={marks[0]}"))
        verb, it = ("was", "it") if len(marks) == 1 else ("were", "the first")
        notes.add(f"{listed(marks)} {verb} read as no answer. To keep {it} as one: {keep}.")
    if codes:
        given = notes.given("missing")
        notes.decide("missing", given, f"Read as no answer: {listed(items(given))}.")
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
