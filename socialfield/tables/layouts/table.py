"""Any layout as a list of cells, each with a label in every dimension.

A column of labels, a row of the header, the captions and the names of sheets are all dimensions.
So the later steps treat long tables, matrices, and periods in columns or on sheets alike.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.tables.files.book import Book, distinct
from socialfield.tables.labels.names import folded
from socialfield.tables.layouts.blocks import Block, Layout
from socialfield.tables.notes import ReadingNotes, listed, quoted

Role = Literal[
    "unused", "header", "origin", "destination", "region", "period", "group", "count", "bad"
]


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
        by_name = (d for d in self.dimensions if folded(name) == folded(d.title))
        by_number = (d for d in self.dimensions if d.kind == "column" and name == str(d.place + 1))
        return next(by_name, None) or next(by_number, None)

    def chosen(self, option: str, notes: ReadingNotes) -> Dimension | None:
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

    def note_skipped(self, notes: ReadingNotes) -> None:
        for index, layout in self.layouts.items():
            if rows := layout.skipped:
                ids = self.book.sheets[index].ids
                texts = (f"{r + 1}: {' '.join(self.book.labels(ids[r]))}" for r in rows[:200])
                notes.add(f"Rows taken for titles or footnotes: {listed(texts, 3)}.")
