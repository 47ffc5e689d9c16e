"""The heavy work that other users do during the load benchmark."""

import asyncio
import base64
import json
import random
from contextlib import closing
from functools import cache
from itertools import permutations

import numpy as np

from benchmarks.fitting import simulated
from benchmarks.line import Line
from socialfield.formats.presets import preset


async def large_map(line: Line) -> None:
    """A new 64 x 64 map, asked for in two lanes as the Phases page does."""
    path = "phases/cells?across=L1_3_12&up=L2_3_12&moment=end&indices="
    scenario = preset("mutual-sympathy").with_values(R=1 + random.random()).model_dump_json()

    async def lane(indices: list[int]) -> None:
        while indices:
            batch = ",".join(map(str, indices[:256]))
            status, body = await line.post(path + batch, scenario.encode())
            if status != 200:
                raise RuntimeError(f"The map failed with {status}: {body!r}")
            del indices[: len(json.loads(body))]

    await asyncio.gather(*(lane(list(range(first, 64 * 64, 2))) for first in (0, 1)))


async def full_fit(line: Line) -> None:
    """The full model on an upload of 40 regions in 10 periods."""
    fitting = asyncio.ensure_future(_call(line.port, upload()))
    try:
        while not (await asyncio.wait([fitting], timeout=0.3))[0]:  # as the page polls
            poll = data_call({"ticket": "load", "received": ["source", "reading"]}, lane="poll")
            await _call(line.port, json.dumps(poll).encode())
    finally:
        fitting.cancel()
    if b'"compare"' not in (reply := fitting.result()):
        raise RuntimeError(f"The fit failed: {reply[-300:]!r}")


async def _call(port: int, body: bytes) -> bytes:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    head = "POST /_dash-update-component HTTP/1.0\r\nContent-Type: application/json\r\n"
    with closing(writer):
        writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
        return await reader.read()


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
    files = {"flows": data_url("flows.csv", flows), "population": data_url("people.csv", people)}
    return json.dumps(data_call({"ticket": "load", "model": "full"} | files)).encode()


def data_url(name: str, text: str | bytes) -> dict[str, str]:
    """A file as `dcc.Upload` gives it."""
    encoded = base64.b64encode(text.encode() if isinstance(text, str) else text).decode()
    return {"name": name, "contents": f"data:text/csv;base64,{encoded}"}


def data_call(asked: object, view: str = "page", lane: str = "results") -> dict[str, object]:
    """The body of a callback of the cards, in the lane "results", "what-if" or "poll"."""
    source, *targets = ("poll", "early") if lane == "poll" else ("asked", "reply", "status")

    def spec(part: str, lane: object = lane, view: object = view) -> dict[str, object]:
        prop = "children" if part == "status" else "data"
        return {"id": {"lane": lane, "part": part, "view": view}, "property": prop}

    def spelt(spec: dict[str, object]) -> str:
        return f"{json.dumps(spec['id'], separators=(',', ':'))}.{spec['property']}"

    output = "...".join(spelt(spec(part, ["MATCH"], ["MATCH"])) for part in targets)
    return {
        "output": output if lane == "poll" else f"..{output}..",
        "outputs": spec("early") if lane == "poll" else [*map(spec, targets)],
        "inputs": [spec(source) | {"value": asked}],
        "changedPropIds": [spelt(spec(source))],
    }
