"""From files to counts, with a preview of what each cell was taken for."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import DataError
from socialfield.tables.counts import Counts
from socialfield.tables.dimensions.categories import arranged
from socialfield.tables.dimensions.direction import region_pair
from socialfield.tables.dimensions.scale import order_of
from socialfield.tables.files.book import Book
from socialfield.tables.files.frames import Frame, frame_of, is_frame
from socialfield.tables.labels.words import SIDES
from socialfield.tables.layouts.arrows import split_arrows
from socialfield.tables.layouts.table import Role, Table, table_in, table_on
from socialfield.tables.moves import Flows, flows_of, stayers
from socialfield.tables.notes import Decision, Limits, Notes, Spell
from socialfield.tables.options import checked, flag, keyword
from socialfield.tables.people.detection import doubt_about_list, list_in
from socialfield.tables.population import holds_population, with_population

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_ROWS, _TITLES, _LAST_ROWS, _COLUMNS, _LETTERS = 6, 2, 2, 12, 60  # of a preview
LIMITS = Limits()
UNFORESEEN = "Its layout was not understood. Save it with one header row, and nothing around it."


class Source(NamedTuple):
    """A file, in memory."""

    name: str
    content: bytes


class FrameSource(NamedTuple):
    """A DataFrame, under a name for messages."""

    name: str
    content: Frame


class Preview(NamedTuple):
    """The top left of a table, and its rows that matter, with what each cell was taken for."""

    name: str
    row_numbers: list[int]
    cells: list[list[tuple[str, Role]]]


class Reading(NamedTuple):
    """Either `counts` or a `problem`. The rest tells as much as was understood before it."""

    counts: Counts | None
    problem: str
    decisions: tuple[Decision, ...]
    previews: tuple[Preview, ...]

    def counts_or_error(self) -> Counts:
        if self.counts is None:
            raise DataError(self.problem)
        return self.counts


@dataclass
class _File:
    name: str
    book: Book
    table: Table | None = None


def read_tables(
    flows: Source | FrameSource,
    population: Source | FrameSource | None,
    options: Mapping[str, object],
    limits: Limits = LIMITS,
    spell: Spell = flag,
) -> Reading:
    """Never raises for a bad file, and never touches the disk. `spell` names the options."""
    try:
        notes = Notes(checked(options), limits, flows.name, spell)
    except DataError as error:
        return Reading(None, str(error), (), ())
    opened: list[_File] = []  # a file's cells are shown even if no table is found in it
    counts, problem = None, ""
    try:
        opened.append(file := _File(flows.name, Book(flows.content, notes)))
        found, people = _moves_in(file, population is not None, notes)
        found, people, scale = arranged(found, people, file.book)
        order = order_of(found.regions, found.is_arranged, scale, notes)
        if population is not None:
            notes = notes.of_population(population.name, found.regions)
            opened.append(file := _File(population.name, Book(population.content, notes)))
            file.table = table_in(file.book, notes, lambda t: holds_population(t, found, notes))
            found, people = with_population(file.table, found, notes)
        regions, periods, groups = map(tuple, (found.regions, found.periods, found.groups))
        told = (tuple(notes.lines), notes.noun, found.people, order)
        counts = Counts(regions, periods, found.moves, people, groups, *told)
    except DataError as error:
        problem = f"{notes.file}: {error}"
    except (ArithmeticError, LookupError, ValueError) as error:  # a layout that nobody foresaw
        problem = f"{notes.file}: {UNFORESEEN} ({type(error).__name__})"
    previews = tuple(_preview(file.name, file.book, file.table) for file in opened)
    return Reading(counts, problem, tuple(notes.decisions.values()), previews)


def _moves_in(file: _File, has_population: bool, notes: Notes) -> tuple[Flows, Floats | None]:
    """The moves in a list of people or a table of counts, and the population that they give."""
    split_arrows(book := file.book, notes)

    def holds_moves(index: int) -> bool:
        try:
            return bool(region_pair(table_on(book, index, notes)))
        except DataError:
            return False

    if design := list_in(book, notes, holds_moves):
        from socialfield.tables.people.moves import flows_of_people  # counts do without it

        file.table = design.table
        found = flows_of_people(design, notes)
        return found, stayers(found, has_population, notes)
    if notes.given("count") == "rows":
        raise DataError(
            f"It is no list with a row a person. Leave out {notes.flag('count', 'rows')}."
        )
    try:
        table = file.table = table_in(book, notes, lambda each: bool(region_pair(each)))
        found = flows_of(table, notes, has_population)
    except DataError as error:
        doubts = {each.option for each in notes.decisions.values() if each.taken is None}
        has_pair = file.table is not None and bool(file.table.roles)
        if doubts == {"repeats"} or not (doubts or has_pair):
            raise doubt_about_list(book, notes, str(error) * has_pair) or error from None
        raise
    if (people := stayers(found, has_population, notes)) is None:
        sides = [table.dimensions[d] for d, role in table.roles.items() if role in SIDES]
        table.keep(sides[0] != sides[1])  # so that the preview shows the diagonal as unused
    return found, people


def read_counts(
    flows: "str | PathLike[str] | DataFrame | Series",
    population: "str | PathLike[str] | DataFrame | Series | None" = None,
    **options: str | None,
) -> Counts:
    r"""Read a table of moves, and perhaps one of populations.

    Parameters
    ----------
    flows : str, path, pandas.DataFrame or pandas.Series
        A matrix, a long table, or a list of people. A file may be CSV, TSV, xls, xlsx or ods.
    population : str, path, pandas.DataFrame or pandas.Series, optional
        The people in each region. Without it, a filled diagonal counts as those who stayed.
    **options : str
        How to read them, such as ``direction="rows-are-destinations"``. They are the flags of
        `socialfield fit` with underscores, and docs/fitting/tables.md lists them.

    Returns
    -------
    Counts
        Its `notes` say how the files were read.

    Raises
    ------
    DataError
        If a file cannot be read, or can be read in two ways. The message says what settles it.
    TypeError
        If a table is neither a path nor an object of pandas.

    Notes
    -----
    A DataFrame is read like a sheet whose first row is its header. Its index counts as columns,
    unless it only numbers the rows, and the names of a cross table's axes tell the direction. A
    missing value is an empty cell. Categoricals give the order of regions and groups; ordered ones
    also make the regions a scale, and give the order of periods and waves.

    Examples
    --------
    >>> import pathlib, socialfield
    >>> _ = pathlib.Path("votes.csv").write_text("from,to,count\nNo,Yes,40\nYes,No,10")
    >>> counts = socialfield.read_counts("votes.csv")
    >>> counts.regions, counts.moves[0, 0].tolist()
    (('No', 'Yes'), [[0.0, 40.0], [10.0, 0.0]])
    """
    people = None if population is None else _source(population, "population", "population")
    spell = keyword if is_frame(flows) else flag
    reading = read_tables(_source(flows, "flows", "count"), people, options, spell=spell)
    return reading.counts_or_error()


def _source(given: object, role: str, heading: str) -> Source | FrameSource:
    if is_frame(given):
        return FrameSource(role, frame_of(given, heading))
    if not isinstance(given, str | PathLike):
        raise TypeError(
            f"{role} must be a path, or a DataFrame or Series of pandas, not "
            f"{type(given).__name__}. For arrays, use socialfield.Counts."
        )
    path = Path(given)
    try:
        with path.open("rb") as file:
            return Source(path.name, file.read(LIMITS.file_bytes + 1))
    except OSError as error:
        raise DataError(f"{path} cannot be read: {error.strerror}.") from None


def _preview(name: str, book: Book, table: Table | None) -> Preview:
    """The header, the first and last rows, the first cells that are used, and a bad cell."""
    index = next(iter(table.bad or table.layouts)) if table else 0
    sheet = book.sheets[index]
    filled = np.flatnonzero(sheet.ids.any(axis=1))
    rows = {*filled[: _TITLES if table else 2 * _ROWS].tolist(), *filled[-_LAST_ROWS:].tolist()}
    columns = list(range(min(sheet.ids.shape[1], _COLUMNS)))
    roles: dict[tuple[int, int], Role] = {}
    if table:
        top = table.layouts[index].blocks[0]
        places = table.places[table.places[:, 0] == index, 1:]
        used_rows, used_columns = (np.flatnonzero(np.bincount(x)).tolist() for x in places.T)
        rows |= {*top.header, *top.records[:_TITLES].tolist(), *used_rows[:_ROWS]}
        if sheet.ids.shape[1] > _COLUMNS and used_columns and used_columns[0] > 4:
            columns = [*columns[:3], *used_columns[: _COLUMNS - 3]]
        columns += [d.place for d in table.roles if d.kind == "column" and d.place >= 0]
        if table.bad:
            rows.add(table.bad[1])
            columns.append(table.bad[2])
        columns = sorted(set(columns))
        shown = places[np.isin(places[:, 0], list(rows)) & np.isin(places[:, 1], columns)]
        roles = _roles(table, top.header, columns, shown.tolist())
    cells = [
        [(book.texts[sheet.ids[r, c]][:_LETTERS], roles.get((r, c), "unused")) for c in columns]
        for r in sorted(rows)
    ]
    for gap in np.flatnonzero(np.diff(columns) > 1)[::-1]:
        for row in cells:
            row.insert(gap + 1, ("…", "unused"))
    name = f"{name}, sheet {sheet.name}" if len(book.sheets) > 1 else name
    return Preview(name, [row + 1 for row in sorted(rows)], cells)


def _roles(
    table: Table, header: list[int], columns: list[int], used: list[list[int]]
) -> dict[tuple[int, int], Role]:
    roles: dict[tuple[int, int], Role] = {(r, c): "header" for r in header for c in columns}
    is_counted_by_rows = not table.top[1].columns.values
    for row, column in used:
        if not is_counted_by_rows:
            roles[row, column] = "count"
        for dimension, role in table.roles.items():
            if dimension.kind == "column":
                roles[row, dimension.place] = role
            elif dimension.kind == "header" and dimension.place < len(header):
                roles[header[-1 - dimension.place], column] = role
    if table.bad:
        roles[table.bad[1], table.bad[2]] = "bad"
    return roles
