"""Turn work that reports through a callback into lines of JSON."""

import json
import queue
import threading
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor

from socialfield.figures.style import Json

Say = Callable[[Json], None]
_PULSE_SECONDS = 0.5


class _AbandonedError(Exception):
    """Nobody reads on."""


def streamed(work: Callable[[Say], None]) -> Generator[bytes, None, None]:
    """What `work` says. Closing the stream ends the work at its next word, and waits for that."""
    lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    abandoned = threading.Event()

    def say(message: Json) -> None:
        if abandoned.is_set():
            raise _AbandonedError
        lines.put(json.dumps(message, allow_nan=False, separators=(",", ":")).encode() + b"\n")

    def next_line() -> bytes | None:
        try:
            return lines.get(timeout=_PULSE_SECONDS)
        except queue.Empty:
            return b"{}\n"  # only by writing does a server learn that its reader has gone

    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(work, say)
        job.add_done_callback(lambda _: lines.put(None))
        try:
            yield from iter(next_line, None)
        finally:
            abandoned.set()
        job.result()
