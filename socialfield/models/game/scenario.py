"""Game dynamics: groups whose success with each strategy follows from payoff matrices."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from socialfield.models.choices.scenario import GroupedScenario, Shares
from socialfield.scenario import quantities as q
from socialfield.scenario.fields import Frozen, Name, check_length, check_square, distinct_names
from socialfield.scenario.parameters import Parameter
from socialfield.scenario.quantities import Quantity

MOST_STRATEGIES = 12
PAYOFF = Quantity("Payoff", -1e6, 1e6, "What the row earns against the column.", (-5, 5, 0.1))
ENVIRONMENT = Quantity(
    "Success against the environment", -1e6, 1e6, "What a strategy earns whoever is met.",
    slider=(-5, 5, 0.1),
)  # fmt: skip
COPYING = Quantity(
    "Imitation", 0, 1000, "Rate of copying a more successful member of the group.", (0, 5, 0.05)
)
MUTATION = Quantity(
    "Mutation", 0, 1000, "Rate of changing by chance to each other strategy.", (0, 0.5, 0.002)
)


def _as_matrices(payoffs: object) -> object:
    """A lone matrix stands for a list of one."""
    match payoffs:
        case [[int() | float(), *_], *_]:
            return [payoffs]
    return payoffs


Matrix = tuple[tuple[Annotated[float, PAYOFF], ...], ...]


class GameGroup(Frozen):
    """One subpopulation. `payoffs` is [group met, own strategy, the other's strategy]."""

    name: Name = ""
    payoffs: Annotated[tuple[Matrix, ...], BeforeValidator(_as_matrices)]
    environment: tuple[Annotated[float, ENVIRONMENT], ...] = ()
    imitation: Annotated[float, COPYING] = 1.0
    mutation: Annotated[float, MUTATION] = 0.0
    start: Shares = ()

    def model_post_init(self, _context: object) -> None:
        # Every entry needs a place of its own, where a symbol or a slider can set it.
        count = len(self.payoffs[0]) if self.payoffs else 0
        for key, value in (("environment", 0.0), ("start", 1.0)):
            if key not in self.model_fields_set:
                object.__setattr__(self, key, (value,) * count)


class GameScenario(GroupedScenario):
    """Groups that share a set of strategies, and imitate the more successful among themselves."""

    model: Literal["game"] = "game"
    strategies: Annotated[tuple[Name, ...], Field(min_length=2, max_length=MOST_STRATEGIES)]
    groups: Annotated[tuple[GameGroup, ...], Field(min_length=1, max_length=q.MAX_GROUPS)]

    @property
    def labels(self) -> tuple[str, ...]:
        return distinct_names(self.strategies, "Strategy")

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return _parameters(self.names, self.labels)

    def check_parts_agree(self) -> None:
        count = len(self.strategies)
        for a, group in enumerate(self.groups, start=1):
            if len(group.payoffs) != len(self.groups):
                raise ValueError(
                    f"payoffs of group {a} must have one matrix for each group, which makes "
                    f"{len(self.groups)}, not {len(group.payoffs)}"
                )
            for b, matrix in enumerate(group.payoffs, start=1):
                check_square(matrix, f"payoffs of group {a} against group {b}", count, "strategy")
            check_length(group.environment, f"environment of group {a}", count, "strategy")
            check_length(group.start, f"start of group {a}", count, "strategy")


def payoff_symbol(a: int, b: int, x: int, y: int) -> str:
    """The symbol of A_ab(x, y), from indices that count from 0."""
    return f"A{a + 1}{b + 1}_{x + 1}_{y + 1}"


@lru_cache(maxsize=16)  # there can be thousands, and each timed change looks one up
def _parameters(names: tuple[str, ...], labels: tuple[str, ...]) -> Mapping[str, Parameter]:
    found = []
    for a, name in enumerate(names):
        found += [
            Parameter(f"imitation{a + 1}", ("groups", a, "imitation"), COPYING),
            Parameter(f"mutation{a + 1}", ("groups", a, "mutation"), MUTATION),
        ]
        for (b, met), (x, own), (y, other) in product(*map(enumerate, (names, labels, labels))):
            label = f"Payoff of {own} among {name} against {other} among {met}"
            path = ("groups", a, "payoffs", b, x, y)
            found.append(Parameter(payoff_symbol(a, b, x, y), path, PAYOFF, label))
        for x, own in enumerate(labels):
            label = f"Success of {own} among {name} against the environment"
            place = ("groups", a, "environment", x)
            found.append(Parameter(f"A{a + 1}_{x + 1}", place, ENVIRONMENT, label))
    return {parameter.name: parameter for parameter in found}


def groups_starting_at(scenario: GameScenario, start: Sequence[Sequence[float]]) -> list[Any]:
    """The value of the key `groups`, with other starts."""
    groups = scenario.model_dump(mode="json")["groups"]
    return [group | {"start": list(p)} for group, p in zip(groups, start, strict=True)]
