"""A scenario on the line of opinions."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, StrictBool, model_validator

from socialfield.errors import ScenarioError
from socialfield.models.line.own_functions import (
    DistanceKernel,
    Utility,
    check_names,
    check_parameter_name,
    variables_of,
)
from socialfield.models.line.scale import Scale
from socialfield.models.line.starts import Start, UniformStart
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario
from socialfield.scenario.fields import (
    Frozen,
    Name,
    Sympathies,
    check_square,
    distinct_names,
    keys_of,
    optional,
)
from socialfield.scenario.parameters import (
    Parameter,
    find_parameter,
    optional_parameters,
    parameters,
)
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
_UTILITY_KEY = re.compile(r"((?:interaction_)?utility)(\d)")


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
    start: Start = Field(default=UniformStart(), description="The opinions at time 0.")
    utility: Utility | None = optional(
        None, "In place of the bell: a formula in x and t, or evenly spaced values."
    )
    interaction_utility: Utility | None = optional(None, "The utility in meetings, if it differs.")
    range: Annotated[float, q.RANGE] | None = optional(None, "The group's own range.")
    broadcaster: StrictBool = optional(
        False, "Nothing moves it: it stands where its utility is highest, spread as e^2U."
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_in_the_bell(cls, data: object) -> object:
        """An own utility needs no bell, but keeps one to go back to. A broadcaster's is narrow."""
        if not isinstance(data, Mapping):
            return data
        usual: dict[str, float] = {"indifference": 1.0} if data.get("broadcaster") else {}
        if data.get("utility") is not None:
            usual = {"preferred": 0.5, "indifference": 6.0} | usual
        return usual | dict(data) if usual else data


