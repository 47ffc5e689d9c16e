"""Whether a file is a list of people.

A table of counts names each combination of its labels once, and has a column of counts. A list
has no such column, or it names people, and pairs of answers recur in it.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.files.book import Book
from socialfield.tables.labels import waves, words
from socialfield.tables.layouts.table import Dimension, chosen_sheet, joined
from socialfield.tables.notes import Notes, listed, quoted
from socialfield.tables.people.columns import Column
from socialfield.tables.people.design import MOST_TRIED, Design, Series, count_choices, titles
from socialfield.tables.people.rows import list_on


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
        if _is_list(design := Design(whole, notes)):
            notes.add(f"Sheets read: {listed(names[k] for k in tables)}.")
            return design
        return None
    designs = {k: d for k, table in tables.items() if _is_list(d := Design(table, notes))}
    if not designs:
        return None
    if len(among := [names[k] for k in filled if k in designs or holds_moves(k)]) > 1:
        raise notes.ask("sheet", "Several of its sheets could be the table.", among)
    if len(filled) > 1:
        notes.decide("sheet", among[0], f"Sheet {quoted(among[0])} was read.", names)
    return next(iter(designs.values()))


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


def _is_list(design: Design) -> bool:
    """Asks if a column of numbers may or may not hold counts."""
    notes = design.notes
    if any(map(notes.given, ("person", "answer", "waves"))) or notes.given("count") == "rows":
        return True
    has_ids = any(c.names_people or c.is_timestamp for c in design.columns)
    if notes.given("direction") or (design.has_counts and not has_ids):
        return False
    if design.is_long and not (design.has_counts and design.alike):  # answers may be headed 'value'
        return any(not (c.is_distinct or c is design.person) for c in design.answers_of_long())
    if not (pair := _likeliest_pair(design)):
        return False
    pairs = [*(series[:2] for series in design.series), *map(list, design.alike)]
    if not _is_roll(design) and any(_is_cross_table(design, each) for each in pairs[:MOST_TRIED]):
        return False
    in_series = {column for series in design.series if pair[0] in series for column in series}
    others = [c for c in design.columns if not (c in pair or c in in_series or c.is_id)]
    numbers = [c for c in others if c.is_numeric and not c.is_trait]
    numbers = [c for c in numbers if not any(design.is_code_of(c, name) for name in pair)]
    is_survey = pair[0] in in_series and not _are_places(pair)
    if len(design.table.cells) <= len(in_series) + 1 and not has_ids:
        return False  # a square of small counts
    if not pair[0].name or (pair[0].is_numeric and not (in_series or has_ids)):
        # With no header to go by, only the plainest list is taken for one.
        return not any(c.is_numeric for c in others) and design.recur(pair)
    if not numbers:
        periods = [c for c in others if c.is_wave]
        repeats = design.distinct_rows([*pair, *periods]) < len(design.table.cells)
        is_tally = not (repeats or has_ids) and design.columns[-1].is_id  # counts of 1, 2, 3...
        return repeats or (has_ids and not others) or (is_survey and not is_tally)
    return _outweighs(design, pair, others, numbers, has_ids, is_survey)


def _likeliest_pair(design: Design) -> Series:
    names = [design.notes.given(side) for side in ("origin", "destination")]
    given = [
        c for c in design.columns if c.dimension in map(design.table.find, filter(None, names))
    ]
    pairs = [series[:2] for series in design.series] + list(map(list, design.alike))
    pairs = [given] if len(given) == 2 else [p for p in pairs if set(given) <= set(p)] or pairs

    def rank(pair: Series) -> tuple[bool, bool]:
        return {words.side(c.name) for c in pair} == words.SIDES, not pair[0].is_numeric

    return max(pairs, key=rank, default=[])


def _is_roll(design: Design) -> bool:
    """Whether its ids are surely people's, and not just row numbers."""
    return any(c.is_timestamp or words.HUMAN.within(c.name) for c in design.columns if c.is_id)


def _is_cross_table(design: Design, pair: Series) -> bool:
    """Whether it goes through most pairs, each once for each year or sex, with a number."""
    others = [c for c in design.columns if c not in pair and not c.is_id]
    traits = [c for c in others if c.is_trait]
    if not any(c.is_numeric and not c.is_trait for c in others):
        return False
    size, rows = len(pair[0].answers | pair[1].answers), len(design.table.cells)
    cells = size * (size - 1) * (design.distinct_rows(traits) if traits else 1)
    return design.distinct_rows([*pair, *traits]) == rows >= 0.6 * cells


def _outweighs(
    design: Design, pair: Series, others: Series, numbers: Series, has_ids: bool, is_survey: bool
) -> bool:
    """Whether it is a list although some of its columns hold `numbers`."""
    notes = design.notes
    keys = [c for c in others if (c.is_trait if is_survey else c is not numbers[-1])]
    keys = [c for c in keys if c.is_numeric or not c.is_distinct]
    recurs = design.recur([*pair, *keys])
    is_roll = _is_roll(design)
    is_plain = (is_roll and (recurs or is_survey)) or (has_ids and recurs and is_survey)
    if is_plain and not design.has_counts:
        return True
    if notes.given("count") or notes.given("repeats") == "sum":
        return False
    scale = pair[0].answers | pair[1].answers
    on_scale = len(scale) < 12 and all(c.answers <= scale for c in numbers)
    if recurs and is_survey and on_scale and not design.has_counts:
        return True  # other questions on the same scale
    if recurs and numbers == design.columns[:1] and _could_be_ids(design, numbers[0]):
        return True
    worded = any(words.COUNT.within(c.name) and not c.is_weight for c in numbers)
    if recurs or (not worded and (is_roll or (has_ids and is_survey))):
        names = [column.dimension.title for column in numbers]
        reason = f"Each row may be one person, or {listed(names, 3)} may count people."
        raise notes.ask("count", reason, count_choices(numbers))
    return False


def _could_be_ids(design: Design, column: Column) -> bool:
    """Counts would not all differ, and all have the same number of digits."""
    lengths = {len(label) if label.isdecimal() else 0 for label in column.labels}
    return len(column.labels) == len(design.table.cells) and len(lengths) == 1 and 0 not in lengths


def _are_places(pair: Series) -> bool:
    """Whether the headers are like 'from' and 'to', and not like 'before' and 'after'."""
    return all(words.side(c.name) and waves.stage(c.name) is None for c in pair)
