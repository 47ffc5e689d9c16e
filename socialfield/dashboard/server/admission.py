"""Who may compute now, who waits a moment, and who is turned away."""

import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from werkzeug.exceptions import ServiceUnavailable

Piece = TypeVar("Piece")

RUNS_AT_ONCE, RUNS_WAITING = 16, 100
_LANES = 2  # one here, and one in a kernel or the deputy; more only fight over the interpreter
_SLOW_SECONDS = 0.025  # a run that takes longer is mostly in a kernel, and stops blocking its lane
_LONGEST_WAIT, _LONGEST_DEFERENCE = 1.5, 0.2


def _busy() -> ServiceUnavailable:
    return ServiceUnavailable("The server is busy. Try again in a moment.", retry_after=1)


class Places:
    """Room for so many requests at once. One more is turned away, not queued."""

    def __init__(self, count: int) -> None:
        self._free = threading.BoundedSemaphore(count)

    @contextmanager
    def one(self) -> Iterator[None]:
        """Hold a place, or raise a 503."""
        if not self._free.acquire(blocking=False):
            raise _busy()
        try:
            yield
        finally:
            self._free.release()


class Turns:
    """Quick runs take turns in the order of arrival, so that a burst is queued and not refused."""

    def __init__(self, at_once: int = RUNS_AT_ONCE, waiting: int = RUNS_WAITING) -> None:
        self._at_once, self._room = at_once, waiting
        self._lock = threading.Lock()
        self._queue: deque[threading.Event] = deque()
        self._began: dict[threading.Event, float] = {}
        self._clear = threading.Event()
        self._clear.set()

    @contextmanager
    def one(self) -> Iterator[None]:
        """Wait for a turn, or raise a 503: at once if there is no room, else after a moment."""
        ticket = threading.Event()
        with self._lock:
            if len(self._queue) >= self._room or len(self._began) >= self._at_once:
                raise _busy()
            self._queue.append(ticket)
        try:
            self._wait(ticket)
            yield
        finally:
            with self._lock:
                if self._began.pop(ticket, None) is None:
                    self._queue.remove(ticket)
                    self._wake_next()
                self._admit()

    def between(self, pieces: Iterable[Piece]) -> Iterator[Piece]:
        """The pieces of some long work, each held back a moment while quick runs are under way."""
        for piece in pieces:
            with self._lock:
                self._admit()
            self._clear.wait(_LONGEST_DEFERENCE)
            yield piece

    def _wait(self, ticket: threading.Event) -> None:
        deadline = time.monotonic() + _LONGEST_WAIT
        while True:
            with self._lock:
                self._admit()
                if ticket in self._began:
                    return
                ticket.clear()
                is_next = self._queue[0] is ticket
            if (left := deadline - time.monotonic()) < 0:
                raise _busy()
            # Only the next in line watches the clock: a hundred sleepers would wake too often.
            ticket.wait(min(left, _SLOW_SECONDS) if is_next else left)

    def _admit(self) -> None:
        now = time.monotonic()
        quick = sum(now - began < _SLOW_SECONDS for began in self._began.values())
        while self._queue and quick < _LANES and len(self._began) < self._at_once:
            ticket = self._queue.popleft()
            self._began[ticket], quick = now, quick + 1
            ticket.set()
            self._wake_next()
        (self._clear.clear if quick else self._clear.set)()

    def _wake_next(self) -> None:
        if self._queue:
            self._queue[0].set()
