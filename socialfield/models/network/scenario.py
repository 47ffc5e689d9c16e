"""A scenario on a network, in which every person is a group of one."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from socialfield.models.network.edge_list import MOST_BYTES, WEIGHT, Edge, read_edge_list
from socialfield.scenario import quantities as q
from socialfield.scenario.base import Scenario
from socialfield.scenario.fields import check_length, check_name
from socialfield.scenario.parameters import Parameter
from socialfield.scenario.quantities import Quantity
from socialfield.wording import quoted

MOST_PEOPLE, MOST_EDGES, MOST_SYMPATHIES = 200, 5000, 10_000_000
PEOPLE = Quantity("People", 2, MOST_PEOPLE, "How many there are.", (2, MOST_PEOPLE, 1), whole=True)
DENSITY = Quantity("Density", 0, 1, "The chance that two people are tied.", (0, 1, 0.01))
DIVERSITY = Quantity(
    "Diversity", 0, 0.95, "The span of the preferred positions.", slider=(0, 0.95, 0.01)
)
FIRST_SYMPATHY = Quantity("Sympathy at first", 0, 1, "Everyone's at time 0.", (0, 1, 0.01))
TOLERANCE = Quantity(
    "Tolerance", 0.01, 10, "How far apart two opinions may be and still count as agreeing.",
    slider=(0.02, 0.6, 0.01),
)  # fmt: skip
ADAPTATION = Quantity(
    "Adaptation", 0, 100, "The rate at which sympathy follows agreement. At 0 it is frozen.",
    slider=(0, 1, 0.01),
)  # fmt: skip
# Firmer people make the equations too stiff for an explicit step, and so do longer jumps.
INDIFFERENCE = Quantity(
    "Indifference", 3, 50, "How little people mind being away from their preferred positions.",
    slider=(5, 50, 0.5),
)  # fmt: skip
RANGE = Quantity(q.RANGE.label, q.RANGE.low, q.RANGE.high, q.RANGE.help, slider=(0.5, 4, 0.05))
POINTS = Quantity(q.POINTS.label, 2, 100, q.POINTS.help, whole=True)

_PARAMETERS = (
    Parameter("tolerance", ("tolerance",), TOLERANCE),
    Parameter("adaptation", ("adaptation",), ADAPTATION),
    Parameter("R", ("range",), RANGE),
    Parameter("L", ("indifference",), INDIFFERENCE),
    Parameter("imitation", ("imitation",), q.IMITATION),
    Parameter("avoidance", ("avoidance",), q.AVOIDANCE),
    Parameter("spontaneous", ("spontaneous",), q.SPONTANEOUS),
)


def _check_edge(edge: object) -> Edge:
    if not (isinstance(edge, list | tuple) and len(edge) in (2, 3)):
        raise ValueError(f"must be two names and perhaps a weight, not {quoted(edge)}")
    a, b = (check_name(str(end) if type(end) is int else end).strip() for end in edge[:2])
    if not (a and b):
        raise ValueError(f"must have two names, not {quoted(edge)}")
    try:
        return a, b, WEIGHT.check(edge[2] if len(edge) == 3 else 1)
    except ValueError as error:
        raise ValueError(f"has a weight that {error}") from None


def _read_file(path: Path) -> dict[str, object]:
    try:
        with path.open("rb") as file:
            edges, reading = read_edge_list(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise ValueError(f"Cannot read the edges in '{path}': {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return {"edges": edges, "reading": reading}


def with_edge_file(data: Any, folder: Path) -> Any:
    """Let `edges` name a file. Only for data from the user's own computer, never for a request."""
    if isinstance(data, Mapping) and isinstance(data.get("edges"), str):
        return {**data, "edges": folder / data["edges"]}
    return data


