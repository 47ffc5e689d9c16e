"""Seeded scenarios from all over the ranges of the sliders."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from socialfield.models.line.scenario import LineScenario
from socialfield.scenario import quantities as q
from socialfield.scenario.quantities import Quantity


def slider_scenario(seed: int, at_ends: float = 0.25, **settings: object) -> LineScenario:
    """Random slider positions, a share `at_ends` of them at an end. `settings` are top-level."""
    random = np.random.default_rng(seed)

    def slide(quantity: Quantity) -> float:
        assert quantity.slider is not None
        low, high, _ = quantity.slider
        if random.random() < at_ends:
            return low if random.random() < 0.6 else high
        if low > 0 and high / low > 30:
            return min(math.exp(random.uniform(math.log(low), math.log(high))), high)
        return float(random.uniform(low, high))

    def start() -> dict[str, Any]:
        kind = random.random()
        if kind < 0.4:
            return {"shape": "uniform"}
        if kind < 0.8:
            return {"shape": "gaussian", "center": slide(q.CENTER), "width": slide(q.WIDTH)}
        heights = random.random(9) * (random.random(9) < 0.4)
        heights[random.choice([0, -1])] = 1
        return {"shape": "drawn", "values": heights.tolist()}

    count = int(random.choice([1, 2, 2, 2, 3, 4, 5, 6]))
    imitating, avoiding, spontaneous = random.random(3) < (0.85, 0.5, 0.35)
    groups = [
        {
            "preferred": slide(q.PREFERRED),
            "indifference": slide(q.INDIFFERENCE),
            "imitation": slide(q.IMITATION) * imitating,
            "avoidance": slide(q.AVOIDANCE) * avoiding,
            "spontaneous": slide(q.SPONTANEOUS) * spontaneous,
            "size": slide(q.SIZE),
            "start": start(),
        }
        for _ in range(count)
    ]
    scenario = {
        "range": slide(q.RANGE),
        "sympathy": [[slide(q.SYMPATHY) for _ in groups] for _ in groups],
        "duration": 10 ** random.uniform(-1, 5),
        "groups": groups,
    }
    return LineScenario.from_data(scenario | settings)


def corner_scenarios() -> Iterator[LineScenario]:
    """Two and six groups, with preferences at opposite edges and every other slider at an end."""
    processes = [{"imitation": 5}, {"imitation": 0, "avoidance": 5}]
    processes.append({"imitation": 5, "avoidance": 5, "spontaneous": 5})
    for count, reach, indifferences, rates, narrow in itertools.product(
        (2, 6), (0.1, 20), ((1, 1), (1, 50), (50, 50)), processes, (False, True)
    ):
        groups = []
        for a in range(count):
            home, far = (0.05, 1.0) if a % 2 else (1.0, 0.05)
            group: dict[str, Any] = {"preferred": home, "indifference": indifferences[a % 2]}
            if narrow:
                group["start"] = {"shape": "gaussian", "center": far, "width": 0.01}
            groups.append(group | rates | {"size": 10})
        # Each group likes itself and the groups before it.
        sympathy = np.tri(count).tolist()
        yield LineScenario.from_data(
            {"range": reach, "sympathy": sympathy, "duration": "auto", "groups": groups}
        )
