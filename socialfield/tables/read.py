"""From files to counts."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import NamedTuple, get_args

from socialfield.errors import DataError
from socialfield.tables.counts import Counts
from socialfield.tables.dimensions.regions import region_pair
from socialfield.tables.files.book import Book
from socialfield.tables.labels.words import Side
from socialfield.tables.layouts.flattening import table_in
from socialfield.tables.layouts.table import Table
from socialfield.tables.moves import flows_of, stayers
from socialfield.tables.notes import Decision, Limits, ReadingNotes
from socialfield.tables.options import checked, flag
from socialfield.tables.population import holds_population, with_population
from socialfield.tables.preview import Preview, preview_of

LIMITS = Limits()
UNFORESEEN = "Its layout was not understood. Save it with one header row, and nothing around it."
Opened = list[tuple[str, Book, Table | None]]


class Source(NamedTuple):
    """A file, in memory."""

    name: str
    content: bytes


class Reading(NamedTuple):
    """Either `counts` or a `problem`. The rest tells as much as was understood before it."""

    counts: Counts | None
    problem: str
    decisions: tuple[Decision, ...]
    previews: tuple[Preview, ...]


def read_tables(
    flows: Source,
    population: Source | None,
    options: Mapping[str, str],
    limits: Limits = LIMITS,
    spell: Callable[[str, str], str] = flag,
) -> Reading:
    """Never raises for a bad file, and never touches the disk. `spell` names the options."""
    opened: Opened = []
    try:
        notes = ReadingNotes(checked(options), limits, flows.name, spell)
    except DataError as error:
        return Reading(None, str(error), (), ())
    try:
        counts, problem = _counts(flows, population, notes, opened), ""
    except DataError as error:
        counts, problem = None, str(error)
    except (ArithmeticError, LookupError, ValueError) as error:  # a layout that nobody foresaw
        name = opened[-1][0] if opened else flows.name
        counts, problem = None, f"{name}: {UNFORESEEN} ({type(error).__name__})"
    previews = tuple(preview_of(*file) for file in opened)
    return Reading(counts, problem, tuple(notes.decisions.values()), previews)


def _counts(
    moves: Source, population: Source | None, notes: ReadingNotes, opened: Opened
) -> Counts:
    def table(source: Source, notes: ReadingNotes, is_wanted: Callable[[Table], bool]) -> Table:
        book = Book(source.content, notes)
        opened.append((source.name, book, None))
        found = table_in(book, notes, is_wanted)
        opened[-1] = (source.name, book, found)
        return found

    found = table(moves, notes, lambda each: bool(region_pair(each)))
    flows = flows_of(found, notes)
    if (people := stayers(flows, population is not None, notes)) is None:
        sides = [found.dimensions[d] for d, role in found.roles.items() if role in get_args(Side)]
        found.keep(sides[0] != sides[1])  # so that the preview shows the diagonal as unused
    if population is not None:
        its = notes.of_population(population.name, flows.regions)
        found = table(population, its, lambda found: holds_population(found, flows, its))
        flows, people = with_population(found, flows, its)
    regions, periods, groups = tuple(flows.regions), tuple(flows.periods), tuple(flows.groups)
    return Counts(regions, periods, flows.moves, people, groups, tuple(notes.lines))


def read_counts(
    flows: str | PathLike[str], population: str | PathLike[str] | None = None, **options: str | None
) -> Counts:
    """Read a table of moves, and one of populations. docs/fitting/tables.md lists the options."""
    people = None if population is None else _source(Path(population))
    reading = read_tables(_source(Path(flows)), people, checked(options))
    if reading.counts is None:
        raise DataError(reading.problem)
    return reading.counts


def _source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            return Source(path.name, file.read(LIMITS.file_bytes + 1))
    except OSError as error:
        raise DataError(f"{path} cannot be read: {error.strerror}.") from None
