"""A scenario with several scales of opinion at once: a plane, or a space of more dimensions."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from socialfield.models.line.starts import UniformStart
from socialfield.scenario import fields
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario
from socialfield.scenario.fields import Frozen, Name, Sympathies
from socialfield.scenario.parameters import Parameter, interaction_parameters
from socialfield.wording import quoted

MOST_DIMENSIONS = 4
MOST_GRID_POINTS = 40_000
POINTS = replace(q.POINTS, high=200, help="Positions on each axis, evenly spaced from 0.05 to 1.")
# The sliders stop about where a stiff run takes a second. The boxes take the whole range.
RANGE = replace(q.RANGE, slider=(0.3, 4, 0.05))
INDIFFERENCE = replace(q.INDIFFERENCE, slider=(3, 25, 0.1))


class BellStart(Frozen):
    """A round bell, cut off at the edges."""

    shape: Literal["gaussian"] = "gaussian"
    center: tuple[Annotated[float, q.CENTER], ...]
    width: Annotated[float, q.WIDTH] = 0.2


def _check_shape(start: object) -> object:
    shape = start.get("shape") if isinstance(start, Mapping) else getattr(start, "shape", None)
    if shape not in ("uniform", "gaussian"):
        raise ValueError(
            f"must be a table whose shape is 'uniform' or 'gaussian', not {quoted(start)}"
        )
    return start


class PlaneGroup(Frozen):
    """One subpopulation. `preferred` has an entry for each dimension."""

    name: Name = ""
    preferred: Annotated[
        tuple[Annotated[float, q.PREFERRED], ...],
        Field(min_length=1, max_length=MOST_DIMENSIONS),
    ]
    indifference: Annotated[float, INDIFFERENCE]
    imitation: Annotated[float, q.IMITATION] = 1.0
    avoidance: Annotated[float, q.AVOIDANCE] = 0.0
    spontaneous: Annotated[float, q.SPONTANEOUS] = 0.0
    size: Annotated[float, q.SIZE] = 1.0
    start: Annotated[
        UniformStart | BellStart, Field(discriminator="shape"), BeforeValidator(_check_shape)
    ] = UniformStart()


class PlaneScenario(Scenario):
    """Groups whose opinions are vectors."""

    model: Literal["plane"] = "plane"
    frames: Annotated[int, q.FRAMES] = 41
    equation: Literal["boltzmann", "fokker-planck"] = "boltzmann"
    range: Annotated[float, RANGE]
    sympathy: Sympathies
    points: Annotated[int, POINTS] = 40
    groups: Annotated[tuple[PlaneGroup, ...], Field(min_length=1, max_length=q.MAX_GROUPS)]

    @property
    def dimensions(self) -> int:
        """How many scales of opinion there are."""
        return len(self.groups[0].preferred)

    @property
    def names(self) -> tuple[str, ...]:
        return fields.distinct_names([group.name for group in self.groups], "Group")

    @property
    def frame_shape(self) -> dict[str, int]:
        # The dimensions count, because K and Q grow with them.
        counts = {"groups": len(self.groups), "dimensions": self.dimensions}
        return counts | {"grid points": self.points**self.dimensions}

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        found = [Parameter("R", ("range",), RANGE)]
        for a, name in enumerate(self.names):
            found.append(Parameter(f"L{a + 1}", ("groups", a, "indifference"), INDIFFERENCE))
            found += [
                Parameter(
                    f"x{a + 1}_{i + 1}",
                    ("groups", a, "preferred", i),
                    q.PREFERRED,
                    f"Preferred opinion {i + 1} of {name}",
                )
                for i in range(self.dimensions)
            ]
        return {p.name: p for p in found} | interaction_parameters(len(self.groups))

    def check_parts_agree(self) -> None:
        fields.check_square(self.sympathy, "sympathy", len(self.groups), "group")
        n = self.dimensions
        for a, group in enumerate(self.groups, start=1):
            fields.check_length(group.preferred, f"preferred of group {a}", n, "dimension")
            if isinstance(group.start, BellStart):
                center = f"center of the start of group {a}"
                fields.check_length(group.start.center, center, n, "dimension")
        if self.points**n > MOST_GRID_POINTS:
            raise ValueError(
                f"points must be at most {int(MOST_GRID_POINTS ** (1 / n))} in {n} dimensions, "
                f"not {self.points}: a grid holds at most {MOST_GRID_POINTS:,} points"
            )
