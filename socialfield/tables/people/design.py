"""Whether a file is a list of people, and how its columns are arranged.

A table of counts names each combination of its labels once, and has a column of counts. A list
has no such column, or it names people, and pairs of answers recur in it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations, product

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.dimensions.selection import combined
from socialfield.tables.files.book import Book
from socialfield.tables.labels import waves, words
from socialfield.tables.labels.dates import years_in
from socialfield.tables.layouts.table import Dimension, Table, chosen_sheet, joined
from socialfield.tables.notes import Notes, listed, quoted
from socialfield.tables.options import ROWS_ARE_PEOPLE
from socialfield.tables.people.columns import Column
from socialfield.tables.people.rows import list_on

Series = list[Column]  # one question at several times, the earliest first
_MOST_COMPARED = 60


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

    @property
    def has_counts(self) -> bool:
        """Whether a header says so. A column 'Number' may only number the rows."""
        counted = [c for c in self.columns if words.COUNT.whole(c.name) and not c.is_weight]
        return not all(c.is_id for c in counted)

    @cached_property
    def questions(self) -> list[Column]:
        """The columns that may hold answers."""
        return [c for c in self.columns if c.labels and not (c.is_id or c.is_weight or c.is_group)]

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
            rest = [column for column in rest if not any(column in series for series in found)]
        timed = [column for column in rest if _says_when(column.name)][:_MOST_COMPARED]
        found += filter(None, map(_in_turn, combinations(timed, 2)))
        worded = [series[0] for series in found if not series[0].is_numeric]
        return [s for s in found if not any(self._is_code_of(s[0], other) for other in worded)]

    def _is_code_of(self, code: Column, name: Column) -> bool:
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

    def is_list(self) -> bool:
        """Asks if a column of numbers may or may not hold counts."""
        notes = self.notes
        if any(map(notes.given, ("person", "answer", "waves"))) or notes.given("count") == "rows":
            return True
        has_ids = any(c.names_people or c.is_timestamp for c in self.columns)
        if notes.given("direction") or (self.has_counts and not has_ids):
            return False
        if self.is_long and not (self.has_counts and self.alike):  # answers may be headed 'value'
            return any(not (c.is_distinct or c is self.person) for c in self.answers_of_long())
        if not (pair := self._likeliest_pair()):
            return False
        pairs = [*(series[:2] for series in self.series), *map(list, self.alike[:10])]
        if not self._is_roll and any(map(self._is_cross_table, pairs)):
            return False
        in_series = {column for series in self.series if pair[0] in series for column in series}
        others = [c for c in self.columns if not (c in pair or c in in_series or c.is_id)]
        numbers = [c for c in others if c.is_numeric and not c.is_trait]
        numbers = [c for c in numbers if not any(self._is_code_of(c, name) for name in pair)]
        is_survey = pair[0] in in_series and not _are_places(pair)
        if len(self.table.cells) <= len(in_series) + 1 and not has_ids:
            return False  # a square of small counts
        if not pair[0].name or (pair[0].is_numeric and not (in_series or has_ids)):
            # With no header to go by, only the plainest list is taken for one.
            return not any(c.is_numeric for c in others) and self.recur(pair)
        if not numbers:
            periods = [c for c in others if c.is_wave]
            repeats = self.distinct_rows([*pair, *periods]) < len(self.table.cells)
            is_tally = not (repeats or has_ids) and self.columns[-1].is_id  # counts of 1, 2, 3...
            return repeats or (has_ids and not others) or (is_survey and not is_tally)
        return self._outweighs(pair, others, numbers, has_ids, is_survey)

    @property
    def _is_roll(self) -> bool:
        """Whether its ids are surely people's, and not just row numbers."""
        return any(c.is_timestamp or words.HUMAN.within(c.name) for c in self.columns if c.is_id)

    def _is_cross_table(self, pair: Series) -> bool:
        """Whether it goes through most pairs, each once for each year or sex, with a number."""
        others = [c for c in self.columns if c not in pair and not c.is_id]
        traits = [c for c in others if c.is_trait]
        if not any(c.is_numeric and not c.is_trait for c in others):
            return False
        size, rows = len(pair[0].answers | pair[1].answers), len(self.table.cells)
        cells = size * (size - 1) * (self.distinct_rows(traits) if traits else 1)
        return self.distinct_rows([*pair, *traits]) == rows >= 0.6 * cells

    def _outweighs(
        self, pair: Series, others: Series, numbers: Series, has_ids: bool, is_survey: bool
    ) -> bool:
        """Whether it is a list although some of its columns hold `numbers`."""
        notes = self.notes
        keys = [c for c in others if (c.is_trait if is_survey else c is not numbers[-1])]
        keys = [c for c in keys if c.is_numeric or not c.is_distinct]
        recurs = self.recur([*pair, *keys])
        is_roll = self._is_roll
        is_plain = (is_roll and (recurs or is_survey)) or (has_ids and recurs and is_survey)
        if is_plain and not self.has_counts:
            return True
        if notes.given("count") or notes.given("repeats") == "sum":
            return False
        scale = pair[0].answers | pair[1].answers
        on_scale = len(scale) < 12 and all(c.answers <= scale for c in numbers)
        if recurs and is_survey and on_scale and not self.has_counts:
            return True  # other questions on the same scale
        if recurs and numbers == self.columns[:1] and self._could_be_ids(numbers[0]):
            return True
        worded = any(words.COUNT.within(c.name) and not c.is_weight for c in numbers)
        if recurs or (not worded and (is_roll or (has_ids and is_survey))):
            names = [column.dimension.title for column in numbers]
            reason = f"Each row may be one person, or {listed(names, 3)} may count people."
            raise notes.ask("count", reason, count_choices(numbers))
        return False

    def _could_be_ids(self, column: Column) -> bool:
        """Counts would not all differ, and all have the same number of digits."""
        lengths = {len(label) if label.isdecimal() else 0 for label in column.labels}
        return (
            len(column.labels) == len(self.table.cells) and len(lengths) == 1 and 0 not in lengths
        )

    def _likeliest_pair(self) -> Series:
        names = [self.notes.given(side) for side in ("origin", "destination")]
        given = [
            c for c in self.columns if c.dimension in map(self.table.find, filter(None, names))
        ]
        pairs = [series[:2] for series in self.series] + list(map(list, self.alike))
        pairs = [given] if len(given) == 2 else [p for p in pairs if set(given) <= set(p)] or pairs

        def rank(pair: Series) -> tuple[bool, bool]:
            return {words.side(c.name) for c in pair} == words.SIDES, not pair[0].is_numeric

        return max(pairs, key=rank, default=[])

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
    return bool(words.side(header) or years_in(header)) or waves.stage(header) is not None


