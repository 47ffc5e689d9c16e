"""The dimensions beside regions and periods: sex, age, unit, or several columns of values."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from socialfield.arrays import Integers
from socialfield.errors import DataError
from socialfield.tables.counts import EVERYONE
from socialfield.tables.dimensions.both_ways import count_columns
from socialfield.tables.dimensions.totals import total_among
from socialfield.tables.dimensions.values import Values
from socialfield.tables.files.book import distinct
from socialfield.tables.labels import words
from socialfield.tables.labels.names import folded
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed, quoted

_MOST_CHOICES = 200


def apply_select(table: Table, notes: Notes) -> list[str]:
    """Keep the rows that the user selected, and give their labels."""
    wanted: dict[Dimension, list[str]] = {}
    for name, value in notes.pairs("select"):
        if (dimension := table.find(name)) is None:
            known = f"the columns of labels are {listed(table.choices())}"
            raise DataError(f"{notes.flag('select')} names {quoted(name)}, but {known}.")
        labels = table.labels(dimension)
        among = [f"{dimension.title}={label}" for label in labels[:_MOST_CHOICES]]
        if not (found := [label for label in (*labels, "") if folded(label) == folded(value)]):
            raise notes.ask("select", f"No row has {quoted(value)} as {quoted(name)}.", among)
        wanted.setdefault(dimension, []).extend(found)
        reason = f"Only rows with {quoted(notes.given('select'))} were used."
        notes.offer("select", notes.given("select"), reason, among)
        notes.add(reason)
    for dimension, labels in wanted.items():
        table.keep(table.having(dimension, labels))
    if wanted and not len(table.cells):
        raise DataError(f"No row meets all of {notes.flag('select')}.")
    return [label for labels in wanted.values() for label in labels]


def _apply_count(table: Table, notes: Notes) -> list[str]:
    """Keep the column of numbers that the user named, and give its label."""
    if not (given := notes.given("count")):
        _check_lone_column(table, notes)
        return []
    headers = [d for d in table.free if d.kind == "header"]
    among = [label for d in headers for label in table.labels(d)]
    kept = table.places[:, 2] + 1 == (int(given) if re.fullmatch(r"\d{1,9}", given) else 0)
    for dimension in headers:
        if found := [text for text in table.labels(dimension) if folded(text) == folded(given)]:
            kept, among, given = table.having(dimension, found), table.labels(dimension), found[0]
            break
    if not kept.any():
        raise notes.ask("count", f"It has no column of numbers {quoted(given)}.", among)
    table.keep(kept)
    notes.decide("count", given, f"The numbers are those of {quoted(given)}.", among)
    return [given]


def _check_lone_column(table: Table, notes: Notes) -> None:
    """Ask if the only column of numbers is headed like ages or rates, and not like counts."""
    lowest = table.headers(0)
    if lowest and lowest[0] not in table.roles and len(names := table.labels(lowest[0])) == 1:
        others = (words.AGE, words.SEX, words.PERIOD, words.GROUP, words.REGION)
        is_rate = words.NOT_A_COUNT.within(names[0]) and not words.COUNT.within(names[0])
        if is_rate or any(kind.whole(names[0]) for kind in others):
            reason = f"Its only numbers, {quoted(names[0])}, do not seem to be counts."
            if notes.is_population or is_rate:
                raise notes.ask("count", reason, names)
            raise notes.ask("count", reason, ["rows", *names])


def group_key(label: str) -> str:
    """The same for 'male' and 'Männer'."""
    return "m" if words.MALE.whole(label) else "f" if words.FEMALE.whole(label) else folded(label)


def combined(parts: Sequence[Integers]) -> Integers:
    """One number for each distinct combination, counted from 0."""
    key, size = np.zeros(len(parts[0]), dtype=np.int64), 1
    for part in parts:
        if size * (span := int(part.max(initial=0)) + 1) > 2**62:
            key, size = np.unique(key, return_inverse=True)[1], len(key)
        key, size = key * span + part, size * span
    return np.unique(key, return_inverse=True)[1]


class Selection:
    """Settles each dimension without a role: as groups, by keeping one label, or by asking.

    A population keeps the labels that the moves kept, which are in `follow`.
    """

    def __init__(self, values: Values, follow: Collection[str] = ()) -> None:
        self.values, self.table, self.notes = values, values.table, values.notes
        self.follow = {group_key(label) for label in follow if not words.TOTAL.within(label)}
        self.groups: list[Dimension] = []
        self.taken: list[str] = []
        self._offers: list[str] = []

    def settle(self) -> tuple[list[str], Integers]:
        """The groups, and each cell's group."""
        table, notes = self.table, self.notes
        asked = table.chosen("group", notes)
        if asked in table.roles:
            raise DataError(f"{notes.flag('group')} names a column that has another role.")
        self.taken += _apply_count(table, notes)
        needed = self._needed(asked)
        for dimension in needed:
            self._settle(dimension, [d for d in needed if d != dimension], dimension == asked)
        table.roles |= dict.fromkeys(self.groups, "group")
        if among := [d for d in needed if d.kind != "header" or d in self.groups]:
            apart = self.groups if notes.given("group") != "none" else []
            where = " and ".join(d.described for d in apart)
            reason = f"Groups are in {where}." if apart else "No groups are kept apart."
            choices = {d.title: d.name or d.described.capitalize() for d in among}
            notes.offer(
                "group", apart[0].title if apart else "none", reason, choices | {"none": "None"}
            )
        if not self.groups:
            return [EVERYONE], table.indices(None, ())
        key = combined([table.dimensions[d] for d in self.groups])
        order = distinct(key)
        firsts = np.unique(key, return_index=True)[1][order]
        texts = table.book.texts
        names = [", ".join(texts[table.dimensions[d][i]] for d in self.groups) for i in firsts]
        return names, np.argsort(order)[key]

    def _needed(self, asked: Dimension | None) -> list[Dimension]:
        """The dimensions that tell cells apart. Codes beside names, flags and row numbers don't."""
        table = self.table
        rows = int(np.count_nonzero(np.diff(table.places[:, 1]))) + 1
        sizes = {d: len(distinct(table.dimensions[d])) for d in table.free}
        self.taken += [table.labels(d)[0] for d, n in sizes.items() if n == 1 and table.labels(d)]
        free = [d for d, n in sizes.items() if n > 1 and not words.FLAG.within(d.name)]
        free = [d for d in free if d.kind != "column" or sizes[d] < rows]
        if not free:
            return []
        full = self._key(free).max()
        for dimension in sorted(free, key=lambda d: (-sizes[d], self._wordiness(d))):
            rest = [d for d in free if d != dimension]
            if dimension != asked and self._key(rest).max() == full:
                free = rest
        return sorted(free, key=lambda d: d.kind != "header")

    def _wordiness(self, dimension: Dimension) -> int:
        """Of two dimensions that say the same, the one with more letters is kept."""
        labels = self.table.labels(dimension)[:50]
        return sum(map(str.isalpha, "".join(labels))) if dimension.kind != "caption" else 0

    def _key(self, others: list[Dimension]) -> Integers:
        return combined([self.table.dimensions[d] for d in (*self.table.roles, *others)])

    def _settle(self, dimension: Dimension, others: list[Dimension], asked: bool) -> None:
        table, notes = self.table, self.notes
        labels = [table.book.texts[i] for i in distinct(table.dimensions[dimension])]
        if len(labels) < 2:
            return
        index = table.indices(dimension, labels)
        summed, complete = total_among(self._key(others), index, self.values.unchecked())
        summed = None if summed is None or words.NOT_A_COUNT.within(labels[summed]) else summed
        measure = self._measure(dimension, labels)
        named = [label for label in labels if words.TOTAL.within(label) or label in ("T", "_T")]
        named = [label for label in named if words.TOTAL.whole(label)] or named
        total = labels[summed] if summed is not None else named[0] if len(named) == 1 else None
        parts = [label for label in labels if label != total]
        followed = [label for label in labels if group_key(label) in self.follow]
        sexes = {group_key(label) for label in parts} == {"m", "f"}
        grouping = sexes or any(w.within(dimension.name) for w in (words.GROUP, words.SEX))
        ages = words.AGE.within(dimension.name) or all(map(words.AGE.within, parts))
        grouping |= ages and total is None
        grouping &= not _overlapping(parts) and (total is None or complete)
        if total is not None and (
            dimension.kind == "header" or notes.given("group") or notes.is_population
        ):
            grouping = False
        if len(followed) == 1 and (sexes or dimension.kind != "header") and not asked:
            self._take(dimension, followed[0], labels, ", as in the moves")
        elif asked or grouping or len(followed) > 1:
            kept = followed if len(followed) > 1 else parts
            if total is not None and total not in kept:
                notes.add(f"The group {quoted(total)} is a total, and was left out.")
            table.keep(table.having(dimension, kept))
            if notes.given("group") == "none":
                notes.add(f"The groups {listed(kept)} were added up.")
            self.groups.append(dimension)
        elif summed is not None and (measure in (None, labels[summed]) or labels[summed] in named):
            self._take(dimension, labels[summed], labels, ", the sum of others")
        elif summed is None and (chosen := total if measure is None else measure) is not None:
            self._take(dimension, chosen, labels, "")
        else:
            option, among = self._choices(dimension, labels)
            what = f"values of {quoted(dimension.title)}" if option == "select" else "sheets"
            what = "columns of numbers" if option == "count" else what
            groups = f", or with {notes.flag('group', dimension.title)} if they are groups"
            if option == "count" and len(labels) == 2 and self._lists_pairs_once():
                back = notes.flag("reverse", labels[1])
                groups += f", or with {back} if that counts the opposite direction"
            raise notes.ask(option, f"It has several {what}: {listed(labels)}.", among, groups)

    def _lists_pairs_once(self) -> bool:
        sides = [d for d, role in self.table.roles.items() if role in words.SIDES]
        return len(sides) == 2 and bool(count_columns(self.table, (sides[0], sides[1])))

    def _measure(self, dimension: Dimension, labels: list[str]) -> str | None:
        """The one label that names a count, among rates, margins of error and the like."""
        labels = [label for label in labels if not words.NOT_A_COUNT.within(label)]
        if dimension.kind != "header":
            return labels[0] if len(labels) == 1 else None
        people, count = words.POPULATION, words.COUNT
        if not self.notes.is_population:
            labels = [label for label in labels if not people.within(label)]
        for test in (bool, people.whole, people.within, count.whole, count.within):
            if len(found := [label for label in labels if test(label)]) == 1:
                return found[0]
        return None

    def _choices(self, dimension: Dimension, labels: list[str]) -> tuple[str, list[str]]:
        labels = [x for x in labels[:_MOST_CHOICES] if x or dimension.kind != "header"]
        if dimension.kind == "sheet":
            return "sheet", labels
        if dimension.kind == "header" and not self.notes.given("count"):
            return "count", labels
        return "select", [self.notes.with_item("select", f"{dimension.title}={x}") for x in labels]

    def _take(self, dimension: Dimension, label: str, labels: list[str], why: str) -> None:
        self.table.keep(self.table.having(dimension, [label]))
        self.taken.append(label)
        option, among = self._choices(dimension, labels)
        reason = f"Of {listed(labels)}, only {quoted(label)} was used{why}."
        if option == "select":
            self._offers += among
            label = self.notes.with_item("select", f"{dimension.title}={label}")
            among = self._offers
        self.notes.decide(option, label, reason, among)


def _overlapping(labels: list[str]) -> bool:
    """Whether bands such as '15-64' and '15-24' count some people twice."""
    found = (re.search(r"(\d{1,3})\D{1,5}?(\d{1,3})|(\d{1,3}) ?(?:\+|and over)", x) for x in labels)
    bands = sorted((int(b[1] or b[3]), int(b[2] or 999)) for b in found if b)
    return any(low < high for (_, high), (low, _) in pairwise(bands))
