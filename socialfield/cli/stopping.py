"""What Ctrl-C and the system's request to stop do."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def on_stop(handler: Callable[[int, FrameType | None], object]) -> Iterator[None]:
    """Give both signals to `handler`. By default, containers and background jobs ignore one."""
    previous = {stop: signal.signal(stop, handler) for stop in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for stop, former in previous.items():
            signal.signal(stop, former)
