"""What the page asks, and how much of it the server takes on. The command goes further."""

import base64
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from socialfield.errors import DataError
from socialfield.fitting.examples import example_files
from socialfield.fitting.figures.pairs import MOST_CHOSEN
from socialfield.tables.counts import Counts
from socialfield.tables.notes import Limits, Spell
from socialfield.tables.read import Reading, Source, read_tables

MODELS = {
    "spontaneous": "Spontaneous",
    "reduced": "Reduced: lasting distances",
    "full": "Full: with imitation",
}
LOSSES = {"squares": "Squares, as in the paper", "poisson": "Poisson"}

MOST_BYTES = 20_000_000  # of both files together
MOST_REGIONS = 800
MOST_PERIODS = 500
MOST_GROUPS = 50
MOST_CELLS = 2_000_000  # groups x periods x regions x regions
MOST_WORK = 500_000  # cells, for the full model, or a comparison
UNASKED_WORK = 20_000  # a larger comparison waits to be asked for
# Ten years of 380 regions fit as a long table. A reading takes up to 200 bytes a cell.
READING = Limits(MOST_BYTES, unpacked_bytes=100_000_000, cells=2_500_000)
ELSEWHERE = "The command `socialfield fit` goes further."
TOO_LARGE = f"The page takes files of at most {MOST_BYTES // 10**6} MB together. {ELSEWHERE}"


class Posted(BaseModel):
    """Data that come from the browser."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)

    @classmethod
    def of(cls, data: object) -> Self:
        """Validate a callback's argument. The error never quotes it."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            fault = error.errors()[0]
            where = "".join(f"{key!s:.40}: " for key in fault["loc"])
            raise DataError(f"The request is not valid. {where}{fault['msg']}.") from None


class Upload(Posted):
    """A file as `dcc.Upload` gives it: `contents` is a data URL."""

    name: str
    contents: str = Field(repr=False)

    def source(self) -> Source:
        """The decoded file."""
        try:
            content = base64.b64decode(self.contents.partition(";base64,")[2], validate=True)
        except ValueError:
            raise DataError(f"{self.name} did not arrive whole. Choose it again.") from None
        return Source(self.name, content)


class Question(Posted):
    """About an example, or about a visitor's files."""

    want: Literal["results", "comparison", "json", "csv"] = "results"
    example: str | None = None
    flows: Upload | None = None
    population: Upload | None = None
    options: dict[str, str] = {}
    model: str = "spontaneous"
    loss: str = "squares"
    group: str | None = None
    ordered: bool = False
    # What else the page shows, for the files to download.
    what_if: dict[str, str] = Field(default={}, max_length=1)
    compared: bool = False
    pairs: list[Annotated[list[str], Field(min_length=2, max_length=2)]] = Field(
        default=[], max_length=MOST_CHOSEN
    )

    @property
    def is_public(self) -> bool:
        """Whether it holds nothing of a visitor's, so that its answer may be cached."""
        return bool(self.example) and not (self.flows or self.population or self.options)

    def sources(self) -> tuple[Source, Source | None]:
        """The flows and the population."""
        if self.example is not None:
            return example_files(self.example)
        if self.flows is None:
            raise DataError("Add a table of moves: a population alone cannot be fitted.")
        flows, people = self.flows.source(), self.population.source() if self.population else None
        if len(flows.content) + len(people.content if people else b"") > MOST_BYTES:
            raise DataError(TOO_LARGE)
        return flows, people

    def read(self, spell: Spell) -> Reading:
        """The files as counts. An order that was picked counts only while the switch is on."""
        order = (self.options.get("order") or "auto") if self.ordered else None
        return read_tables(*self.sources(), self.options | {"order": order}, READING, spell)


def check_size(counts: Counts) -> None:
    """Refuse counts that are too many to fit and draw here."""
    for what, size, most in (
        (f"{counts.noun}s", len(counts.regions), MOST_REGIONS),
        ("groups", len(counts.groups), MOST_GROUPS),
        ("periods", len(counts.periods), MOST_PERIODS),
        ("cells (groups x periods x regions x regions)", counts.moves.size, MOST_CELLS),
    ):
        if size > most:
            raise DataError(f"The page takes at most {most:,} {what}, not {size:,}. {ELSEWHERE}")


def work_of(counts: Counts, group: str | None) -> int:
    """The cells to fit. Pooled groups count as one, while a single group meets all the others."""
    return counts.moves.size if group else counts.moves[0].size


def check_work(what: str, counts: Counts, group: str | None) -> None:
    """Refuse work with the full model that would hold the server for too long."""
    if (work := work_of(counts, group)) > MOST_WORK:
        raise DataError(f"{what} takes at most {MOST_WORK:,} cells here, not {work:,}. {ELSEWHERE}")
