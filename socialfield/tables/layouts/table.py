"""Find the table in a file, and flatten it to a list of cells with a label in every dimension.

A column of labels, a row of the header, the captions and the names of sheets are all dimensions.
So the later steps treat long tables, matrices, and periods in columns or on sheets alike.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.errors import DataError
from socialfield.tables.files.book import Book, Sheet, distinct
from socialfield.tables.labels import words
from socialfield.tables.labels.dates import dates_apart, years_in
from socialfield.tables.labels.names import folded
from socialfield.tables.labels.words import side
from socialfield.tables.layouts.blocks import Block, Layout, are_row_numbers, layout_of
from socialfield.tables.notes import Notes, listed, quoted

Role = Literal[
    "unused",
    "header",
    "origin",
    "destination",
    "region",
    "period",
    "group",
    "count",
    "person",
    "answer",
    "bad",
]


class Dimension(NamedTuple):
    kind: Literal["column", "header", "caption", "sheet"]
    place: int  # the column, or the row of the header counted from its lowest
    name: str

    @property
    def title(self) -> str:
        """What the user calls it in an option."""
        if self.kind == "column":
            return self.name if 0 < len(self.name) <= 120 else str(self.place + 1)
        return self.name or (f"{self.kind} {self.place + 1}" if self.place else self.kind)

    @property
    def described(self) -> str:
        """In plain words."""
        if self.kind == "column":
            return f"column {quoted(self.name) if self.name else self.place + 1}"
        what = {"header": "the header", "caption": "the titles", "sheet": "the sheets' names"}
        more = self.name or (f"line {self.place + 1} from below" if self.place else "")
        return what[self.kind] + (f" ({more})" if more else "")


@dataclass
class Table:
    book: Book
    layouts: dict[int, Layout]  # by sheet
    dimensions: dict[Dimension, Integers]
    cells: Integers  # like the labels in `dimensions`, indices into `book.texts`
    places: Integers  # [cell, (sheet, row, column)]
    titles: str
    footnotes: str
    roles: dict[Dimension, Role] = field(default_factory=dict)
    bad: tuple[int, ...] | None = None  # the place of the cell that an error names

    def labels(self, dimension: Dimension) -> list[str]:
        return self.book.labels(self.dimensions[dimension])

    def keep(self, kept: Booleans) -> None:
        if not kept.all():
            self.dimensions = {key: ids[kept] for key, ids in self.dimensions.items()}
            self.cells, self.places = self.cells[kept], self.places[kept]

    def having(self, dimension: Dimension, labels: Sequence[str]) -> Booleans:
        return np.isin(self.dimensions[dimension], [self.book.id(label) for label in labels])

    def mapped(self, dimension: Dimension, values: Mapping[str, int]) -> Integers:
        """For each cell the value of its label, or -1."""
        ids = self.dimensions[dimension]
        by_id = np.full(len(self.book.texts), -1)
        for i in distinct(ids):
            by_id[i] = values.get(self.book.texts[i], -1)
        return by_id[ids]

    def indices(self, dimension: Dimension | None, labels: Iterable[str]) -> Integers:
        """For each cell the place of its label among `labels`, or -1. Without a dimension, 0."""
        if dimension is None:
            return np.zeros(len(self.cells), dtype=np.int64)
        return self.mapped(dimension, {label: k for k, label in enumerate(labels)})

    def rename(self, dimension: Dimension, names: Mapping[str, str]) -> None:
        """Replace the labels by their names. Cells whose label has none are dropped."""
        ids = {label: self.book.id(name) for label, name in names.items()}
        self.dimensions[dimension] = self.mapped(dimension, ids)
        self.keep(self.dimensions[dimension] >= 0)

    def numbers_rows(self, dimension: Dimension) -> bool:
        """Whether it is a column that only counts the rows."""
        firsts = np.flatnonzero(np.diff(self.places[:, 1], prepend=-1))[:3000]
        cells = [self.book.texts[i] for i in self.dimensions[dimension][firsts]]
        return dimension.kind == "column" and are_row_numbers(cells)

    def headers(self, place: int) -> list[Dimension]:
        """The dimensions in a row of the header, counted from its lowest."""
        return [d for d in self.dimensions if d.kind == "header" and d.place == place]

    @property
    def free(self) -> list[Dimension]:
        """The dimensions that have no role yet."""
        return [d for d in self.dimensions if d not in self.roles]

    @property
    def top(self) -> tuple[Integers, Layout, Block]:
        """The first sheet's cells, its layout and its first block."""
        index, layout = next(iter(self.layouts.items()))
        return self.book.sheets[index].ids, layout, layout.blocks[0]

    def find(self, name: str) -> Dimension | None:
        exact = (d for d in self.dimensions if name == d.title)
        by_name = (d for d in self.dimensions if folded(name) == folded(d.name or d.title))
        by_number = (d for d in self.dimensions if d.kind == "column" and name == str(d.place + 1))
        return next(exact, None) or next(by_name, None) or next(by_number, None)

    def chosen(self, option: str, notes: Notes) -> Dimension | None:
        """The dimension that the user named for this role."""
        name = notes.given(option)
        if not name or (name == "none" and option in ("period", "group")):
            return None
        if found := self.find(name):
            return found
        raise notes.ask(option, f"It has no column of labels {quoted(name)}.", self.choices())

    def choices(self, among: Iterable[Dimension] | None = None) -> dict[str, str]:
        """For a picker: titles, with their words."""
        return {
            d.title: d.name if d.name and d.kind == "column" else d.described.capitalize()
            for d in (self.dimensions if among is None else among)
            if d.kind == "column" or len(self.labels(d)) > 1 or d in self.roles
        }

    def mark_bad(self, cell: int, dimension: Dimension | None = None) -> str:
        """Mark a cell, or its label, as bad, and say where it is."""
        sheet, row, column = self.places[cell].tolist()
        if dimension and dimension.kind == "column":
            column = dimension.place
        self.bad = (sheet, row, column)
        found, header = self.book.sheets[sheet], self.layouts[sheet].blocks[0].header
        name = self.book.texts[found.ids[header[-1], column]] if header else ""
        where = f"row {row + 1}, column {column + 1}" + (f" ({quoted(name)})" if name else "")
        return f"sheet {quoted(found.name)}, {where}" if len(self.book.sheets) > 1 else where

    def note_skipped(self, notes: Notes) -> None:
        for index, layout in self.layouts.items():
            if rows := layout.skipped:
                ids = self.book.sheets[index].ids
                texts = (f"{r + 1}: {' '.join(self.book.labels(ids[r]))}" for r in rows[:200])
                notes.add(f"Rows taken for titles or footnotes: {listed(texts, 3)}.")


