"""The heavy work that other users do during the load benchmark."""

import asyncio
import json
import random
from functools import cache
from itertools import permutations

import numpy as np

from benchmarks.fitting import simulated
from benchmarks.line import Line
from socialfield.formats.presets import preset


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


async def full_fit(line: Line) -> None:
    """The full model on an upload of 40 regions in 10 periods."""
    status, body = await line.post("data/fit", upload())
    if status != 200 or b'"overview"' not in body:
        raise RuntimeError(f"The fit failed with {status}: {body[-300:]!r}")


@cache
def upload() -> bytes:
    """As the Data page posts it."""
    counts = simulated(40, 10, 400_000)
    flows = "year,from,to,count\n" + "".join(
        f"{2000 + t},R{i},R{j},{counts.moves[0, t, i, j]:.0f}\n"
        for t in range(10)
        for i, j in permutations(range(40), 2)
    )
    people = "year,region,population\n" + "".join(
        f"{2000 + t},R{i},{heads:.0f}\n"
        for (t, i), heads in np.ndenumerate(np.asarray(counts.population)[0])
    )
    files = {"flows": flows, "population": people}
    head = {role: {"name": f"{role}.csv", "size": len(text)} for role, text in files.items()}
    return f"{json.dumps(head | {'model': 'full'})}\n{flows}{people}".encode()
