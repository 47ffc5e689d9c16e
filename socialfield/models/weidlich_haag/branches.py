"""The steady states of a planar Weidlich-Haag scenario, joined into branches along a parameter."""

import math
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from socialfield.models.weidlich_haag.equations import (
    Coefficients,
    SteadyState,
    coefficients_of,
    steady_states,
)
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario

_STEPS, _FINER = 60, 12
_JUMP = 0.25  # the most that m moves along one branch in one step

Node = tuple[float, SteadyState]


class Branch(NamedTuple):
    """Steady states of one kind, each paired with the parameter's value."""

    stable: bool
    nodes: list[Node]


class Branches(NamedTuple):
    """`cycles` holds the ranges of the parameter in which no steady state is stable."""

    lines: list[Branch]
    cycles: list[tuple[float, float]]


def branches_of(scenario: WeidlichHaagScenario, name: str, low: float, high: float) -> Branches:
    """The branches between two values of a parameter."""
    first, last = (coefficients_of(scenario.with_values(**{name: end})) for end in (low, high))
    return _between(first, last, low, high)


@lru_cache(maxsize=32)  # neither the start nor the diagram's own parameter moves the branches
def _between(first: Coefficients, last: Coefficients, low: float, high: float) -> Branches:
    def solved(values: list[float]) -> dict[float, list[SteadyState]]:
        parts = (np.array(values)[:, None] - low) / (high - low)
        rows = (np.array(first) + parts * np.subtract(last, first)).tolist()
        return dict(zip(values, steady_states([Coefficients(*row) for row in rows]), strict=True))

    def stabilities(value: float) -> list[bool]:
        return sorted(point.stable for point in columns[value])

    columns = solved(np.linspace(low, high, _STEPS + 1).tolist())
    # Branches are steep where they begin or end, so look closer there.
    for _ in range(4):
        gaps = [
            ends
            for ends in pairwise(sorted(columns))
            if stabilities(ends[0]) != stabilities(ends[1])
        ]
        if gaps:
            columns |= solved([x for ends in gaps for x in np.linspace(*ends, _FINER).tolist()])
    values = sorted(columns)
    runs = (list(run) for held, run in groupby(values, lambda x: any(stabilities(x))) if not held)
    return Branches(_joined(values, columns), [(run[0], run[-1]) for run in runs])


def _joined(values: list[float], columns: dict[float, list[SteadyState]]) -> list[Branch]:
    lines: list[Branch] = []
    open_ends: dict[Node, Branch] = {}
    for left, right in pairwise(values):
        for before, after in _pairs(columns[left], columns[right]):
            line = open_ends.pop((left, before), None)
            if not line or line.stable != after.stable:
                lines.append(line := Branch(after.stable, [(left, before)]))
            line.nodes.append((right, after))
            open_ends[right, after] = line
    return lines


def _pairs(
    left: list[SteadyState], right: list[SteadyState]
) -> list[tuple[SteadyState, SteadyState]]:
    """Match the points of two steps one to one, the nearest first."""
    pairs: list[tuple[SteadyState, SteadyState]] = []
    for distance, before, after in sorted((math.dist(a.m, b.m), a, b) for a in left for b in right):
        # With as many points as before none has vanished, however steep its branch.
        is_near = distance < _JUMP or len(left) == len(right)
        if is_near and all(before != a and after != b for a, b in pairs):
            pairs.append((before, after))
    return pairs
