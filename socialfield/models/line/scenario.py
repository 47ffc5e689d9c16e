"""A scenario on the line of opinions."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from socialfield.errors import ScenarioError
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario
from socialfield.scenario.fields import Frozen, Name, Sympathies, check_square, distinct_names
from socialfield.scenario.parameters import Parameter, find_parameter, parameters
from socialfield.wording import quoted

Equation = Literal["boltzmann", "fokker-planck", "jumps", "langevin"]
EQUATION_NAMES: dict[Equation, str] = {
    "boltzmann": "Boltzmann-like",
    "fokker-planck": "Fokker-Planck",
    "jumps": "Individual jumps",
    "langevin": "Langevin individuals",
}
EQUATIONS_WITH_MEMORY = ("boltzmann", "fokker-planck")
# The equations of individuals, and what each approaches in a large population.
SMOOTH_LIMITS: dict[Equation, Equation] = {"jumps": "boltzmann", "langevin": "fokker-planck"}


def _check_shape(start: object) -> object:
    if isinstance(start, Start):
        return start
    shapes = "'uniform', 'gaussian' or 'drawn'"
    if not (isinstance(start, Mapping) and "shape" in start):
        raise ValueError(f"must be a table whose shape is {shapes}, not {quoted(start)}")
    if start["shape"] not in ("uniform", "gaussian", "drawn"):
        raise ValueError(f"must have the shape {shapes}, not {quoted(start['shape'])}")
    return start


def _check_not_empty(heights: tuple[float, ...]) -> tuple[float, ...]:
    if not any(heights):
        raise ValueError("must have a height above 0 somewhere, but all are 0")
    return heights


class UniformStart(Frozen):
    """Every opinion is equally common."""

    shape: Literal["uniform"] = "uniform"


class GaussianStart(Frozen):
    """A bell curve, cut off at the ends of the scale."""

    shape: Literal["gaussian"] = "gaussian"
    center: Annotated[float, q.CENTER] = 0.525
    width: Annotated[float, q.WIDTH] = 0.2


class DrawnStart(Frozen):
    """Relative heights, evenly spaced over the scale and joined by straight lines."""

    shape: Literal["drawn"] = "drawn"
    values: Annotated[
        tuple[Annotated[float, q.HEIGHT], ...],
        Field(min_length=2, max_length=q.MAX_DRAWN_VALUES),
        AfterValidator(_check_not_empty),
    ]


Start = UniformStart | GaussianStart | DrawnStart


class Group(Frozen):
    """One subpopulation."""

    name: Name = Field(
        default="", description=f"One line of at most {q.MAX_NAME_LENGTH} characters."
    )
    preferred: Annotated[float, q.PREFERRED]
    indifference: Annotated[float, q.INDIFFERENCE]
    imitation: Annotated[float, q.IMITATION] = 1.0
    avoidance: Annotated[float, q.AVOIDANCE] = 0.0
    spontaneous: Annotated[float, q.SPONTANEOUS] = 0.0
    size: Annotated[float, q.SIZE] = 1.0
    individuals: Annotated[int, q.INDIVIDUALS] = 1000
    start: Annotated[Start, Field(discriminator="shape"), BeforeValidator(_check_shape)] = Field(
        default=UniformStart(), description="The opinions at time 0."
    )


class LineScenario(Scenario):
    """Groups on one scale of opinions: the model of the paper's experiments."""

    fits_its_duration: ClassVar[bool] = True

    model: Literal["line"] = Field(default="line", description="The kind of scenario.")
    equation: Equation = Field(default="boltzmann", description="The equation to solve.")
    range: Annotated[float, q.RANGE]
    sympathy: Sympathies
    points: Annotated[int, q.POINTS] = 96
    memory: Annotated[float, q.MEMORY] = 0.0
    seed: Annotated[int, q.SEED] = 0
    followed: Annotated[int, q.FOLLOWED] = 1
    groups: Annotated[tuple[Group, ...], Field(min_length=1, max_length=q.MAX_GROUPS)]

    @property
    def names(self) -> tuple[str, ...]:
        return distinct_names([group.name for group in self.groups], "Group")

    @property
    def has_individuals(self) -> bool:
        """Whether the equation is one of a finite population."""
        return self.equation in SMOOTH_LIMITS

    @property
    def frame_shape(self) -> dict[str, int]:
        return {"groups": len(self.groups), "points": self.points}

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return parameters(len(self.groups))

    def parameter(self, name: str, also_known: tuple[str, ...] = ()) -> Parameter:
        return find_parameter(name, len(self.groups), also_known)

    def check_parts_agree(self) -> None:
        check_square(self.sympathy, "sympathy", len(self.groups), "group")
        if self.memory and self.equation not in EQUATIONS_WITH_MEMORY:
            raise ValueError(
                f"memory must be 0 for individuals, not {quoted(self.memory)}. Only the "
                "Boltzmann-like and the Fokker-Planck equation have memory"
            )

    def refuse_memory(self, user: str) -> None:
        """Raise a `ScenarioError` if it has memory, which `user`, such as "A map", cannot take."""
        if self.memory:
            raise ScenarioError(
                f"{user} needs a memory of 0, not {self.memory:g}. Memory leaves the states of "
                "rest where they are, but can change which one is reached, and whether it is "
                "stable."
            )


def smooth_limit(scenario: LineScenario) -> LineScenario:
    """The same scenario under the equation that its individuals approach as they multiply."""
    return scenario.model_copy(update={"equation": SMOOTH_LIMITS[scenario.equation]})


def refuse_individuals(scenario: LineScenario, user: str) -> None:
    """Raise if it has individuals, which `user`, such as "A sweep", cannot take."""
    if scenario.has_individuals:
        raise ScenarioError(
            f"{user} needs the equation 'boltzmann' or 'fokker-planck', not "
            f"'{scenario.equation}': a run of individuals is one throw of chance. The mean "
            f"course of a large population is that of '{SMOOTH_LIMITS[scenario.equation]}'."
        )
