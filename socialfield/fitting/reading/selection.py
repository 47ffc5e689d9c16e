"""Settle the other dimensions of a table: sex, age, unit, or several columns of values."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from socialfield.arrays import Integers
from socialfield.fitting.counts import EVERYONE
from socialfield.fitting.reading import words
from socialfield.fitting.reading.asked import MOST_CHOICES, apply_count
from socialfield.fitting.reading.book import distinct
from socialfield.fitting.reading.journal import listed, quoted
from socialfield.fitting.reading.names import folded
from socialfield.fitting.reading.table import Dimension
from socialfield.fitting.reading.totals import total_among
from socialfield.fitting.reading.values import Values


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
    """Leaves one cell for each group and key. `follow` are labels that the flows were cut to."""

    def __init__(self, values: Values, follow: Collection[str] = ()) -> None:
        self.values, self.table, self.journal = values, values.table, values.journal
        self.follow = {group_key(label) for label in follow if not words.TOTAL.within(label)}
        self.groups: list[Dimension] = []
        self.taken: list[str] = []
        self._offers: list[str] = []

    def settle(self) -> tuple[list[str], Integers]:
        """The groups, and each cell's group."""
        table, journal = self.table, self.journal
        asked = table.chosen("group", journal)
        if asked in table.roles:
            raise journal.error(f"{journal.flag('group')} names a column that has another role.")
        self.taken += apply_count(table, journal)
        needed = self._needed(asked)
        for dimension in needed:
            self._settle(dimension, [d for d in needed if d != dimension], dimension == asked)
        table.roles |= dict.fromkeys(self.groups, "group")
        if among := [d for d in needed if d.kind != "header" or d in self.groups]:
            apart = self.groups if journal.given("group") != "none" else []
            where = " and ".join(d.described for d in apart)
            reason = f"Groups are in {where}." if apart else "No groups are kept apart."
            choices = {d.title: d.name or d.described.capitalize() for d in among}
            journal.offer(
                "group", apart[0].title if apart else "none", reason, choices | {"none": "None"}
            )
        if not self.groups:
            return [EVERYONE], np.zeros(len(table.cells), dtype=np.int64)
        key = combined([table.dimensions[d] for d in self.groups])
        order = distinct(key)
        firsts = np.unique(key, return_index=True)[1][order]
        texts = table.book.texts
        names = [", ".join(texts[table.dimensions[d][i]] for d in self.groups) for i in firsts]
        return names, np.argsort(order)[key]

    def _needed(self, asked: Dimension | None) -> list[Dimension]:
        """Those that tell cells apart. Codes beside names, flags and row numbers do not."""
        table = self.table
        rows = int(np.count_nonzero(np.diff(table.places[:, 1]))) + 1
        sizes = {
            d: len(distinct(ids)) for d, ids in table.dimensions.items() if d not in table.roles
        }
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
        labels = self.table.labels(dimension)[:50]
        return sum(map(str.isalpha, "".join(labels))) if dimension.kind != "caption" else 0

    def _key(self, others: list[Dimension]) -> Integers:
        return combined([self.table.dimensions[d] for d in (*self.table.roles, *others)])

    def _settle(self, dimension: Dimension, others: list[Dimension], asked: bool) -> None:
        table, journal = self.table, self.journal
        ids = distinct(table.dimensions[dimension])
        labels = [table.book.texts[i] for i in ids]
        if len(labels) < 2:
            return
        index = table.indices(dimension, {label: k for k, label in enumerate(labels)})
        summed, complete = total_among(self._key(others), index, self.values.rough())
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
            dimension.kind == "header" or journal.given("group") or journal.prefix
        ):
            grouping = False
        if len(followed) == 1 and (sexes or dimension.kind != "header") and not asked:
            self._take(dimension, followed[0], labels, ", as in the moves")
        elif asked or grouping or len(followed) > 1:
            kept = followed if len(followed) > 1 else parts
            if total is not None and total not in kept:
                journal.note(f"The group {quoted(total)} is a total, and was left out.")
            table.keep(table.having(dimension, kept))
            if journal.given("group") == "none":
                journal.note(f"The groups {listed(kept)} were added up.")
            self.groups.append(dimension)
        elif summed is not None and (measure in (None, labels[summed]) or labels[summed] in named):
            self._take(dimension, labels[summed], labels, ", the sum of others")
        elif summed is None and (chosen := total if measure is None else measure) is not None:
            self._take(dimension, chosen, labels, "")
        else:
            option, among = self._choices(dimension, labels)
            what = f"values of {quoted(dimension.title)}" if option == "select" else "sheets"
            what = "columns of numbers" if option == "count" else what
            groups = f", or with {journal.flag('group', dimension.title)} if they are groups"
            raise journal.doubt(option, f"It has several {what}: {listed(labels)}.", among, groups)

    def _measure(self, dimension: Dimension, labels: list[str]) -> str | None:
        """The one label that names a count, among rates, margins of error and the like."""
        people = bool(self.journal.prefix)
        labels = [label for label in labels if not words.NOT_A_COUNT.within(label)]
        if dimension.kind == "header" and not people:
            labels = [label for label in labels if not words.POPULATION.within(label)]
        tests = [words.COUNT.whole, words.COUNT.within] if dimension.kind == "header" else []
        if people and tests:
            tests = [words.POPULATION.whole, words.POPULATION.within, *tests]
        for test in (bool if dimension.kind == "header" else lambda _: True, *tests):
            if len(found := [label for label in labels if test(label)]) == 1:
                return found[0]
        return None

    def _choices(self, dimension: Dimension, labels: list[str]) -> tuple[str, list[str]]:
        labels = [x for x in labels[:MOST_CHOICES] if x or dimension.kind != "header"]
        if dimension.kind == "sheet":
            return "sheet", labels
        if dimension.kind == "header" and not self.journal.given("count"):
            return "count", labels
        return "select", [self.journal.added("select", f"{dimension.title}={x}") for x in labels]

    def _take(self, dimension: Dimension, label: str, labels: list[str], why: str) -> None:
        self.table.keep(self.table.having(dimension, [label]))
        self.taken.append(label)
        option, among = self._choices(dimension, labels)
        reason = f"Of {listed(labels)}, only {quoted(label)} was used{why}."
        if option == "select":
            self._offers += among
            label = self.journal.added("select", f"{dimension.title}={label}")
            among = self._offers
        self.journal.decide(option, label, reason, among)


def _overlapping(labels: list[str]) -> bool:
    """Whether bands such as '15-64' and '15-24' count some people twice."""
    found = (re.search(r"(\d{1,3})\D{1,5}?(\d{1,3})|(\d{1,3}) ?(?:\+|and over)", x) for x in labels)
    bands = sorted((int(b[1] or b[3]), int(b[2] or 999)) for b in found if b)
    return any(low < high for (_, high), (low, _) in pairwise(bands))
