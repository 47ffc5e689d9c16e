"""Counts of moves and of people: what the tables hold, and what a fit needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from socialfield.arrays import Floats, read_only
from socialfield.errors import DataError

EVERYONE = "Everyone"
MOST_REGIONS = 1_500
MOST_CELLS = 10_000_000  # groups x periods x regions x regions
LARGEST_COUNT = 1e15


@dataclass(frozen=True, eq=False)
class Counts:
    """Counts of moves between regions, and of the people who live there.

    A region is any behaviour: a place, a party, an answer. NaN is a missing count, which is not a
    zero. The arrays are copied and made read-only; leading axes of length 1 may be left out.

    Parameters
    ----------
    regions, periods : sequence of str
        Their names. Periods are in the order of time.
    moves : array_like
        As [group, period, origin, destination]. The diagonal is ignored, and kept as 0.
    population : array_like, optional
        At the start of each period, as [group, period, region].
    groups : sequence of str, optional
        Their names. By default there is one.
    notes : tuple of str, optional
        How the tables were read.
    noun : str, optional
        What sentences call one of the regions: "region", "answer" or "choice".
    people : int, optional
        How many people were followed, if the counts come from a list of people.
    order : sequence of str, optional
        All regions in the order of their scale, if they have one that is known.

    Raises
    ------
    DataError
        If a name is there twice, a shape does not fit, a count is negative, or there are not 2 to
        1,500 regions and at most 10,000,000 cells.

    Examples
    --------
    >>> import socialfield
    >>> counts = socialfield.Counts(["No", "Yes"], ["May"], [[0, 40], [10, 0]], [100, 200])
    >>> counts.rates[0, 0].tolist()
    [[0.0, 0.4], [0.05, 0.0]]
    >>> counts.pooled().during([0]).periods
    ('May',)
    """

    regions: tuple[str, ...]
    periods: tuple[str, ...]
    moves: Floats = field(repr=False)
    population: Floats | None = field(default=None, repr=False)
    groups: tuple[str, ...] = (EVERYONE,)
    notes: tuple[str, ...] = field(default=(), repr=False)
    noun: str = field(default="region", repr=False)
    people: int | None = field(default=None, repr=False)
    order: tuple[str, ...] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for key in ("regions", "periods", "groups"):
            object.__setattr__(self, key, _checked_names(getattr(self, key), key))
        if self.order is not None:
            object.__setattr__(self, "order", tuple(map(str, self.order)))
        shape = (len(self.groups), len(self.periods), len(self.regions))
        check_extent(*shape)
        axes = "group, period, origin, destination"
        moves = _checked_counts(self.moves, "moves", (*shape, shape[-1]), axes)
        moves[..., range(shape[-1]), range(shape[-1])] = 0
        object.__setattr__(self, "moves", read_only(moves))
        if self.population is not None:
            people = _checked_counts(self.population, "population", shape, "group, period, region")
            object.__setattr__(self, "population", read_only(people))

    @property
    def rates(self) -> Floats:
        """Moves per head of the origin. NaN where either is missing, or nobody lives there."""
        if self.population is None:
            return self.moves
        at_risk = np.where(self.population > 0, self.population, np.nan)
        return self.moves / at_risk[..., None]

    def pooled(self) -> Self:
        """Add the groups up.

        Returns
        -------
        Counts
            With one group. A sum is missing if any of its parts is.
        """
        if len(self.groups) == 1:
            return self
        people = None if self.population is None else self.population.sum(axis=0, keepdims=True)
        moves = self.moves.sum(axis=0, keepdims=True)
        return replace(self, groups=(EVERYONE,), moves=moves, population=people)

    def during(self, periods: Sequence[int]) -> Self:
        """Keep some of the periods.

        Parameters
        ----------
        periods : sequence of int
            Their indices, from 0.

        Returns
        -------
        Counts

        Raises
        ------
        DataError
            If there is none, or one is there twice.
        """
        people = None if self.population is None else self.population[:, periods]
        names = tuple(self.periods[t] for t in periods)
        return replace(self, periods=names, moves=self.moves[:, periods], population=people)


def check_extent(groups: int, periods: int, regions: int) -> None:
    """Refuse counts that are too few or too many to fit, before any array is made."""
    if not 2 <= regions <= MOST_REGIONS:
        raise DataError(f"A fit needs 2 to {MOST_REGIONS:,} regions, not {regions:,}.")
    if not 0 < (cells := groups * periods * regions**2) <= MOST_CELLS:
        raise DataError(
            f"groups x periods x regions x regions must be from 1 to {MOST_CELLS:,}, not "
            f"{groups:,} x {periods:,} x {regions:,} x {regions:,} = {cells:,}."
        )


def _checked_names(given: Sequence[object], key: str) -> tuple[str, ...]:
    names = tuple(map(str, given))
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise DataError(f"The {key} must differ, but {twice!r} is there twice.")
    return names


def _checked_counts(given: object, key: str, shape: tuple[int, ...], axes: str) -> Floats:
    """A copy. Leading axes of length 1 may be left out."""
    try:
        counts = np.array(given, dtype=np.float64, ndmin=len(shape))
    except (TypeError, ValueError):
        raise DataError(f"{key} must be an array of numbers, as [{axes}].") from None
    if counts.shape != shape:
        raise DataError(f"{key} must have the shape {shape} [{axes}], not {counts.shape}.")
    if (wrong := (counts < 0) | (counts > LARGEST_COUNT)).any():
        place = np.argwhere(wrong)[0].tolist()
        raise DataError(
            f"{key}{place} must be from 0 to {LARGEST_COUNT:g}, not {counts[wrong][0]:g}."
        )
    if 0 < (largest := np.nanmax(counts, initial=0)) < 1 / LARGEST_COUNT:  # squares would underflow
        raise DataError(f"{key} is too small for counts: its largest number is {largest:g}.")
    return counts
