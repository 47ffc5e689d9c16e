"""Scenarios on a set of labelled choices: the general one, logistic growth and gravity."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Literal, Protocol

from pydantic import AfterValidator, Field

from socialfield.scenario import fields
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario
from socialfield.scenario.fields import Frozen, Name, Sympathies
from socialfield.scenario.parameters import Parameter, interaction_parameters
from socialfield.scenario.quantities import Quantity
from socialfield.wording import quoted

MOST_CHOICES = 400
NEAREST = 1e-6
UTILITY = Quantity("Utility", -20, 20, "How attractive a choice is.", slider=(-2, 2, 0.01))
DISTANCE = Quantity("Distance", 0, 1e12, "How hard it is to change between two choices.")
SHARE = Quantity("Start", 0, 1e12, "The relative share at time 0.", slider=(0, 1, 0.01))
PACE = Quantity("Rate of exchange", 0, 1000, "How often people meet.", slider=(0, 5, 0.05))
GIVING_UP = Quantity("Giving up", 0, 1000, "Rate of dropping the habit.", slider=(0, 2, 0.01))
ADOPTION = Quantity("Imitation", 0, 1000, "Rate of copying an adopter.", slider=(0, 2, 0.01))
ADOPTERS = Quantity("First adopters", 0, 1, "Their share at time 0.", slider=(0, 1, 0.005))


def _check_someone(shares: tuple[float, ...]) -> tuple[float, ...]:
    if not any(shares):
        raise ValueError("must have a share above 0 somewhere, but all are 0")
    return shares


Labels = Annotated[tuple[Name, ...], Field(min_length=2, max_length=MOST_CHOICES)]
Utilities = tuple[Annotated[float, UTILITY], ...]
Distances = tuple[tuple[Annotated[float, DISTANCE], ...], ...]
Shares = Annotated[tuple[Annotated[float, SHARE], ...], AfterValidator(_check_someone)]


class LabelledScenario(Scenario):
    """What all scenarios on labelled choices have in common."""

    @property
    @abstractmethod
    def labels(self) -> tuple[str, ...]:
        """What to call each choice."""

    @property
    @abstractmethod
    def starts(self) -> Sequence[Sequence[float] | None]:
        """Each group's relative shares at time 0. None stands for equal ones."""

    @property
    def names(self) -> tuple[str, ...]:
        return ("Everyone",)

    @property
    def frame_shape(self) -> dict[str, int]:
        return {"groups": len(self.names), "choices": len(self.labels)}