class LineScenario(Scenario):
    """Groups on one scale of opinions: the model of the paper's experiments."""

    fits_its_duration: ClassVar[bool] = True
    takes_ramps: ClassVar[bool] = True

    model: Literal["line"] = Field(default="line", description="The kind of scenario.")
    equation: Equation = Field(default="boltzmann", description="The equation to solve.")
    range: Annotated[float, q.RANGE]
    sympathy: Sympathies
    points: Annotated[int, q.POINTS] = 96
    memory: Annotated[float, q.MEMORY] = 0.0
    seed: Annotated[int, q.SEED] = 0
    followed: Annotated[int, q.FOLLOWED] = 1
    groups: Annotated[tuple[Group, ...], Field(min_length=1, max_length=q.MAX_GROUPS)]
    kernel: DistanceKernel = optional("exponential", "How a change gets rarer with its distance.")
    contacts: tuple[tuple[Annotated[float, q.CONTACTS], ...], ...] | None = optional(
        None, "How often groups meet, with a row for the one that may be moved. All are 1 if unset."
    )
    # `parameters` is the property that lists all of a scenario's symbols.
    own_parameters: dict[str, Annotated[float, q.OWN_PARAMETER]] = optional(
        {},
        "Numbers of your own, for formulas.",
        alias="parameters",
        max_length=q.MAX_OWN_PARAMETERS,
    )
    scale: Scale = optional(Scale(), "What the scale means: its question, words and unit of time.")

    def __hash__(self) -> int:
        return hash((self.groups, self.sympathy, self.changes, self.range, self.duration))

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
    def ranges(self) -> list[float]:
        """The range of each group."""
        return [self.range if group.range is None else group.range for group in self.groups]

    @property
    def broadcasters(self) -> tuple[int, ...]:
        """The indices of the groups that are broadcasters."""
        return tuple(a for a, group in enumerate(self.groups) if group.broadcaster)

    @property
    def people(self) -> list[int]:
        """The indices of all other groups."""
        return [a for a, group in enumerate(self.groups) if not group.broadcaster]

    @property
    def own_utilities(self) -> list[Utility]:
        """All that are not the bell."""
        given = (it for group in self.groups for it in (group.utility, group.interaction_utility))
        return [utility for utility in given if utility is not None]

    @property
    def has_own_utilities(self) -> bool:
        """Whether any utility is not the bell."""
        return bool(self.own_utilities)

    @property
    def depends_on_time(self) -> bool:
        """Whether a utility has a t in it."""
        return any("t" in variables_of(utility) for utility in self.own_utilities)

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        usual, count = parameters(len(self.groups)), len(self.groups)
        ranged = [a for a, group in enumerate(self.groups) if group.range is not None]
        if not (ranged or self.contacts or self.own_parameters or self.has_own_utilities):
            return usual
        shaped = [a + 1 for a, group in enumerate(self.groups) if group.utility is not None]
        unused = {f"{letter}{number}" for letter in "xL" for number in shaped}
        own = [Parameter(it, ("parameters", it), q.OWN_PARAMETER, it) for it in self.own_parameters]
        own += [
            it
            for it in optional_parameters(count).values()
            if (self.contacts if it.path[0] == "contacts" else it.path[1] in ranged)
        ]
        return {it.name: it for it in (*usual.values(), *own) if it.name not in unused}

    @property
    def time_unit(self) -> str:
        return self.scale.time_unit.strip()

    def place_in_words(self, x: float, note: str = "") -> str:
        """Such as 0.37, “Agree” (0.37) or 0.37 (nearer “No”). `note` joins the brackets."""
        return self.scale.place(x, self.points, note)

    def time_in_words(self, t: float) -> str:
        """Such as 600, or 600 days."""
        return self.scale.time(t)

    def parameter(self, name: str, also_known: tuple[str, ...] = ()) -> Parameter:
        count = len(self.groups)
        if found := self.parameters.get(name) or optional_parameters(count).get(name):
            return found
        usual = find_parameter(name, count, (*also_known, *self.own_parameters))
        if name == "range":
            return usual
        raise ScenarioError(
            f"{name} has no effect, since {self.names[int(usual.path[1])]} has a utility of its "
            "own. Put one of your own parameters into that, and set it."
        )

    def _spelled_out(self, symbols: Collection[str]) -> Self:
        found, count = self, len(self.groups)
        for path in (it.path for name in symbols if (it := optional_parameters(count).get(name))):
            if path[0] == "contacts":
                ones = ((1.0,) * count,) * count
                found = found.model_copy(update={"contacts": found.contacts or ones})
            else:
                groups, a = list(found.groups), int(path[1])
                groups[a] = groups[a].model_copy(update={"range": found.ranges[a]})
                found = found.model_copy(update={"groups": tuple(groups)})
        return found

    def with_values(self, /, **values: object) -> Self:
        """As for any scenario. `utility1` and `interaction_utility1` set a group's utilities."""
        shapes = {it: values.pop(it[0]) for it in map(_UTILITY_KEY.fullmatch, [*values]) if it}
        if not shapes:
            return super().with_values(**values)
        # Formulas and their parameters must agree, so they are set together.
        data: dict[str, Any] = self.model_dump()
        data |= {key: values.pop(key) for key in keys_of(type(self)) & values.keys()}
        groups = [dict(group) for group in data["groups"]]
        for key, utility in shapes.items():
            if not 0 < int(key[2]) <= len(groups):
                raise ScenarioError(f"Unknown key {quoted(key[0])}: there is no such group.")
            groups[int(key[2]) - 1][key[1]] = utility
        return self.from_data(data | {"groups": groups}).with_values(**values)

    def check_parts_agree(self) -> None:
        check_square(self.sympathy, "sympathy", len(self.groups), "group")
        if self.contacts is not None:
            check_square(self.contacts, "contacts", len(self.groups), "group")
        for name in self.own_parameters:
            check_parameter_name(name, keys_of(type(self)))
        for number, group in enumerate(self.groups, start=1):
            self._check_group(group, number)
        if self.duration == "auto" and self.depends_on_time:
            raise ValueError("duration must be a number, not 'auto', since a utility depends on t")
        if self.memory and self.equation not in EQUATIONS_WITH_MEMORY:
            raise ValueError(
                f"memory must be 0 for individuals, not {quoted(self.memory)}. Only the "
                "Boltzmann-like and the Fokker-Planck equation have memory"
            )

    def _check_group(self, group: Group, number: int) -> None:
        if group.start.shape == "histogram" and (bins := len(group.start.values)) > self.points:
            raise ValueError(
                f"points must be at least {bins}, one for each bin in the start of group {number}, "
                f"not {self.points}"
            )
        for key in ("utility", "interaction_utility"):
            if (utility := getattr(group, key)) is not None:
                check_names(utility, ["x", "t", *self.own_parameters], f"{key} of group {number}")

    def refuse_time(self, user: str) -> None:
        """Raise a `ScenarioError` if a utility depends on t, which `user` cannot take."""
        if self.depends_on_time:
            raise ScenarioError(
                f"{user} needs utilities that do not depend on t. Judge the end of a run, or move "
                "one of your own parameters by a ramp, which comes to an end."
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
    if limit := SMOOTH_LIMITS.get(scenario.equation):
        raise ScenarioError(
            f"{user} takes no individuals, since their run is one throw of chance. A large "
            f"population follows the {EQUATION_NAMES[limit]} equation ('{limit}'), so choose that."
        )
