"""The result of a run in several dimensions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats, read_only
from socialfield.models.plane.equations import lattice_of, rates_of
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.models.result import Result
from socialfield.scenario.timeline import frames_by_segment
from socialfield.theory.helmholtz import Split, largest_curl, split_force
from socialfield.theory.rates import UtilityRates
from socialfield.theory.social_field import diffusion, force
from socialfield.theory.spaces import Lattice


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
        return np.moveaxis(self._of_each_frame(diffusion), (0, 1), (-2, -1))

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
        return self._of_each_frame(force)

    @cached_property
    def _split(self) -> Split:
        return split_force(self.lattice, self._force)

    def _of_each_frame(self, moment: Callable[[UtilityRates, Floats], Floats]) -> Floats:
        parts = frames_by_segment(self.scenario, self.t, self.P)
        return read_only(np.concatenate([moment(rates_of(each), P) for each, P in parts], axis=-3))
