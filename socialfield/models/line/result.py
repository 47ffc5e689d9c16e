"""The result of a run on the line of opinions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats, read_only
from socialfield.models.labelled import Frames, Meaning
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.time_course import rates_of_frames, utilities_of_frames
from socialfield.models.result import Result
from socialfield.solvers import line_fields
from socialfield.theory.rates import PROCESSES, UtilityRates
from socialfield.theory.spaces import positions, spacing


@dataclass(frozen=True, eq=False)
class LineResult(Result):
    """The frames of a run. `P`, `K`, `Q` and `V` are read-only arrays of [frame, group, point].

    `P` holds probabilities, which sum to 1 over the points; the density is `P / dx`. The others
    are computed when first used, from the parameters in force at each frame.
    """

    scenario: LineScenario
    # A much later state, if the search for an automatic duration has seen one.
    ahead: Floats | None = field(default=None, kw_only=True, repr=False)

    def arrays(self) -> dict[str, NDArray[Any]]:
        arrays = {"t": self.t, "x": self.x} | self.columns()[1]
        if self.negative_from is not None:
            arrays["negative_from"] = np.array(self.negative_from)
        return arrays

    def columns(self) -> tuple[dict[str, Sequence[str] | Floats], dict[str, Floats]]:
        fields = {"P": self.P, "K": self.K, "Q": self.Q, "V": self.V}
        if self.negative_from is not None:
            fields["negative_from"] = np.broadcast_to(self.negative_from, self.P.shape)
        return {"x": self.x}, fields

    def _frames(self) -> Frames:
        return super()._frames()._replace(fields={name: getattr(self, name) for name in "PKQVU"})

    @property
    def _meaning(self) -> Meaning:
        scale = self.scenario.scale
        answers = [scale.answer_at(x, len(self.x)) for x in self.x] if scale.answers else ()
        return Meaning(scale.question, scale.ends or (), answers, scale.time_unit)

    @property
    def x(self) -> Floats:
        """The opinion at each point."""
        return positions(self.P.shape[-1])

    @property
    def dx(self) -> float:
        """The distance between neighbouring points."""
        return spacing(self.P.shape[-1])

    @property
    def K(self) -> Floats:
        """The social force: the mean velocity of an opinion."""
        force: Floats = self._moments[0]
        return force

    @property
    def Q(self) -> Floats:
        """The diffusion: the mean squared change of an opinion in a unit of time."""
        diffusion: Floats = self._moments[1]
        return diffusion

    @cached_property
    def V(self) -> Floats:
        """The social field, with K = -dV/dx and minimum 0."""
        return read_only(line_fields.field(self.K, self.dx))

    @cached_property
    def U(self) -> Floats:
        """The utility, which is given, while the field is what the groups make."""
        return read_only(utilities_of_frames(self.scenario, self.t))

    @cached_property
    def K_by_process(self) -> Mapping[str, Floats]:
        """The parts of K from "spontaneous", "imitation" and "avoidance". They add up to K."""
        parts = self._moments_of(UtilityRates.by_process)[:, 0]
        return MappingProxyType(dict(zip(PROCESSES, parts, strict=True)))

    @cached_property
    def K_by_source(self) -> Floats:
        """The force that each group exerts, as [source, frame, group, point].

        With the spontaneous part, these add up to K.
        """
        return self._moments_of(UtilityRates.by_source)[:, 0]

    @cached_property
    def _moments(self) -> Floats:
        pieces = [
            line_fields.force_and_diffusion(*piece)
            for piece in rates_of_frames(self.scenario, self.t, self.P)
        ]
        return read_only(np.concatenate(pieces, axis=1) if pieces[1:] else pieces[0])

    def _moments_of(self, split: Callable[[UtilityRates], list[UtilityRates]]) -> Floats:
        """K and Q for each part of the rates, as [part, K or Q, frame, group, point]."""
        pieces = [
            [line_fields.force_and_diffusion(part, frames) for part in split(rates)]
            for rates, frames in rates_of_frames(self.scenario, self.t, self.P)
        ]
        return read_only(np.concatenate(pieces, axis=2))