def _are_places(pair: Series) -> bool:
    """Whether the headers are like 'from' and 'to', and not like 'before' and 'after'."""
    return all(words.side(c.name) and waves.stage(c.name) is None for c in pair)


def _in_turn(columns: Sequence[Column]) -> Series:
    if len(columns) < 2 or not all(c.name for c in columns):
        return []
    is_linked = all(any(c.shares_answers(x, 1) for x in columns if x is not c) for c in columns)
    if not is_linked and not all(len(c.labels) == 1 and not c.is_numeric for c in columns):
        return []
    return [columns[k] for k in waves.in_turn([column.name for column in columns]) or []]


def doubt_about_list(book: Book, notes: Notes, fault: str) -> DataError | None:
    """A better refusal of a file that failed as a table of counts, if it looks like a list."""
    tables = (list_on(book, index) for index in range(len(book.sheets)))
    for design in (Design(table, notes) for table in tables if table and len(table.cells)):
        if design.has_counts:
            continue
        first = design.columns[0].labels
        if len(design.columns) > 3 * len(first) > 3 and waves.in_turn(first):
            return DataError("Its people seem to be columns. Turn it, so that each is a row.")
        if design.series or any(not (a.is_distinct or b.is_distinct) for a, b in design.alike):
            reason = f"{fault or 'No column of counts was found.'} Is each row one person?"
            return notes.ask("count", reason, ["rows"])
        if not fault and any(c.is_timestamp or c.names_people for c in design.columns):
            return DataError(
                "No question was found that was asked twice. A list needs two columns with the "
                "same answers, such as before and after, or a row for each person and wave. Its "
                f"columns with cells are {listed(titles(design.columns))}."
            )
    return None


def list_in(book: Book, notes: Notes, holds_moves: Callable[[int], bool]) -> Design | None:
    """The file's list of people, if it is one. `holds_moves` tells that of a sheet of counts."""
    names = [sheet.name for sheet in book.sheets]
    index = chosen_sheet(book, notes)
    filled = [k for k, sheet in enumerate(book.sheets) if sheet.ids.any() and index in (None, k)]
    tables = {k: table for k in filled if (table := list_on(book, k)) and len(table.cells)}
    if len(tables) > 1 and len({tuple(table.dimensions) for table in tables.values()}) == 1:
        # A sheet for each class, or for each wave.
        whole = joined(list(tables.values()))
        sheets = np.array([book.id(name) for name in names])[whole.places[:, 0]]
        whole = replace(whole, dimensions=whole.dimensions | {Dimension("sheet", 0, ""): sheets})
        if (design := Design(whole, notes)).is_list():
            notes.add(f"Sheets read: {listed(names[k] for k in tables)}.")
            return design
        return None
    designs = {k: d for k, table in tables.items() if (d := Design(table, notes)).is_list()}
    if not designs:
        return None
    if len(among := [names[k] for k in filled if k in designs or holds_moves(k)]) > 1:
        raise notes.ask("sheet", "Several of its sheets could be the table.", among)
    if len(filled) > 1:
        notes.decide("sheet", among[0], f"Sheet {quoted(among[0])} was read.", names)
    return next(iter(designs.values()))
