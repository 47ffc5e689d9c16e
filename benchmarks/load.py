"""A class on one server: `python -m benchmarks.load`. All traffic stays on loopback.

Every student asks for a run that nobody has asked for, once a second, whether or not the last one
has come. A wait counts from when the request was due, so a slow server cannot hide by slowing us.
"""

import asyncio
import json
import random
import statistics
import time
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from urllib.parse import urlsplit

import psutil

from benchmarks.browser import dashboard
from benchmarks.line import Line
from benchmarks.load_neighbours import full_fit, large_map, upload
from socialfield.formats.presets import PRESETS, preset

STUDENTS, SECONDS = 100, 30
_SCENARIOS = [preset(name).model_dump() for name in PRESETS]
_CHANCE = random.Random(0)


Neighbour = Callable[[Line], Awaitable[None]]
"""One round of another user's heavy work."""


def new_scenario() -> dict[str, object]:
    """One of the six experiments, with the sliders moved."""
    scenario = _CHANCE.choice(_SCENARIOS)
    groups = [
        group | {"indifference": group["indifference"] * _CHANCE.uniform(0.9, 1.3)}
        for group in scenario["groups"]
    ]
    return scenario | {"groups": groups}


async def ask(line: Line, due: float) -> tuple[int, float]:
    """The status, and the wait in milliseconds."""
    await asyncio.sleep(due - time.monotonic())
    answer = await line.post("run", json.dumps(new_scenario()).encode())
    return answer.status, 1000 * (time.monotonic() - due)


def megabytes() -> float:
    """The resident memory of the server and of its workers."""
    total = 0
    for process in psutil.Process().children(recursive=True):
        try:
            total += process.memory_info().rss
        except psutil.NoSuchProcess:
            continue
    return total / 1e6


async def lesson(
    title: str, port: int, students: int, seconds: int, neighbours: Sequence[Neighbour] = (),
    spread: float = 1.0,
) -> None:  # fmt: skip
    """Print how one lesson went. The students ask within the same `spread` of each second."""
    start, rounds, memory = time.monotonic() + 0.5, Counter[str](), []

    async def repeat(neighbour: Neighbour) -> None:
        while True:
            await neighbour(Line(port))
            rounds[neighbour.__name__] += 1

    others = [asyncio.create_task(repeat(neighbour)) for neighbour in neighbours]
    seats = [(Line(port), start + spread * _CHANCE.random()) for _ in range(students)]
    asked = []
    for second in range(seconds):
        asked += [asyncio.create_task(ask(line, due + second)) for line, due in seats]
        await asyncio.sleep(start + second + 0.5 - time.monotonic())
        memory.append(megabytes())
    answers = await asyncio.wait_for(asyncio.gather(*asked), 60)
    for other in others:
        if other.done():
            other.result()
        other.cancel()
    print(f"  {title}")
    for status in sorted({status for status, _ in answers}):
        waits = sorted(wait for found, wait in answers if found == status)
        middle, high = statistics.median(waits), waits[int(0.95 * len(waits))]
        print(f"    status {status}: {len(waits)}, median {middle:.0f} ms, p95 {high:.0f} ms")
    sizes = f"{memory[len(memory) // 2]:.0f} MB midway, {memory[-1]:.0f} at the end"
    print(f"    {sizes}, {max(memory):.0f} at most", *(f"; {n} x {k}" for k, n in rounds.items()))


async def measure(port: int) -> None:
    """The plain lesson comes first, and fills the cache."""
    upload()
    print(
        "\nA new run every second (targets: no errors, p95 250 ms, 600 MB; twice that beside work)"
    )
    await lesson(f"{STUDENTS} students", port, STUDENTS, SECONDS)
    await lesson("beside a large map and a fit", port, STUDENTS, SECONDS, [large_map, full_fit])
    await lesson("all in the same instant", port, STUDENTS, 5, spread=0)
    await lesson(f"{3 * STUDENTS} students", port, 3 * STUDENTS, 5)


if __name__ == "__main__":
    with dashboard() as address:
        asyncio.run(measure(urlsplit(address).port or 0))
