"""The scenario: everything that decides a run, validated and frozen."""

import math
from abc import abstractmethod
from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from socialfield.errors import ScenarioError
from socialfield.scenario import quantities as q
from socialfield.scenario.fields import Frozen, check_duration, keys_of, optional
from socialfield.scenario.messages import describe_fault
from socialfield.scenario.parameters import Parameter, put
from socialfield.wording import quoted, unknown

FORMAT_VERSION = 1
Kind = TypeVar("Kind", bound="Scenario")


class Change(Frozen):
    """New parameter values from a time on. With `over`, they get there on a straight ramp."""

    at: Annotated[float, q.CHANGE_TIME]
    set: dict[str, Any] = Field(min_length=1, description="The new values, by symbol.")
    over: Annotated[float, q.RAMP_LENGTH] = optional(0.0, q.RAMP_LENGTH.help)

    def __hash__(self) -> int:
        return hash((self.at, self.over, frozenset(self.set.items())))


class Scenario(Frozen):
    """All that decides a run, validated and frozen. Get one from `socialfield.load`.

    Its attributes are the keys of a scenario file. Each model is a subclass with keys of its own.
    """

    fits_its_duration: ClassVar[bool] = False
    takes_ramps: ClassVar[bool] = False

    version: Literal[1] = Field(default=1, description="The version of this format.")
    model: str
    duration: Annotated[float | Literal["auto"], BeforeValidator(check_duration)] = Field(
        description=f"{q.DURATION.help} It is {q.DURATION.allowed}, or 'auto' to fit the dynamics."
    )
    frames: Annotated[int, q.FRAMES] = 201
    changes: Annotated[tuple[Change, ...], Field(max_length=q.MAX_CHANGES)] = ()

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]:
        """What to call each group."""

    @property
    @abstractmethod
    def frame_shape(self) -> dict[str, int]:
        """The counts, by their plural nouns, whose product is the size of a frame."""

    @property
    @abstractmethod
    def parameters(self) -> Mapping[str, Parameter]:
        """The numbers that can be set by symbol, and can change in mid-run."""

    @property
    def remarks(self) -> tuple[str, ...]:
        """How data of the user's was understood."""
        return ()

    @property
    def time_unit(self) -> str:
        """What t counts, if the scenario says."""
        return ""

    def check_parts_agree(self) -> None:
        """Raise a ValueError if fields that are valid alone do not fit together."""

    def parameter(self, name: str, also_known: tuple[str, ...] = ()) -> Parameter:
        """Look up a symbol. `also_known` adds names to suggest when it is not found."""
        known = self.parameters
        if name not in known:
            raise ScenarioError(unknown("parameter", name, [*known, *also_known][:200]))
        return known[name]

    def _spelled_out(self, symbols: Collection[str]) -> Self:
        """An equal scenario in which these symbols have values, if their keys are optional."""
        return self

    def with_values(self, /, **values: object) -> Self:
        """An altered copy.

        Parameters
        ----------
        **values
            New values by the paper's symbols, as in `L1=8`, or by top-level keys.

        Returns
        -------
        Scenario

        Raises
        ------
        ScenarioError
            If a name is unknown, or a value is not allowed.

        Examples
        --------
        >>> import socialfield
        >>> socialfield.load("compromise").with_values(s12=0.5, duration=50).sympathy
        ((1.0, 0.5), (1.0, 1.0))
        """
        top_level = keys_of(type(self))
        keys = {name: values.pop(name) for name in top_level if name in values and name != "range"}
        data = self._spelled_out(values).model_dump() | keys
        if keys and values:
            # Keys go first, since they may replace the tables that the parameters live in.
            return self.from_data(data).with_values(**values)
        for name, value in values.items():
            put(data, self.parameter("R" if name == "range" else name, top_level).path, value)
        return self.from_data(data)

    @classmethod
    def from_data(cls, data: Mapping[str, object]) -> Self:
        """Validate plain data as this kind of scenario."""
        version = data.get("version", FORMAT_VERSION)
        if isinstance(version, bool) or version != FORMAT_VERSION:
            hint = " Write it without quotes." if version == str(FORMAT_VERSION) else ""
            if isinstance(version, int | float) and version > FORMAT_VERSION:
                hint = " A scenario from a newer socialfield needs that release."
            raise ScenarioError(f"version must be {FORMAT_VERSION}, not {quoted(version)}.{hint}")
        try:
            return cls.model_validate(dict(data))
        except ValidationError as error:
            raise ScenarioError(describe_fault(error, cls)) from None

    @model_validator(mode="after")
    def _check_as_a_whole(self) -> Self:
        self.check_parts_agree()
        if self.duration == "auto" and not self.fits_its_duration:
            raise ValueError(f"duration must be a number for the model '{self.model}', not 'auto'")
        check_size(self, q.MAX_RESULT_VALUES)
        for number, change in enumerate(self.changes, start=1):
            _check_change(self, change, number)
        return self


def _check_change(scenario: Scenario, change: Change, number: int) -> None:
    """Check the new values, and keep each as a float under its symbol."""
    checked, place = {}, f"change {number} (at t = {change.at:g})"
    if change.over and not scenario.takes_ramps:
        raise ValueError(f"over must be 0 in {place}. Only the model 'line' has ramps")
    for name, value in change.set.items():
        symbol = "R" if name == "range" else name
        if symbol in keys_of(type(scenario)) and symbol not in scenario.parameters:
            examples = ", ".join(list(scenario.parameters)[:3])
            raise ValueError(
                f"{name} cannot be set in {place}. Only parameters such as {examples} can"
            )
        try:
            parameter = scenario.parameter(symbol)
            checked[parameter.name] = parameter.quantity.check(value)
        except ScenarioError as error:
            raise ValueError(f"In {place}: {error}") from None
        except ValueError as error:
            raise ValueError(f"{name} in {place} {error}") from None
    change.set.clear()
    change.set.update(checked)


def check_size(scenario: Scenario, limit: int) -> None:
    """Refuse a scenario whose result would hold more than `limit` probabilities."""
    counts = {"frames": scenario.frames} | scenario.frame_shape
    if (size := math.prod(counts.values())) > limit:
        raise ScenarioError(
            f"{' x '.join(counts)} must be at most {limit:,}, not "
            f"{' x '.join(map(str, counts.values()))} = {size:,}. "
            f"Use fewer frames or {list(counts)[-1]}."
        )


def as_kind(scenario: Scenario, kind: type[Kind], user: str) -> Kind:
    """The same scenario, or a refusal if `user`, such as "A sweep", cannot work with its kind."""
    if not isinstance(scenario, kind):
        raise ScenarioError(f"{user} does not take the model '{scenario.model}'.")
    return scenario
