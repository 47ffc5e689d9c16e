"""The scenario: everything that decides a run, validated and frozen."""

import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from socialfield.errors import ScenarioError
from socialfield.scenario import quantities as q
from socialfield.scenario.messages import describe_fault
from socialfield.scenario.parameters import find_parameter, put
from socialfield.scenario.wording import quoted

FORMAT_VERSION = 1
Equation = Literal["boltzmann", "fokker-planck"]
EQUATION_NAMES: dict[Equation, str] = {
    "boltzmann": "Boltzmann-like",
    "fokker-planck": "Fokker-Planck",
}


def _check_name(name: object) -> str:
    if name is None:
        return ""
    if not isinstance(name, str) or len(name) > q.MAX_NAME_LENGTH:
        raise ValueError(
            f"must be text of at most {q.MAX_NAME_LENGTH} characters, not {quoted(name)}"
        )
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise ValueError(f"must be one line without control characters, not {quoted(name)}")
    return name


def _check_duration(value: object) -> float | str:
    if isinstance(value, str) and value == "auto":
        return value
    try:
        return q.DURATION.check(value)
    except ValueError:
        raise ValueError(f"must be 'auto' or {q.DURATION.allowed}, not {quoted(value)}") from None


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


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class UniformStart(_Frozen):
    """Every opinion is equally common."""

    shape: Literal["uniform"] = "uniform"


class GaussianStart(_Frozen):
    """A bell curve, cut off at the ends of the scale."""

    shape: Literal["gaussian"] = "gaussian"
    center: Annotated[float, BeforeValidator(q.CENTER.check)] = 0.525
    width: Annotated[float, BeforeValidator(q.WIDTH.check)] = 0.2


class DrawnStart(_Frozen):
    """Relative heights, evenly spaced over the scale and joined by straight lines."""

    shape: Literal["drawn"] = "drawn"
    values: Annotated[
        tuple[Annotated[float, BeforeValidator(q.HEIGHT.check)], ...],
        Field(min_length=2, max_length=q.MAX_DRAWN_VALUES),
        AfterValidator(_check_not_empty),
    ]


Start = UniformStart | GaussianStart | DrawnStart


class Group(_Frozen):
    """One subpopulation."""

    name: Annotated[str, BeforeValidator(_check_name)] = Field(
        default="", description=f"One line of at most {q.MAX_NAME_LENGTH} characters."
    )
    preferred: Annotated[float, BeforeValidator(q.PREFERRED.check)]
    indifference: Annotated[float, BeforeValidator(q.INDIFFERENCE.check)]
    imitation: Annotated[float, BeforeValidator(q.IMITATION.check)] = 1.0
    avoidance: Annotated[float, BeforeValidator(q.AVOIDANCE.check)] = 0.0
    spontaneous: Annotated[float, BeforeValidator(q.SPONTANEOUS.check)] = 0.0
    size: Annotated[float, BeforeValidator(q.SIZE.check)] = 1.0
    individuals: Annotated[int, BeforeValidator(q.INDIVIDUALS.check)] = 1000
    start: Annotated[Start, Field(discriminator="shape"), BeforeValidator(_check_shape)] = Field(
        default=UniformStart(), description="The opinions at time 0."
    )


class Change(_Frozen):
    """New parameter values from a time on."""

    at: Annotated[float, BeforeValidator(q.CHANGE_TIME.check)]
    set: dict[str, Any] = Field(min_length=1, description="The new values, by symbol.")

    def __hash__(self) -> int:
        return hash((self.at, frozenset(self.set.items())))


