"""What the page asks. A body is one line of JSON, and then raw bytes.

Forms are not used, since their parser spools large files to disk.
"""

from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, NonNegativeInt, ValidationError

from socialfield.errors import DataError
from socialfield.fitting.examples import example_files
from socialfield.fitting.reading.outcome import Source

LONGEST_HEAD = 500_000
MODELS = {
    "spontaneous": "Spontaneous",
    "reduced": "Reduced: lasting distances",
    "full": "Full: with imitation",
}
LOSSES = {"squares": "Squares, as in the paper", "poisson": "Poisson"}


class Head(BaseModel):
    """The first line of a body."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class Upload(Head):
    """A file, whose bytes follow the first line."""

    name: str
    size: NonNegativeInt


class Question(Head):
    """About an example, or about the files that follow: the flows, and then the population."""

    want: Literal["results", "comparison", "json", "csv"] = "results"
    example: str | None = None
    flows: Upload | None = None
    population: Upload | None = None
    options: dict[str, str] = {}
    model: str = "spontaneous"
    loss: str = "squares"
    group: str | None = None
    ordered: bool = False

    def sources(self, content: bytes) -> tuple[Source, Source | None]:
        """The flows and the population."""
        if self.example is not None:
            return example_files(self.example)
        if self.flows is None:
            raise DataError("Add a table of moves: a population alone cannot be fitted.")
        cut, people = self.flows.size, self.population
        if cut + (people.size if people else 0) != len(content):
            raise DataError("The files did not arrive whole. Choose them again.")
        population = Source(people.name, content[cut:]) if people else None
        return Source(self.flows.name, content[:cut]), population


_Kind = TypeVar("_Kind", bound=Head)


def head_of(body: bytes, kind: type[_Kind]) -> _Kind:
    """The first line of a body."""
    try:
        return kind.model_validate_json(body[:LONGEST_HEAD].partition(b"\n")[0])
    except ValidationError as error:
        fault = error.errors()[0]
        where = "".join(f"{key!s:.40}: " for key in fault["loc"])
        raise DataError(f"The request's first line is not valid. {where}{fault['msg']}.") from None


def content_of(body: bytes) -> bytes:
    """What follows the first line."""
    return body.partition(b"\n")[2]
