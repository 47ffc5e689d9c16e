"""The numbers in a table's cells: their decimal mark, their gaps and their unit."""

import re

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.errors import DataError
from socialfield.tables.counts import LARGEST_COUNT
from socialfield.tables.files.book import distinct
from socialfield.tables.files.cells import (
    MARK,
    NUMBER,
    TEXT,
    decimal_mark,
    is_dash,
    is_share,
    number,
    percentage,
)
from socialfield.tables.labels import words
from socialfield.tables.layouts.table import Table
from socialfield.tables.notes import Notes, listed, quoted
from socialfield.tables.options import item, items


class Values:
    """The cells as numbers. All cells decide the decimal mark; only used ones can be refused."""

    def __init__(self, table: Table, notes: Notes) -> None:
        self.table, self.notes = table, notes
        book = table.book
        given = set(items(notes.given("missing")))
        codes = [i for i, text in enumerate(book.texts) if item(text) in given] if given else []
        self._kinds = np.array(book.kinds, dtype=np.int8)
        self._kinds[codes] = MARK
        numbers = {i: book.texts[i] for i in distinct(table.cells) if self._kinds[i] == NUMBER}
        self._shares = [i for i, text in numbers.items() if is_share(text)]
        self.are_shares = False
        self.mark = notes.given("decimal") or decimal_mark(numbers.values(), book.separator)
        self._by_id = np.full(len(book.texts), np.nan)
        self._by_id[list(numbers)] = np.array(
            [number(text, self.mark or "point") for text in numbers.values()], dtype=float
        )

    def unchecked(self) -> Floats:
        """NaN for all that is not a number."""
        return self.of(self.table.cells)

    def of(self, cells: Integers) -> Floats:
        return self._by_id[cells].clip(-1e18, 1e18)

    def admit_shares(self, used: Booleans) -> None:
        """Read '12%' as 12 if most numbers have that sign. Among counts it is a slip."""
        signed = np.isin(self.table.cells[used], self._shares).sum() if self._shares else 0
        if signed > 1 and signed > (self.unchecked()[used] > 0).sum():
            self._by_id[self._shares] = [percentage(self.table.book.texts[i]) for i in self._shares]
            self._shares, self.are_shares = [], True

    def is_slip(self) -> Booleans:
        """The cells that hold text, or a negative number."""
        slips: Booleans = (self._kinds[self.table.cells] == TEXT) | (self.unchecked() < 0)
        return slips

    def checked(self, used: Booleans) -> Floats:
        """NaN for empty cells and marks. Raises for a used cell that is no count."""
        table, notes, values = self.table, self.notes, self._by_id[self.table.cells]
        self._settle_mark(used)
        kinds = self._kinds[table.cells]
        faults = {
            "is not a number": kinds == TEXT,
            "is a share, not a count": np.isin(table.cells, self._shares),
            f"is not a number with a decimal {self.mark}": (kinds == NUMBER) & np.isnan(values),
            "is negative": values < 0,
            "is too large for a count": values > LARGEST_COUNT,
        }
        for fault, wrong in faults.items():
            if (found := np.flatnonzero(wrong & used)).size:
                text, more = table.book.texts[table.cells[found[0]]], found.size - 1
                reason = f"In {table.mark_bad(found[0])}, {quoted(text)} {fault}."
                reason += f" So it is with {more:,} more." if more else ""
                if "decimal" in fault:
                    raise notes.ask("decimal", reason, or_=", or mend the cell")
                code = notes.with_item("missing", text)
                notes.offer("missing", None, reason, [code])
                switch = notes.flag("missing", code)
                raise DataError(f"{reason} Mend it, or if it means 'not known', use {switch}.")
        if given := notes.given("missing"):
            notes.offer("missing", given, "These were read as missing.")
        return np.where(used, values, np.nan)

    def counts(self, used: Booleans, moves: Booleans) -> Floats:
        """With dashes and empty cells read. `moves` are the used cells off the diagonal."""
        table, notes, values = self.table, self.notes, self.checked(used)
        marks = table.book.labels(table.cells[used & np.isnan(values)])
        dashes = np.isin(table.cells, [table.book.id(text) for text in marks if is_dash(text)])
        # A table that writes 0 for none means something else by a dash.
        usual = "missing" if (values[moves] == 0).any() else "zero"
        for option, cells, default, what in (
            ("dash", dashes, usual, "Dashes"),
            ("blank", table.cells == 0, "missing", "Empty cells"),
        ):
            taken = notes.given(option) or default
            if times := int((cells & moves).sum()):
                meaning = "no moves" if taken == "zero" else "missing, not as 0"
                notes.decide(option, taken, f"{what} ({times:,}) were read as {meaning}.")
            if taken == "zero":
                values[cells] = 0
        unknown = moves & ~dashes & (self._kinds[table.cells] == MARK)
        if unknown.any():
            texts = listed(table.book.labels(table.cells[unknown]))
            notes.add(f"Cells marked {texts} ({unknown.sum():,}) were read as missing, not as 0.")
        with_share = next((x for x in table.book.labels(table.cells[used][:99]) if "%" in x), "")
        if with_share and not self.are_shares:
            count = number(with_share, self.mark or "point") or 0
            notes.add(
                f"Shares beside the counts were passed over: {quoted(with_share)} is {count:g}."
            )
        if re.fullmatch("9{4,}", largest := f"{np.nanmax(values[moves], initial=0):.0f}"):
            switch = notes.flag("missing", notes.with_item("missing", largest))
            notes.add(f"{largest} was read as a count. If it means 'not known', use {switch}.")
        return values

    def _settle_mark(self, used: Booleans) -> None:
        table, book = self.table, self.table.book
        marked = (t for t in book.labels(table.cells[used]) if "." in t or "," in t)
        for text in marked:
            point, comma = number(text, "point"), number(text, "comma")
            if point is None or comma is None or point == comma:
                continue
            if self.mark is None:
                where = table.mark_bad(int(np.argmax(used & (table.cells == book.id(text)))))
                reason = f"In {where}, {quoted(text)} may be {point:g} or {comma:g}."
                raise self.notes.ask("decimal", reason)
            value = point if self.mark == "point" else comma
            self.notes.decide("decimal", self.mark, f"{quoted(text)} was read as {value:g}.")
            return


def headings(table: Table) -> list[str]:
    """The titles, the corner, and any label that all numbers share; no other column's header."""
    ids, layout, top = table.top
    return [
        *table.book.labels(ids[top.captions[:60]]),
        *table.book.labels(ids[top.header][:, layout.columns.labels]),
        *table.book.labels(ids[top.header[:-1]]),
        *(labels[0] for labels in map(table.labels, table.free) if len(labels) == 1),
    ]


def unit_of(table: Table, numbers: Floats, notes: Notes) -> int:
    """The people that a 1 stands for. It asks if the table speaks of thousands, or of rates."""
    if given := notes.given("unit"):
        notes.decide("unit", given, f"Its numbers were multiplied by {given}.")
        return int(given)
    for text in headings(table):
        if words.RATES.within(text) and (numbers % 1 > 0).any():
            reason = f"It speaks of rates or shares, in {quoted(text)}, but a fit needs counts."
            raise notes.ask("unit", reason, ["1"], " to take its numbers as counts")
        if words.THOUSANDS.within(text):
            raise notes.ask("unit", f"It speaks of thousands, in {quoted(text)}.")
    return 1