class Scenario(_Frozen):
    """A validated scenario. Get one from `socialfield.load`; vary it with `with_values`."""

    version: Literal[1] = Field(default=1, description="The version of this format.")
    equation: Equation = Field(default="boltzmann", description="The equation to solve.")
    range: Annotated[float, BeforeValidator(q.RANGE.check)]
    sympathy: tuple[tuple[Annotated[float, BeforeValidator(q.SYMPATHY.check)], ...], ...]
    duration: Annotated[float | Literal["auto"], BeforeValidator(_check_duration)] = Field(
        description=f"{q.DURATION.help} It is {q.DURATION.allowed}, or 'auto' to fit the dynamics."
    )
    frames: Annotated[int, BeforeValidator(q.FRAMES.check)] = 201
    points: Annotated[int, BeforeValidator(q.POINTS.check)] = 96
    memory: Annotated[float, BeforeValidator(q.MEMORY.check)] = 0.0
    seed: Annotated[int, BeforeValidator(q.SEED.check)] = 0
    groups: Annotated[tuple[Group, ...], Field(min_length=1, max_length=q.MAX_GROUPS)]
    changes: Annotated[tuple[Change, ...], Field(max_length=q.MAX_CHANGES)] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """What to call each group: its name, made distinct, or else its number."""
        given = [group.name.strip() or f"Group {a + 1}" for a, group in enumerate(self.groups)]
        if len(set(given)) == len(given):
            return tuple(given)
        return tuple(f"{name} ({a + 1})" for a, name in enumerate(given))

    def with_values(self, /, **values: object) -> "Scenario":
        """A copy with parameters (`L1=8`) or top-level keys (`duration=50`) replaced."""
        top_level = _KEYS_BY_PLACE[""]
        keys = {name: values.pop(name) for name in top_level if name in values and name != "range"}
        data = self.model_dump(mode="json") | keys
        if keys and values:
            # Keys go first, since they may replace the tables that the parameters live in.
            return from_mapping(data).with_values(**values)
        for name, value in values.items():
            put(data, find_parameter(name, len(self.groups), top_level).path, value)
        return from_mapping(data)

    @model_validator(mode="after")
    def _check_as_a_whole(self) -> Self:
        count = len(self.groups)
        if [len(row) for row in self.sympathy] != [count] * count:
            raise ValueError(
                f"sympathy must be a {count} x {count} matrix, with a row and a column for each "
                f"group, not {quoted([list(row) for row in self.sympathy])}"
            )
        if self.memory:
            raise ValueError(f"memory must be 0 in this release, not {quoted(self.memory)}")
        check_size(self, q.MAX_RESULT_VALUES)
        for number, change in enumerate(self.changes, start=1):
            _check_change(change, number, count)
        return self


def _check_change(change: Change, number: int, group_count: int) -> None:
    """Check the new values, and keep each as a float under its symbol."""
    checked = {}
    for name, value in change.set.items():
        if name in Scenario.model_fields and name != "range":
            raise ValueError(
                f"{name} cannot be set in change {number}. Only parameters such as R, L1 or s11 can"
            )
        try:
            parameter = find_parameter(name, group_count)
            checked[parameter.name] = parameter.quantity.check(value)
        except ScenarioError as error:
            raise ValueError(f"In change {number}: {error}") from None
        except ValueError as error:
            raise ValueError(f"{name} in change {number} {error}") from None
    change.set.clear()
    change.set.update(checked)


def check_size(scenario: Scenario, limit: int) -> None:
    """Refuse a scenario whose result would hold more than `limit` probabilities."""
    frames, groups, points = scenario.frames, len(scenario.groups), scenario.points
    if frames * groups * points > limit:
        raise ScenarioError(
            f"frames x groups x points must be at most {limit:,}, not {frames} x {groups} x "
            f"{points} = {frames * groups * points:,}. Use fewer frames or points."
        )


def from_mapping(data: object) -> Scenario:
    """Validate plain data, as read from TOML or JSON."""
    if not isinstance(data, Mapping):
        raise ScenarioError(f"A scenario must be a table of keys and values, not {quoted(data)}.")
    version = data.get("version", FORMAT_VERSION)
    if isinstance(version, bool) or version != FORMAT_VERSION:
        hint = " Write it without quotes." if version == str(FORMAT_VERSION) else ""
        if isinstance(version, int | float) and version > FORMAT_VERSION:
            hint = " A scenario from a newer socialfield needs that release."
        raise ScenarioError(f"version must be {FORMAT_VERSION}, not {quoted(version)}.{hint}")
    try:
        return Scenario.model_validate(dict(data))
    except ValidationError as error:
        raise ScenarioError(describe_fault(error, _KEYS_BY_PLACE)) from None


_KEYS_BY_PLACE = {
    "": tuple(Scenario.model_fields),
    "groups": tuple(Group.model_fields),
    "changes": tuple(Change.model_fields),
    "uniform": tuple(UniformStart.model_fields),
    "gaussian": tuple(GaussianStart.model_fields),
    "drawn": tuple(DrawnStart.model_fields),
}