def chosen_sheet(book: Book, notes: Notes) -> int | None:
    """The sheet that the user named."""
    if not (given := notes.given("sheet")):
        return None
    if book.separator:
        raise DataError(f"It is text, and has no sheets for {notes.flag('sheet')}.")
    names = [sheet.name for sheet in book.sheets]
    keys = [*map(folded, names), *(str(k + 1) for k in range(len(names)))]
    if folded(given) not in keys:
        raise notes.ask("sheet", f"It has no sheet {quoted(given)}.", names)
    index = keys.index(folded(given)) % len(names)
    notes.offer("sheet", names[index], f"Sheet {quoted(names[index])} was read.", names)
    return index


def table_on(book: Book, index: int, notes: Notes) -> Table:
    return _flattened(book, index, layout_of(book, book.sheets[index], notes))


def table_in(book: Book, notes: Notes, is_wanted: Callable[[Table], bool]) -> Table:
    names = [sheet.name for sheet in book.sheets]
    if (chosen := chosen_sheet(book, notes)) is not None:
        return table_on(book, chosen, notes)
    filled = [index for index, sheet in enumerate(book.sheets) if sheet.ids.any()]
    if len(filled) == 1:
        return table_on(book, filled[0], notes)
    tables = {}
    for index in filled:
        try:
            if is_wanted(table := table_on(book, index, notes)):
                tables[names[index]] = table
        except DataError:
            continue  # a cover, or notes
    dated = {name: table for name, table in tables.items() if years_in(name)}
    tables = dated if len(dated) > 1 and _alike(dated) else tables
    if not tables:
        raise notes.ask("sheet", "None of its sheets was recognised as the table.", names)
    if not _alike(tables):
        raise notes.ask("sheet", "Several of its sheets could be the table.", tables)
    others = [names[index] for index in filled if names[index] not in tables]
    reason = f"Sheets read: {listed(tables)}." + (f" Left out: {listed(others)}." if others else "")
    notes.add(reason)
    if len(tables) == 1:
        notes.offer("sheet", next(iter(tables)), reason, names)
    return joined(list(tables.values()))


def _alike(tables: dict[str, Table]) -> bool:
    shapes = {
        tuple((d.kind, d.place, "" if years_in(d.name) else folded(d.name)) for d in t.dimensions)
        for t in tables.values()
    }
    return len(shapes) == 1


def _flattened(book: Book, index: int, layout: Layout) -> Table:
    sheet, (labels, values) = book.sheets[index], layout.columns
    rows = np.concatenate([block.records for block in layout.blocks])
    of_row = np.repeat(np.arange(len(layout.blocks)), [len(b.records) for b in layout.blocks])
    top, width, body = layout.blocks[0], len(values), sheet.ids[rows]
    names, filled = _column_names(book, sheet, top, labels), _filled_down(body[:, labels])
    down = {Dimension("column", c, names[c]): filled[:, k] for k, c in enumerate(labels)}
    across = _headers(book, sheet, layout, list(names.values()))
    if across and not labels and len(rows) == width:  # rows in the order of the columns
        down[Dimension("column", -1, "row")] = next(iter(across.values()))[0]
    dimensions = {d: np.repeat(ids, width) for d, ids in down.items()}
    dimensions |= {d: ids[of_row].ravel() for d, ids in across.items()}
    for place, texts in enumerate(_captions(book, sheet, layout)):
        captions = np.array([book.id(text) for text in texts])
        for d, ids in _split_dates(book, Dimension("caption", place, ""), captions).items():
            dimensions[d] = np.repeat(ids[of_row], width)
    dimensions[Dimension("sheet", 0, "")] = np.full(len(rows) * width, book.id(sheet.name))
    cells = body[:, values].ravel()
    places = np.empty((len(cells), 3), dtype=np.int64)
    places.T[:] = np.broadcast_arrays(index, np.repeat(rows, width), np.tile(values, len(rows)))
    around = sheet.ids[: rows.min(initial=60)], sheet.ids[rows.max(initial=0) + 1 :][:60]
    titles, footnotes = ("\n".join(", ".join(book.labels(row)[:4]) for row in x) for x in around)
    return Table(book, {index: layout}, dimensions, cells, places, titles, footnotes)


