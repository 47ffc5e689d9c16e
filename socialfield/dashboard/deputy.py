"""A copy of the server that makes the Lab's films on a second core.

Most of a quick run is Python, so threads alone would leave that core idle under a class's load.
"""

import gc
import json
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

from socialfield.dashboard.compact import compacted
from socialfield.dashboard.lab.film import film
from socialfield.fork import Fork, can_fork, end
from socialfield.models.line.scenario import LineScenario


class Deputy:
    """Nobody waits for it to be free, and the server does whatever it fails to do."""

    def __init__(self) -> None:
        self._fork: Fork | None = None
        self._occupied = threading.Lock()

    @contextmanager
    def on_duty(self, listener: socket.socket) -> Iterator[None]:
        """Enter with the engine loaded, and before any thread starts."""
        fork = self._fork = Fork(partial(_work, listener)) if can_fork() else None
        try:
            yield
        finally:
            self._fork = None
            if fork:
                end(fork)

    def film(self, scenario: LineScenario, view: str, overlay: bool, compact: bool) -> bytes | None:
        """None unless it is there, free and successful."""
        if not (fork := self._fork) or not self._occupied.acquire(blocking=False):
            return None
        try:
            options = json.dumps([view, overlay, compact])
            _send(f"{options}\n{scenario.model_dump_json()}".encode(), fork.stdin)
            return _receive(fork.stdout) or None
        except (OSError, EOFError, ValueError):  # the last is for a pipe closed at shutdown
            self._fork = None
            return None
        finally:
            self._occupied.release()


DEPUTY = Deputy()


def _work(listener: socket.socket, questions: IO[bytes], answers: IO[bytes]) -> None:
    """Ends with the server's pipe, so it does not outlive a server that is killed."""
    listener.close()
    gc.freeze()  # a collection would copy the pages that it shares with the server
    gc.set_threshold(1000)  # the server raised it for its imports
    while True:
        options, scenario = map(json.loads, _receive(questions).split(b"\n"))
        _send(_film(LineScenario.from_data(scenario), *options), answers)


def _film(scenario: LineScenario, view: str, overlay: bool, compact: bool) -> bytes:
    try:
        made = film(scenario, view, overlay)
    except Exception:  # the server will meet the same error, and report it
        return b""
    return compacted(made) if compact else made


def _send(message: bytes, pipe: IO[bytes]) -> None:
    pipe.writelines([b"%d\n" % len(message), message])
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    if (size := pipe.readline()) and len(message := pipe.read(int(size))) == int(size):
        return message
    raise EOFError
