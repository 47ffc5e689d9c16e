"""The user's choice of what the Lab's plots show."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from socialfield.figures.scales import SoftScale
from socialfield.models.line.scenario import LineScenario


class Look(NamedTuple):
    """Each is a key of the page's address, with the value 1 or 0."""

    utility: bool | None = None  # if unset, it is shown where a scenario has one of its own
    total: bool = False
    stationary: bool = False
    linear: bool = False

    @classmethod
    def from_query(cls, query: Mapping[str, str]) -> Self:
        """Other keys and other values are passed over."""
        given = (key for key in cls._fields if query.get(key) in ("0", "1"))
        return cls(**{key: query[key] == "1" for key in given})

    def as_query(self) -> dict[str, str]:
        """Only what differs from the usual."""
        pairs = zip(self._fields, self, USUAL, strict=True)
        return {key: "1" if value else "0" for key, value, usual in pairs if value is not usual}

    def shows_utility(self, scenario: LineScenario) -> bool:
        """Whether the main plot has its third panel."""
        return scenario.has_own_utilities if self.utility is None else self.utility

    def scale(self, compressed: SoftScale) -> SoftScale:
        """The scale to draw on."""
        return compressed.straightened() if self.linear else compressed


USUAL = Look()
