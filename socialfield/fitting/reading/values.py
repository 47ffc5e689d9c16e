"""The numbers in a table's cells."""

import re

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.fitting.counts import LARGEST_COUNT
from socialfield.fitting.reading.book import distinct
from socialfield.fitting.reading.cells import (
    MARK,
    NUMBER,
    TEXT,
    decimal_mark,
    is_dash,
    is_share,
    number,
)
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.options import items
from socialfield.fitting.reading.table import Table


class Values:
    """The decimal mark is judged on all cells. Faults count only in those that are used."""

    def __init__(self, table: Table, journal: Journal) -> None:
        self.table, self.journal = table, journal
        book = table.book
        codes = [book.id(code) for code in items(journal.given("missing"))]
        self._kinds = np.array(book.kinds, dtype=np.int8)
        self._kinds[codes] = MARK
        numbers = {i: book.texts[i] for i in distinct(table.cells) if self._kinds[i] == NUMBER}
        self._shares = [i for i, text in numbers.items() if is_share(text)]
        self.mark = journal.given("decimal") or decimal_mark(numbers.values(), book.separator)
        self._by_id = np.full(len(book.texts), np.nan)
        self._by_id[list(numbers)] = np.array(
            [number(text, self.mark or "point") for text in numbers.values()], dtype=float
        )

    def rough(self) -> Floats:
        """NaN for all that is not a number."""
        values: Floats = self._by_id[self.table.cells].clip(-1e18, 1e18)
        return values

    def checked(self, used: Booleans) -> Floats:
        """NaN for empty cells and marks. Raises for a used cell that is no count."""
        table, journal, values = self.table, self.journal, self._by_id[self.table.cells]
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
                reason = f"In {table.blame(found[0])}, {quoted(text)} {fault}."
                reason += f" So it is with {more:,} more." if more else ""
                if "decimal" in fault:
                    raise journal.doubt("decimal", reason, or_=", or mend the cell")
                code = journal.added("missing", text)
                journal.offer("missing", None, reason, [code])
                switch = journal.flag("missing", code[:80])
                raise journal.error(f"{reason} Mend it, or if it means 'not known', use {switch}.")
        if given := journal.given("missing"):
            journal.offer("missing", given, "These were read as missing.")
        return np.where(used, values, np.nan)

    def counts(self, used: Booleans, moves: Booleans) -> Floats:
        """With dashes and empty cells read. `moves` are the used cells off the diagonal."""
        table, journal, values = self.table, self.journal, self.checked(used)
        marks = table.book.labels(table.cells[used & np.isnan(values)])
        dashes = np.isin(table.cells, [table.book.id(text) for text in marks if is_dash(text)])
        # A table that writes 0 for none means something else by a dash.
        usual = "missing" if (values[moves] == 0).any() else "zero"
        for option, cells, default, what in (
            ("dash", dashes, usual, "Dashes"),
            ("blank", table.cells == 0, "missing", "Empty cells"),
        ):
            taken = journal.given(option) or default
            if times := int((cells & moves).sum()):
                meaning = "no moves" if taken == "zero" else "missing, not as 0"
                journal.decide(option, taken, f"{what} ({times:,}) were read as {meaning}.")
            if taken == "zero":
                values[cells] = 0
        unknown = moves & ~dashes & (self._kinds[table.cells] == MARK)
        if unknown.any():
            texts = listed(table.book.labels(table.cells[unknown]))
            journal.note(
                f"Cells marked {texts} ({unknown.sum():,}) were read as missing, not as 0."
            )
        if re.fullmatch("9{4,}", largest := f"{np.nanmax(values[moves], initial=0):.0f}"):
            switch = journal.flag("missing", journal.added("missing", largest))
            journal.note(f"{largest} was read as a count. If it means 'not known', use {switch}.")
        return values

    def _settle_mark(self, used: Booleans) -> None:
        table, book = self.table, self.table.book
        marked = (t for t in book.labels(table.cells[used]) if "." in t or "," in t)
        for text in marked:
            point, comma = number(text, "point"), number(text, "comma")
            if point is None or comma is None or point == comma:
                continue
            if self.mark is None:
                where = table.blame(int(np.argmax(used & (table.cells == book.id(text)))))
                reason = f"In {where}, {quoted(text)} may be {point:g} or {comma:g}."
                raise self.journal.doubt("decimal", reason)
            value = point if self.mark == "point" else comma
            self.journal.decide("decimal", self.mark, f"{quoted(text)} was read as {value:g}.")
            return