def _headers(
    book: Book, sheet: Sheet, layout: Layout, taken: list[str]
) -> dict[Dimension, Integers]:
    """Each row of the header, from the lowest, as [block, column]. Without one, 1, 2, 3..."""
    top, values = layout.blocks[0], layout.columns.values
    if not (top.header and values):
        numbers = [[book.id(str(k + 1)) for k in range(len(values))]] * len(layout.blocks)
        return {Dimension("header", 0, ""): np.array(numbers)} if len(values) > 1 else {}
    heads = [_filled_right(sheet.ids[block.header][:, values]) for block in layout.blocks]
    found: dict[Dimension, Integers] = {}
    for level, row in enumerate(top.header[::-1]):
        corner = book.labels(sheet.ids[row, : values[0]])[-1:]
        name = next((text for text in corner if text not in taken), "")
        ids = np.array([head[-1 - level] for head in heads])
        found |= _split_dates(book, Dimension("header", level, name), ids)
    return found


def _split_dates(book: Book, dimension: Dimension, ids: Integers) -> dict[Dimension, Integers]:
    """Labels such as 'moves 2019' and 'rate 2019' hold two dimensions."""
    if not (parts := dates_apart(book.labels(ids))):
        return {dimension: ids}
    by_id = np.zeros((2, len(book.texts)), dtype=np.int64)
    for label, texts in parts.items():
        by_id[:, book.id(label)] = [book.id(text) for text in texts]
    return {dimension: by_id[0, ids], dimension._replace(name="measure"): by_id[1, ids]}


def joined(tables: list[Table]) -> Table:
    """Sheets that have the same dimensions, as one table."""
    stacks = zip(*(table.dimensions.values() for table in tables), strict=True)
    return replace(
        tables[0],
        layouts={index: layout for table in tables for index, layout in table.layouts.items()},
        dimensions=dict(zip(tables[0].dimensions, map(np.concatenate, stacks), strict=True)),
        cells=np.concatenate([table.cells for table in tables]),
        places=np.concatenate([table.places for table in tables]),
    )


def _column_names(book: Book, sheet: Sheet, top: Block, labels: list[int]) -> dict[int, str]:
    """Each column's lowest header, which pandas and Eurostat put in a row of its own."""
    rows = top.header[-3:]
    for row in top.captions:
        texts = book.labels(sheet.ids[row])
        says = [side(t) or words.REGION.within(t) or words.PERIOD.whole(t) for t in texts]
        if rows and row == rows[-1] + 1 and any(says):
            rows = [*rows, row]
    return {c: (book.labels(sheet.ids[rows[::-1], c]) or [""])[0] for c in labels}


def _captions(book: Book, sheet: Sheet, layout: Layout) -> tuple[list[str], list[str]]:
    """For each block the nearest line above it that has a year, and the nearest that has none."""
    dated, others = [""], [""]
    for block in layout.blocks:
        lines = [" ".join(book.labels(sheet.ids[row])[:4]) for row in block.captions[-20:]]
        lines = [line for line in lines if not words.FOOTNOTE.match(line)]
        corner = book.labels(sheet.ids[block.header][:, layout.columns.labels])
        years = [text for text in corner if len(words.spaced(text).split()) == 1]
        dated.append([dated[-1], *filter(years_in, lines + years)][-1])
        others.append([others[-1], *(text for text in corner + lines if not years_in(text))][-1])
    return dated[1:], others[1:]


def _filled_down(labels: Integers) -> Integers:
    """Repeat an outer label that is written once for its rows. A rare gap stays, to be refused."""
    outer_empty = np.ones(len(labels), dtype=bool)
    for column, inner in zip(labels.T[:-1], labels.T[1:], strict=True):
        if not column.any():
            continue
        empty = column == 0
        written = column[~empty]
        once = (written[1:] != written[:-1]).mean() > 0.5 if len(written) > 1 else True
        if empty.mean() >= 0.25 and once and inner.any() and (empty <= outer_empty).all():
            column[:] = column[np.maximum.accumulate(np.where(empty, 0, np.arange(len(column))))]
            outer_empty = empty
    return labels


def _filled_right(header: Integers) -> Integers:
    """Repeat the text of a merged cell, up to the next text in its row or in a row above."""
    begins = np.zeros(header.shape[1], dtype=bool)
    for row in header[:-1]:
        begins |= row > 0
        row[:] = row[np.maximum.accumulate(np.where(begins, np.arange(len(row)), 0))]
    return header
