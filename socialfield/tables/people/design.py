"""How the columns of a list are arranged: which hold people, waves and one question's answers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations, product

from socialfield.tables.dimensions.selection import combined
from socialfield.tables.labels import waves, words
from socialfield.tables.labels.dates import years_in
from socialfield.tables.layouts.table import Table
from socialfield.tables.notes import Notes, quoted
from socialfield.tables.options import ROWS_ARE_PEOPLE
from socialfield.tables.people.columns import Column

Series = list[Column]  # one question at several times, the earliest first
_MOST_COMPARED = 60  # columns, each with each
MOST_TRIED = 20


class Design:
    """A list is wide, with a `series` of columns, or long, with a `person` in several rows."""

    def __init__(self, table: Table, notes: Notes) -> None:
        self.table, self.notes = table, notes
        self.columns = [Column(table, dimension) for dimension in table.dimensions]

    def given(self, option: str) -> Column | None:
        """The column that the user named for a role. An id cannot hold answers."""
        name = self.notes.given(option)
        if not name or (name == "none" and option in ("period", "group")):
            return None
        holds_answers = option in ("origin", "destination", "answer")
        among = [c for c in self.columns if not (holds_answers and c.is_id)]
        found = self.table.find(name)
        if column := next((c for c in among if c.dimension == found), None):
            return column
        what = "column of answers" if holds_answers else "column"
        raise self.notes.ask(option, f"It has no {what} {quoted(name)}.", titles(among))

    def distinct_rows(self, columns: Iterable[Column]) -> int:
        return int(combined([self.table.dimensions[c.dimension] for c in columns]).max()) + 1

    def recur(self, columns: Iterable[Column]) -> bool:
        """Whether more rows agree in these columns than a slip or two would explain."""
        rows = len(self.table.cells)
        return rows - self.distinct_rows(columns) > max(1, 0.1 * rows)

    @cached_property
    def has_counts(self) -> bool:
        """Whether a header says so. A column 'Number' may only number the rows."""
        counted = [c for c in self.columns if words.COUNT.whole(c.name) and not c.is_weight]
        return not all(c.is_id for c in counted)

    @cached_property
    def questions(self) -> list[Column]:
        """The columns that may hold answers."""
        found = [c for c in self.columns if c.labels and not (c.is_id or c.is_weight or c.is_group)]
        return [column for column in found if column.is_numeric or not column.is_dated]

    @cached_property
    def alike(self) -> list[tuple[Column, Column]]:
        """The pairs of columns that share answers."""
        first = [c for c in self.questions if not c.is_trait][:_MOST_COMPARED]
        return [(a, b) for a, b in combinations(first, 2) if a.shares_answers(b)]

    @cached_property
    def series(self) -> list[Series]:
        """Columns that share answers, and whose headers tell their order in time."""
        found: list[Series] = []
        rest = self.questions
        for key in (waves.topic, waves.unnumbered):
            alike = defaultdict[str, Series](list)
            for column in rest:
                alike[key(column.name)].append(column)
            found += filter(None, map(_in_turn, alike.values()))
            taken = {column for series in found for column in series}
            rest = [column for column in rest if column not in taken]
        timed = [column for column in rest if _says_when(column.name)][:MOST_TRIED]
        found += filter(None, map(_in_turn, combinations(timed, 2)))
        worded = [series[0] for series in found if not series[0].is_numeric][:MOST_TRIED]
        return [s for s in found if not any(self.is_code_of(s[0], other) for other in worded)]

    def is_code_of(self, code: Column, name: Column) -> bool:
        half = len(self.table.cells) / 2
        same_size = code.is_numeric and not name.is_numeric and len(code.labels) == len(name.labels)
        return same_size and self.distinct_rows([code, name]) == self.distinct_rows([name]) < half

    @cached_property
    def waves(self) -> list[Column]:
        """The columns that may tell a person's rows apart."""
        return [c for c in self.columns if c.is_wave] + [c for c in self.columns if c.is_timestamp]

    @cached_property
    def person(self) -> Column | None:
        """The column that names the same people in several rows."""
        if self.notes.given("person"):
            return self.given("person")
        rows = len(self.table.cells)
        named = [c for c in self.columns if c.names_people]
        if recurring := [c for c in named if len(c.labels) < 0.8 * rows]:
            best = max(recurring, key=lambda column: len(column.labels))
            # First names recur beside surnames, and numbers start anew in each class.
            others = [c for c in self.columns if c in named or words.CLASS.whole(c.name)]
            others = [c for c in others if not c.is_distinct or not self.waves]
            return best if self.recur([best, *others]) else None
        # Without a word to go by: many labels, each of which has a row for each of a few.
        few = self.waves[:1] or [c for c in self.columns[:4] if 1 < len(c.labels) <= 6]
        for column, wave in product(self.columns[:_MOST_COMPARED], few):
            size, times = len(column.labels), len(wave.labels)
            is_full = bool(self.waves) or (size >= 3 * times and rows >= 0.8 * size * times)
            is_many = 8 <= size < 0.8 * rows and not column.is_trait
            if is_many and is_full and self.distinct_rows([column, wave]) == rows:
                return column
        return None

    @cached_property
    def is_long(self) -> bool:
        if self.notes.given("person") or self.notes.given("answer"):
            return True
        if self.notes.given("origin") or self.notes.given("destination") or self.series:
            return False
        if self.person is None:
            return False
        return bool(self.waves or not self.alike or not self.person.names_people)

    def answers_of_long(self) -> list[Column]:
        """The columns in which a person's rows differ, other than in time."""
        found = [c for c in self.questions if c is not self.person and not c.is_trait]
        if self.person is None:
            return found
        people = self.distinct_rows([self.person])
        return [c for c in found if self.distinct_rows([self.person, c]) > people] or found


def titles(columns: Iterable[Column]) -> dict[str, str]:
    """For a picker: what an option calls each column, with its words."""
    return {c.dimension.title: c.name or c.dimension.described.capitalize() for c in columns}


def count_choices(numbers: Iterable[Column]) -> dict[str, str]:
    return {"rows": ROWS_ARE_PEOPLE} | titles(numbers)


def _says_when(header: str) -> bool:
    return bool(words.side(header) or years_in(header)) or waves.says_when(header)


def _in_turn(columns: Sequence[Column]) -> Series:
    if len(columns) < 2 or not all(c.name for c in columns):
        return []
    is_linked = all(any(c.shares_answers(x, 1) for x in columns if x is not c) for c in columns)
    if not is_linked and not all(len(c.labels) == 1 and not c.is_numeric for c in columns):
        return []
    return [columns[k] for k in waves.in_turn([column.name for column in columns]) or []]