class _Member(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def start(self) -> Sequence[float] | None: ...


class GroupedScenario(LabelledScenario):
    """Labelled choices among which several groups, each with a name and a start, move."""

    if TYPE_CHECKING:  # each kind declares the field with its own type of group
        groups: Sequence[_Member]

    @property
    def names(self) -> tuple[str, ...]:
        return fields.distinct_names([group.name for group in self.groups], "Group")

    @property
    def starts(self) -> Sequence[Sequence[float] | None]:
        return [group.start for group in self.groups]


class ChoiceGroup(Frozen):
    """One subpopulation. Without `interaction_utilities`, its utilities serve for both."""

    name: Name = ""
    utilities: Utilities
    interaction_utilities: Utilities | None = None
    imitation: Annotated[float, q.IMITATION] = 1.0
    avoidance: Annotated[float, q.AVOIDANCE] = 0.0
    spontaneous: Annotated[float, q.SPONTANEOUS] = 0.0
    size: Annotated[float, q.SIZE] = 1.0
    start: Shares | None = None


class ChoiceScenario(GroupedScenario):
    """Groups that choose among named behaviours. Without `distances`, all are 1."""

    model: Literal["choices"] = "choices"
    choices: Labels
    distances: Distances | None = None
    sympathy: Sympathies
    groups: Annotated[tuple[ChoiceGroup, ...], Field(min_length=1, max_length=q.MAX_GROUPS)]

    @property
    def labels(self) -> tuple[str, ...]:
        return fields.distinct_names(self.choices, "Choice")

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        in_meetings = tuple(bool(group.interaction_utilities) for group in self.groups)
        return _choice_parameters(self.names, in_meetings, self.choices)

    def check_parts_agree(self) -> None:
        fields.check_square(self.sympathy, "sympathy", len(self.groups), "group")
        _check_distances(self.distances, self.labels, "choice")
        for a, group in enumerate(self.groups, start=1):
            for key in ("utilities", "interaction_utilities", "start"):
                if (values := getattr(group, key)) is not None:
                    fields.check_length(values, f"{key} of group {a}", len(self.choices), "choice")


class LogisticScenario(LabelledScenario):
    """A habit that spreads by imitation and is given up spontaneously."""

    model: Literal["logistic"] = "logistic"
    imitation: Annotated[float, ADOPTION]
    giving_up: Annotated[float, GIVING_UP] = 0.0
    start: Annotated[float, ADOPTERS] = 0.01

    @property
    def labels(self) -> tuple[str, ...]:
        return ("Others", "Adopters")

    @property
    def starts(self) -> Sequence[Sequence[float] | None]:
        return [(1 - self.start, self.start)]

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        quantities = {"imitation": ADOPTION, "giving_up": GIVING_UP}
        return {key: Parameter(key, (key,), quantity) for key, quantity in quantities.items()}


class GravityScenario(LabelledScenario):
    """Exchange between places, in proportion to the populations of both."""

    model: Literal["gravity"] = "gravity"
    rate: Annotated[float, PACE] = 1.0
    places: Labels
    utilities: Utilities
    distances: Distances | None = None
    start: Shares | None = None

    @property
    def labels(self) -> tuple[str, ...]:
        return fields.distinct_names(self.places, "Place")

    @property
    def starts(self) -> Sequence[Sequence[float] | None]:
        return [self.start]

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return _gravity_parameters(self.places)

    def check_parts_agree(self) -> None:
        _check_distances(self.distances, self.labels, "place")
        for key in ("utilities", "start"):
            if (values := getattr(self, key)) is not None:
                fields.check_length(values, key, len(self.places), "place")


# There can be thousands, and each value of a timed change looks one up.
@lru_cache(maxsize=16)
def _choice_parameters(
    names: tuple[str, ...], in_meetings: tuple[bool, ...], choices: tuple[str, ...]
) -> Mapping[str, Parameter]:
    found, labels = [], fields.distinct_names(choices, "Choice")
    for a, name in enumerate(names):
        tastes = [("U", "utilities", "")]
        if in_meetings[a]:
            tastes.append(("I", "interaction_utilities", " in meetings"))
        found += [
            Parameter(
                f"{letter}{a + 1}_{x + 1}",
                ("groups", a, key, x),
                UTILITY,
                f"Utility of {label} for {name}{when}",
            )
            for letter, key, when in tastes
            for x, label in enumerate(labels)
        ]
    return {p.name: p for p in found} | interaction_parameters(len(names))


@lru_cache(maxsize=16)
def _gravity_parameters(places: tuple[str, ...]) -> Mapping[str, Parameter]:
    return {"rate": Parameter("rate", ("rate",), PACE)} | {
        f"U{x + 1}": Parameter(f"U{x + 1}", ("utilities", x), UTILITY, f"Utility of {label}")
        for x, label in enumerate(fields.distinct_names(places, "Place"))
    }


def _check_distances(distances: Distances | None, labels: Sequence[str], noun: str) -> None:
    if distances is None:
        return
    fields.check_square(distances, "distances", len(labels), noun)
    for x, y in combinations(range(len(labels)), 2):
        there, back = distances[x][y], distances[y][x]
        if there == back >= NEAREST:
            continue
        pair = f"distances between {quoted(labels[x])} and {quoted(labels[y])}"
        if there == back:
            raise ValueError(f"{pair} must be at least {NEAREST:f}, not {quoted(there)}")
        raise ValueError(
            f"{pair} must be the same both ways, not {quoted(there)} and {quoted(back)}"
        )
