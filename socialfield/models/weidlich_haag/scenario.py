"""The Weidlich-Haag model: utilities follow preferences, and what other people do."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field

from socialfield.models.choices.scenario import GroupedScenario, Labels, Shares
from socialfield.scenario import quantities as q
from socialfield.scenario.fields import Frozen, Name, check_length, check_square, distinct_names
from socialfield.scenario.parameters import Parameter
from socialfield.scenario.quantities import Quantity
from socialfield.wording import quoted, suggestion

PREFERENCE = Quantity(
    "Preference", -5, 5, "The utility of a choice that nobody holds.", slider=(-1, 1, 0.01)
)
COUPLING = Quantity(
    "Coupling", -5, 5, "Above 0, a group is drawn to what the other does; below 0, repelled.",
    slider=(-3, 3, 0.01),
)  # fmt: skip
FLEXIBILITY = Quantity("Spontaneous change", 0.01, 100, q.SPONTANEOUS.help, slider=(0.05, 5, 0.05))


class CoupledGroup(Frozen):
    """One subpopulation, with a preference for each choice."""

    name: Name = ""
    preferences: tuple[Annotated[float, PREFERENCE], ...]
    spontaneous: Annotated[float, FLEXIBILITY] = 1.0
    start: Shares | None = None


class WeidlichHaagScenario(GroupedScenario):
    """`coupling` is [who feels it, from whom]. `diagram` is the bifurcation diagram's parameter."""

    model: Literal["weidlich-haag"] = "weidlich-haag"
    choices: Labels = ("Yes", "No")
    coupling: tuple[tuple[Annotated[float, COUPLING], ...], ...]
    diagram: Name = "kappa11"
    groups: Annotated[tuple[CoupledGroup, ...], Field(min_length=1, max_length=q.MAX_GROUPS)]

    @property
    def labels(self) -> tuple[str, ...]:
        return distinct_names(self.choices, "Choice")

    @property
    def is_planar(self) -> bool:
        """Whether a state is at most two numbers, so that a plane shows all that can happen."""
        return len(self.choices) == 2 and len(self.groups) <= 2

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return _parameters(self.names, self.choices)

    def starting_at(self, shares: Sequence[float]) -> Self:
        """With two choices, a copy whose groups start with these shares of the first."""
        groups = [
            group.model_dump() | {"start": [share, round(1 - share, 15)]}
            for group, share in zip(self.groups, shares, strict=True)
        ]
        return self.with_values(groups=groups)

    def check_parts_agree(self) -> None:
        check_square(self.coupling, "coupling", len(self.groups), "group")
        for a, group in enumerate(self.groups, start=1):
            for key in ("preferences", "start"):
                if (values := getattr(group, key)) is not None:
                    check_length(values, f"{key} of group {a}", len(self.choices), "choice")
        if self.diagram != "kappa11" and self.diagram not in self.parameters:
            hint = suggestion(self.diagram, list(self.parameters)[:50])
            raise ValueError(f"diagram must name a parameter, not {quoted(self.diagram)}. {hint}")


@lru_cache(maxsize=16)  # there can be thousands, and each timed change looks one up
def _parameters(groups: tuple[str, ...], choices: tuple[str, ...]) -> Mapping[str, Parameter]:
    names, labels = list(enumerate(groups)), list(enumerate(distinct_names(choices, "Choice")))
    found = [
        Parameter(
            f"kappa{a + 1}{b + 1}",
            ("coupling", a, b),
            COUPLING,
            f"Coupling within {name}" if a == b else f"Coupling of {name} to {other}",
        )
        for a, name in names
        for b, other in names
    ]
    found += [
        Parameter(
            f"delta{a + 1}_{x + 1}",
            ("groups", a, "preferences", x),
            PREFERENCE,
            f"Preference of {name} for {label}",
        )
        for a, name in names
        for x, label in labels
    ]
    found += [
        Parameter(f"spontaneous{a + 1}", ("groups", a, "spontaneous"), FLEXIBILITY)
        for a, _ in names
    ]
    return {parameter.name: parameter for parameter in found}
