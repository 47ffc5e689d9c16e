"""Tables that come with the package. Their credit goes wherever they go."""

from dataclasses import replace
from functools import cache
from importlib import resources
from typing import NamedTuple

from socialfield.errors import DataError
from socialfield.fitting.examples import germany
from socialfield.tables.counts import Counts
from socialfield.tables.read import Source, read_tables
from socialfield.wording import quoted, unknown


class Example(NamedTuple):
    """How an example is introduced. One with no `files` has distances alone, and no counts."""

    title: str
    about: str
    credit: str
    files: tuple[str, ...] = ("flows", "population")
    ordered: bool = False
    simulated: bool = False
    noun: str = "region"


_PAPER = "D. Helbing, A Mathematical Model for the Behavior of Individuals in a Social Field"
EXAMPLES = {
    "canada": Example(
        "Canadian provinces, 1966-71",
        "Who lived in another province in 1971 than in 1966, with the populations of 1966.",
        "Source: Statistics Canada, Census of Canada 1971 and Canada Year Book 1972, as given in "
        "the R package carData (Migration).",
    ),
    "occupations": Example(
        "British fathers and sons",
        "Eight ordered grades of occupational status. A move leads from the father's to the "
        "son's, and the diagonal holds those who stayed.",
        "Source: L. A. Goodman (1979), Journal of the American Statistical Association 74, "
        "537-552, as given in R (occupationalStatus).",
        files=("flows",),
        ordered=True,
        noun="choice",
    ),
    "table-2": Example(
        "West Germany: the paper's table 2",
        "The distances that the paper fitted to moves between the West German states.",
        f"Source: table 2 of {_PAPER}.",
        files=(),
    ),
    "germany-simulated": Example(
        "West Germany, simulated",
        "Twenty periods of moves drawn at random, with made-up utilities and populations. No "
        "real person moved here.",
        f"Simulated, not real counts. Only the distances are from table 2 of {_PAPER}.",
        simulated=True,
    ),
}


def example_named(name: str) -> Example:
    """Or an error that suggests the nearest name."""
    if name not in EXAMPLES:
        raise DataError(unknown("example", name, EXAMPLES))
    return EXAMPLES[name]


@cache
def example_files(name: str) -> tuple[Source, Source | None]:
    """The flows and the population, as CSV."""
    example = example_named(name)
    if not example.files:
        raise DataError(
            f"The example {quoted(name)} has distances alone, and no counts to fit. "
            "The example 'germany-simulated' has counts drawn from it."
        )

    def source(role: str) -> Source:
        file = f"{name}-{role}.csv"
        if example.simulated:
            table = germany.simulated_tables()[role]
        else:
            table = resources.files(__package__).joinpath(file).read_text("utf-8")
        return Source(file, table.encode())

    return source("flows"), source("population") if "population" in example.files else None


def example_counts(name: str, **options: str | None) -> Counts:
    """The counts of an example. Their first note is its credit."""
    return credited(read_tables(*example_files(name), options).counts_or_error(), name)


def credited(counts: Counts, name: str) -> Counts:
    """The same counts, with an example's credit as their first note, and its noun."""
    example = example_named(name)
    return replace(counts, notes=(example.credit, *counts.notes), noun=example.noun)