class NetworkScenario(Scenario):
    """People who differ only in their ties and their preferred positions."""

    model: Literal["network"] = "network"
    frames: Annotated[int, q.FRAMES] = 101
    network: Literal["complete", "ring", "two-cliques", "random", "edges"] = "complete"
    people: Annotated[int, PEOPLE] | None = None
    density: Annotated[float, DENSITY] = 0.2
    seed: Annotated[int, q.SEED] = 0
    diversity: Annotated[float, DIVERSITY] = 0.8
    preferred: tuple[Annotated[float, q.PREFERRED], ...] | None = None
    width: Annotated[float, q.WIDTH] = 0.05
    sympathy: Annotated[float, FIRST_SYMPATHY] = 0.5
    tolerance: Annotated[float, TOLERANCE] = 0.15
    adaptation: Annotated[float, ADAPTATION] = 0.3
    range: Annotated[float, RANGE] = 2.0
    indifference: Annotated[float, INDIFFERENCE] = 10.0
    imitation: Annotated[float, q.IMITATION] = 1.0
    avoidance: Annotated[float, q.AVOIDANCE] = 0.0
    spontaneous: Annotated[float, q.SPONTANEOUS] = 0.0
    points: Annotated[int, POINTS] = 20
    reading: Annotated[str, Field(max_length=1000)] = ""
    edges: Annotated[
        tuple[Annotated[Edge, BeforeValidator(_check_edge)], ...], Field(max_length=MOST_EDGES)
    ] = ()

    @model_validator(mode="before")
    @classmethod
    def _take_edges(cls, data: dict[str, Any]) -> dict[str, Any]:
        edges = data.get("edges")
        # Neither JSON nor TOML can spell a path object, so no request gets a file read.
        if isinstance(edges, os.PathLike):
            data = data | _read_file(Path(edges))
        elif isinstance(edges, str):
            raise ValueError(
                f"edges must be a list of ties here, not {quoted(edges)}. On the page, upload that "
                "file with 'Open an edge list'; in Python, pass a pathlib.Path"
            )
        return {"network": "edges"} | data if "edges" in data and edges else data

    def with_values(self, /, **values: object) -> Self:
        """New edges replace the network and its people, and another network replaces the edges."""
        if values.get("edges"):
            values = {"network": "edges", "people": None, "preferred": None, "reading": ""} | values
        elif self.edges and values.get("network", "edges") != "edges":
            values = {"edges": (), "people": len(self.names), "reading": ""} | values
        return super().with_values(**values)

    @property
    def names(self) -> tuple[str, ...]:
        if self.people:
            return tuple(f"Person {a + 1}" for a in range(self.people))
        return tuple(dict.fromkeys(name for edge in self.edges for name in edge[:2]))

    @property
    def frame_shape(self) -> dict[str, int]:
        return {"people": len(self.names), "points": self.points}

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return {parameter.name: parameter for parameter in _PARAMETERS}

    @property
    def remarks(self) -> tuple[str, ...]:
        if not self.edges:
            return ()
        pairs = [frozenset(edge[:2]) for edge in self.edges if edge[0] != edge[1]]
        ties = {frozenset((a, b)) for a, b, weight in self.edges if weight and a != b}
        counts = {
            "Repeats of a pair, which counts once, with its mean weight": len(pairs)
            - len(set(pairs)),
            "Ties to oneself, which only add the person": sum(
                a == b and weight > 0 for a, b, weight in self.edges
            ),
        }
        told = [f"The edge list has {len(self.names)} people and {len(ties)} ties.", self.reading]
        told += [f"{what}: {count}." for what, count in counts.items() if count]
        return (" ".join(filter(None, told)),)

    def check_parts_agree(self) -> None:
        count = len(self.names)
        if self.network != "edges":
            if self.edges:
                raise ValueError(f"network must be 'edges' beside edges, not '{self.network}'")
            if not self.people:
                raise ValueError(f"people is missing. It must be {PEOPLE.allowed}")
        elif self.people:
            raise ValueError(f"people cannot be {self.people} beside edges, which name the people")
        elif not 2 <= count <= MOST_PEOPLE:
            raise ValueError(f"edges must name 2 to {MOST_PEOPLE} people, not {count}")
        if self.preferred is not None:
            check_length(self.preferred, "preferred", count, "person")
        if self.frames * count**2 > MOST_SYMPATHIES:
            most = MOST_SYMPATHIES // count**2
            raise ValueError(f"frames must be at most {most} for {count} people, not {self.frames}")


def holds_edges_of(scenario: Scenario, path: Path) -> bool:
    """Whether a file is a scenario's edge list. The scenario keeps the ties, but not the path."""
    if not (isinstance(scenario, NetworkScenario) and scenario.edges):
        return False
    try:
        return _read_file(path)["edges"] == list(scenario.edges)
    except ValueError:
        return False
