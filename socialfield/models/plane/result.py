"""The result of a run in several dimensions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats, read_only
from socialfield.model.lattice import Lattice
from socialfield.model.potential import Split, largest_curl, split_force
from socialfield.models.plane.equations import PlaneRates, lattice_of
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.models.result import Result
from socialfield.scenario.timeline import segments


@dataclass(frozen=True, eq=False)
class PlaneResult(Result):
    """`P` and `V` are [frame, group, point]; vectors and tensors add their dimensions after that.

    `P[frame, group].reshape(shape)` has an axis for each dimension. All but `P` are computed when
    first used, from the parameters in force at each frame.
    """

    scenario: PlaneScenario

    def arrays(self) -> dict[str, NDArray[Any]]:
        names = ("t", "x", "P", "K", "Q", "V", "remainder", "remainder_share", "curl")
        return {name: getattr(self, name) for name in names}

    def columns(self) -> tuple[dict[str, Sequence[str] | Floats], dict[str, Floats]]:
        axes = range(self.scenario.dimensions)
        pairs = combinations_with_replacement(axes, 2)
        return {f"x{i + 1}": self.x[:, i] for i in axes}, {
            "P": self.P,
            **{f"K{i + 1}": self.K[..., i] for i in axes},
            **{f"Q{i + 1}{j + 1}": self.Q[..., i, j] for i, j in pairs},
            "V": self.V,
            **{f"remainder{i + 1}": self.remainder[..., i] for i in axes},
        }

    @property
    def lattice(self) -> Lattice:
        return lattice_of(self.scenario)

    @property
    def shape(self) -> tuple[int, ...]:
        """The points on each axis."""
        return self.lattice.shape

    @property
    def x(self) -> Floats:
        """The opinions, as [point, dimension]."""
        return self.lattice.places

    @property
    def dx(self) -> float:
        """The distance between neighbouring points."""
        return self.lattice.dx

    @property
    def K(self) -> Floats:
        """The social force, as [frame, group, point, dimension]."""
        return np.moveaxis(self._force, 0, -1)

    @cached_property
    def Q(self) -> Floats:
        """The diffusion tensor, as [frame, group, point, dimension, dimension]."""
        return np.moveaxis(self._by_stage(PlaneRates.diffusion), (0, 1), (-2, -1))

    @property
    def V(self) -> Floats:
        """The social field: that whose downward slope is nearest to K, with minimum 0."""
        return read_only(self._split.field)

    @property
    def remainder(self) -> Floats:
        """The part of K that has no field, shaped like K."""
        return np.moveaxis(read_only(self._split.remainder), 0, -1)

    @property
    def remainder_share(self) -> Floats:
        """The root mean square of the remainder over that of K, as [frame, group]."""
        return read_only(self._split.share)

    @cached_property
    def curl(self) -> Floats:
        """The largest |dK_i/dx_j - dK_j/dx_i|, as [frame, group]. It is 0 if K is integrable."""
        return read_only(largest_curl(self.lattice, self._force))

    @cached_property
    def _force(self) -> Floats:
        return self._by_stage(PlaneRates.force)

    @cached_property
    def _split(self) -> Split:
        return split_force(self.lattice, self._force)

    def _by_stage(self, moment: Callable[[PlaneRates, Floats], Floats]) -> Floats:
        timeline = segments(self.scenario)
        firsts = np.searchsorted(self.t, [stage.start for stage in timeline[1:]])
        pieces = [
            moment(PlaneRates(stage.scenario), frames)
            for stage, frames in zip(timeline, np.split(self.P, firsts), strict=True)
            if len(frames)
        ]
        return read_only(np.concatenate(pieces, axis=-3))
