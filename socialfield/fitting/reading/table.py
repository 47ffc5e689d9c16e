"""Any layout as a list of cells, each with a label in every dimension.

A column of labels, a row of the header, the captions and the names of sheets are all dimensions.
So long tables, matrices, and periods as columns or as sheets differ no further.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.fitting.reading import words
from socialfield.fitting.reading.book import Book, Sheet, distinct
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.layout import Block, Layout
from socialfield.fitting.reading.names import folded
from socialfield.fitting.reading.outcome import Role
from socialfield.fitting.reading.periods import years_in


class Dimension(NamedTuple):
    kind: Literal["column", "header", "caption", "sheet"]
    place: int  # the column, or the row of the header counted from its lowest
    name: str

    @property
    def title(self) -> str:
        """What the user calls it in an option."""
        if self.kind == "column":
            return self.name or str(self.place + 1)
        return self.name or (f"{self.kind} {self.place + 1}" if self.place else self.kind)


@dataclass
class Table:
    book: Book
    layouts: dict[int, Layout]  # by sheet
    dimensions: dict[Dimension, Integers]
    cells: Integers
    places: Integers  # [cell, (sheet, row, column)]
    titles: str
    roles: dict[Dimension, Role] = field(default_factory=dict)
    bad: tuple[int, ...] | None = None

    def labels(self, dimension: Dimension) -> list[str]:
        return self.book.labels(self.dimensions[dimension])

    def keep(self, kept: Booleans) -> None:
        if not kept.all():
            self.dimensions = {key: ids[kept] for key, ids in self.dimensions.items()}
            self.cells, self.places = self.cells[kept], self.places[kept]

    def having(self, dimension: Dimension, labels: Sequence[str]) -> Booleans:
        return np.isin(self.dimensions[dimension], [self.book.id(label) for label in labels])

    def indices(self, dimension: Dimension, index: dict[str, int]) -> Integers:
        """For each cell the index of its label, or -1."""
        ids = self.dimensions[dimension]
        by_id = np.full(len(self.book.texts), -1)
        for i in distinct(ids):
            by_id[i] = index.get(self.book.texts[i], -1)
        return by_id[ids]

    def find(self, name: str) -> Dimension | None:
        by_name = (d for d in self.dimensions if folded(name) == folded(d.title))
        by_number = (d for d in self.dimensions if d.kind == "column" and name == str(d.place + 1))
        return next(by_name, None) or next(by_number, None)

    def chosen(self, option: str, journal: Journal) -> Dimension | None:
        """The dimension that the user named for this role."""
        name = journal.given(option)
        if not name or (name == "none" and option in ("period", "group")):
            return None
        if found := self.find(name):
            return found
        raise journal.doubt(option, f"It has no column of labels {quoted(name)}.", self.choices())

    def choices(self) -> list[str]:
        return [d.title for d in self.dimensions if d.kind == "column" or len(self.labels(d)) > 1]

    def blame(self, cell: int, dimension: Dimension | None = None) -> str:
        """Mark a cell, or its label, as bad, and say where it is."""
        sheet, row, column = self.places[cell].tolist()
        if dimension and dimension.kind == "column":
            column = dimension.place
        self.bad = (sheet, row, column)
        found, header = self.book.sheets[sheet], self.layouts[sheet].blocks[0].header
        name = self.book.texts[found.ids[header[-1], column]] if header else ""
        where = f"row {row + 1}, column {column + 1}" + (f" ({quoted(name)})" if name else "")
        return f"sheet {quoted(found.name)}, {where}" if len(self.book.sheets) > 1 else where

    def note_skipped(self, journal: Journal) -> None:
        for index, layout in self.layouts.items():
            if rows := layout.skipped:
                ids = self.book.sheets[index].ids
                texts = (f"{r + 1}: {' '.join(self.book.labels(ids[r]))}" for r in rows[:200])
                journal.note(f"Rows taken for titles or footnotes: {listed(texts, 3)}.")


def table_of(book: Book, index: int, layout: Layout) -> Table:
    sheet, (labels, values) = book.sheets[index], layout.columns
    rows = np.concatenate([block.records for block in layout.blocks])
    of_row = np.repeat(np.arange(len(layout.blocks)), [len(b.records) for b in layout.blocks])
    top, width = layout.blocks[0], max(len(values), 1)
    names = _column_names(book, sheet, top, labels)
    filled = _filled_down(sheet.ids[rows][:, labels])
    dimensions = {
        Dimension("column", column, names[column]): np.repeat(filled[:, k], width)
        for k, column in enumerate(labels)
    }
    depth = len(top.header) if values else 0
    heads = [_filled_right(sheet.ids[b.header][:, values]) for b in layout.blocks if depth]
    for level in range(depth):
        corner = book.labels(sheet.ids[top.header[-1 - level], : values[0]])[-1:]
        name = next((text for text in corner if text not in names.values()), "")
        ids = np.array([head[-1 - level] for head in heads])
        dimensions[Dimension("header", level, name)] = ids[of_row].ravel()
    if not depth and width > 1:
        numbered = np.array([book.id(str(k + 1)) for k in range(max(width, len(rows)))])
        if not labels:
            dimensions[Dimension("column", -1, "row")] = np.repeat(numbered[: len(rows)], width)
        dimensions[Dimension("header", 0, "")] = np.tile(numbered[:width], len(rows))
    for place, texts in enumerate(_captions(book, sheet, layout)):
        captions = np.array([book.id(text) for text in texts])
        dimensions[Dimension("caption", place, "")] = np.repeat(captions[of_row], width)
    dimensions[Dimension("sheet", 0, "")] = np.full(len(rows) * width, book.id(sheet.name))
    cells = sheet.ids[rows][:, values].ravel() if values else np.full(len(rows), book.id("1"))
    places = np.empty((len(cells), 3), dtype=np.int64)
    places.T[:] = np.broadcast_arrays(
        index, np.repeat(rows, width), np.tile(values or 0, len(rows))
    )
    above = sheet.ids[: rows[0] if len(rows) else 0][:60]
    titles = "\n".join(" ".join(book.labels(row)[:4]) for row in above)
    return Table(book, {index: layout}, dimensions, cells, places, titles)


def joined(tables: list[Table]) -> Table:
    """Sheets that have the same dimensions, as one table."""
    first = tables[0]
    stacks = zip(*(table.dimensions.values() for table in tables), strict=True)
    return Table(
        first.book,
        {index: layout for table in tables for index, layout in table.layouts.items()},
        dict(zip(first.dimensions, map(np.concatenate, stacks), strict=True)),
        np.concatenate([table.cells for table in tables]),
        np.concatenate([table.places for table in tables]),
        first.titles,
    )


def _column_names(book: Book, sheet: Sheet, top: Block, labels: list[int]) -> dict[int, str]:
    """The lowest header above each. pandas and Eurostat put it in a row of its own."""
    rows = top.header[-3:]
    for row in top.captions:
        texts = book.labels(sheet.ids[row])
        says = [words.side(t) or words.REGION.within(t) or words.PERIOD.whole(t) for t in texts]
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
    """An outer label is often written once for all its rows. A lone gap is a fault, and stays."""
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
    """A merged cell reaches to the next one in its own row or in a row above."""
    begins = np.zeros(header.shape[1], dtype=bool)
    for row in header[:-1]:
        begins |= row > 0
        row[:] = row[np.maximum.accumulate(np.where(begins, np.arange(len(row)), 0))]
    return header
