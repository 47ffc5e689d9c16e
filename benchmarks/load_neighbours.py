"""The heavy work that other users do during the load benchmark."""

import asyncio
import json
import random

from benchmarks.load import Line
from socialfield.scenario.presets import preset


async def large_map(line: Line) -> None:
    """A new 64 x 64 map, asked for in two lanes as the Phases page does."""
    spans = {
        key: {"name": name, "low": 3, "high": 12} for key, name in (("across", "L1"), ("up", "L2"))
    }
    scenario = preset("mutual-sympathy").with_values(R=1 + random.random()).model_dump()

    async def lane(indices: list[int]) -> None:
        while indices:
            question = {"scenario": scenario, **spans, "moment": "end", "indices": indices[:256]}
            status, body = await line.post("phases/cells", json.dumps(question).encode())
            if status != 200:
                raise RuntimeError(f"The map failed with {status}: {body!r}")
            del indices[: len(json.loads(body))]

    await asyncio.gather(*(lane(list(range(first, 64 * 64, 2))) for first in (0, 1)))
