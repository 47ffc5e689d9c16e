"""Mild scenarios in which every process and every pair of groups has a rate of its own."""

import numpy as np

from socialfield.models.registry import from_mapping


def mixture(count, points=24, without=(), **settings):
    random = np.random.default_rng(count)
    groups = [
        {
            "preferred": random.uniform(0.1, 0.9),
            "indifference": random.uniform(4, 12),
            "imitation": random.uniform(0.5, 2),
            "avoidance": random.uniform(0.5, 2),
            "spontaneous": random.uniform(0.1, 1),
            "size": random.uniform(0.5, 2),
            "start": {"shape": "gaussian", "center": random.uniform(0.2, 0.8), "width": 0.25},
        }
        | dict.fromkeys(without, 0)
        for _ in range(count)
    ]
    sympathy = random.random((count, count)).tolist()
    scenario = {"range": 1.5, "sympathy": sympathy, "duration": 10, "frames": 11, "points": points}
    return from_mapping(scenario | {"groups": groups} | settings)
