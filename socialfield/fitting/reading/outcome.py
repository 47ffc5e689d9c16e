"""What goes into a reading of tables, and what comes out."""

from typing import Literal, NamedTuple

from socialfield.fitting.counts import MOST_CELLS, MOST_REGIONS, Counts

Role = Literal[
    "unused", "header", "origin", "destination", "region", "period", "group", "count", "bad"
]


class Source(NamedTuple):
    """A file, in memory."""

    name: str
    content: bytes


class Decision(NamedTuple):
    """One way in which the tables were read, and the option that reads them otherwise."""

    option: str  # the keyword of `read_counts`; with hyphens, the flag of `socialfield fit`
    label: str  # in plain words, for a picker
    taken: str | None  # None if the files leave a doubt, which the user must settle
    alternatives: dict[str, str]  # every value that the option can have here, with its words
    reason: str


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


class Limits(NamedTuple):
    """What one reading may cost. A server passes lower ones."""

    file_bytes: int = 200_000_000
    unpacked_bytes: int = 400_000_000
    cells: int = 20_000_000  # rows x columns of one file, empty ones included
    regions: int = MOST_REGIONS
    counts: int = MOST_CELLS  # groups x periods x regions x regions
