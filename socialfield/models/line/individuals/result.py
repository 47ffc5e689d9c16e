"""The result of a run of individuals."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats, Integers, read_only
from socialfield.models.line.result import LineResult


@dataclass(frozen=True, eq=False)
class IndividualsResult(LineResult):
    """`P` is the histogram of everyone, and `K`, `Q` and `V` are those that it makes.

    `paths` holds the opinions of a sample of people as [frame, person], group after group, and
    `path_groups` the index of each one's group.
    """

    paths: Floats = field(repr=False)
    path_groups: Integers = field(repr=False)

    def arrays(self) -> dict[str, NDArray[Any]]:
        sample: dict[str, NDArray[Any]] = {
            "paths": self.paths,
            "path_groups": self.path_groups,
            "path_forces": self.path_forces,
        }
        return super().arrays() | sample

    @property
    def followed(self) -> int:
        """The index of the person whom the scenario follows, or of the sample's last."""
        return min(self.scenario.followed, len(self.path_groups)) - 1

    @cached_property
    def path_forces(self) -> Floats:
        """The social force on each person of the sample, as [frame, person]."""
        return read_only(self.along_paths(self.K))

    def along_paths(self, values: Floats) -> Floats:
        """Values of [frame, group, point] where the people of the sample are."""
        # Rounded, or a person on a point would feel a trace of a far larger value beside it.
        places = np.round((self.paths - self.x[0]) / self.dx, 9)
        below = np.minimum(places.astype(int), len(self.x) - 2)
        part, frames = places - below, np.arange(len(self.t))[:, None]
        low, high = (values[frames, self.path_groups, point] for point in (below, below + 1))
        between: Floats = (1 - part) * low + part * high
        return between
