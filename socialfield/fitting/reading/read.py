"""From files to counts."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import get_args

from socialfield.errors import DataError
from socialfield.fitting.counts import Counts
from socialfield.fitting.reading.axes import region_pair
from socialfield.fitting.reading.book import Book
from socialfield.fitting.reading.journal import Journal
from socialfield.fitting.reading.moves import flows_of, stayers
from socialfield.fitting.reading.opening import table_in
from socialfield.fitting.reading.options import checked, flag
from socialfield.fitting.reading.outcome import Limits, Reading, Source
from socialfield.fitting.reading.population import holds_population, with_population
from socialfield.fitting.reading.preview import preview_of
from socialfield.fitting.reading.sides import Side
from socialfield.fitting.reading.table import Table

LIMITS = Limits()
UNFORESEEN = "Its layout was not understood. Save it with one header row, and nothing around it."

Opened = list[tuple[str, Book, Table | None]]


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
        journal = Journal(checked(options), limits, flows.name, spell)
    except DataError as error:
        return Reading(None, str(error), (), ())
    try:
        counts, problem = _counts(flows, population, journal, opened), ""
    except DataError as error:
        counts, problem = None, str(error)
    except (ArithmeticError, LookupError, ValueError) as error:  # a layout that nobody foresaw
        name = opened[-1][0] if opened else flows.name
        counts, problem = None, f"{name}: {UNFORESEEN} ({type(error).__name__})"
    previews = tuple(preview_of(*file) for file in opened)
    return Reading(counts, problem, tuple(journal.decisions.values()), previews)


def _counts(moves: Source, population: Source | None, journal: Journal, opened: Opened) -> Counts:
    def table(source: Source, journal: Journal, is_wanted: Callable[[Table], bool]) -> Table:
        book = Book(source.content, journal)
        opened.append((source.name, book, None))
        found = table_in(book, journal, is_wanted)
        opened[-1] = (source.name, book, found)
        return found

    found = table(moves, journal, lambda each: bool(region_pair(each)))
    flows = flows_of(found, journal)
    if (people := stayers(flows, population is not None, journal)) is None:
        sides = [found.dimensions[d] for d, role in found.roles.items() if role in get_args(Side)]
        found.keep(sides[0] != sides[1])  # so that the preview shows the diagonal as unused
    if population is not None:
        its = journal.of_population(population.name, flows.regions)
        found = table(population, its, lambda found: holds_population(found, flows, its))
        flows, people = with_population(found, flows, its)
    regions, periods, groups = tuple(flows.regions), tuple(flows.periods), tuple(flows.groups)
    return Counts(regions, periods, flows.moves, people, groups, tuple(journal.notes))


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
