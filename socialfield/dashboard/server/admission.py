"""Admission control: which requests compute now, which wait, and which get a 503."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

from werkzeug.exceptions import ServiceUnavailable

T = TypeVar("T")

RUNS_AT_ONCE, RUNS_WAITING = 16, 100
DUPLICATES_WAITING = 100  # they hold no place, but each holds a thread
# A run starts only while fewer than _LANES quick ones are under way: more would only compete for
# the GIL. After _SLOW_SECONDS a run is mostly in compiled code, which frees the GIL, and its lane.
_LANES, _SLOW_SECONDS = 2, 0.025
_LONGEST_WAIT = 1.5  # seconds in the queue
_LONGEST_PAUSE = 0.2  # seconds for which a piece of long work gives way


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


class SingleFlight:
    """Simultaneous calls with one key do the work once, and share its result or its error."""

    def __init__(self, waiting: Places | None = None) -> None:
        self._waiting = waiting
        self._underway: dict[Hashable, Future[Any]] = {}
        self._lock = threading.Lock()

    def run(self, key: Hashable, work: Callable[[], T]) -> T:
        """What `work` returns, in this thread or in the one that came first."""
        mine: Future[T] = Future()
        with self._lock:
            first: Future[T] = self._underway.setdefault(key, mine)
        if first is not mine:
            with self._waiting.one() if self._waiting else nullcontext():
                return first.result()
        try:
            mine.set_result(work())
        except BaseException as error:
            mine.set_exception(error)
        finally:
            with self._lock:
                del self._underway[key]
        return mine.result()


class AdmissionQueue:
    """Runs start in the order of arrival, so that a burst is queued and not refused."""

    def __init__(self, at_once: int = RUNS_AT_ONCE, waiting: int = RUNS_WAITING) -> None:
        self._at_once, self._room = at_once, waiting
        self._lock = threading.Lock()
        self._queue: deque[threading.Event] = deque()
        self._began: dict[threading.Event, float] = {}
        self._no_quick_run = threading.Event()
        self._no_quick_run.set()
        self._flights = SingleFlight(Places(DUPLICATES_WAITING))

    def shared(self, key: Hashable, work: Callable[[], T]) -> T:
        """Do `work` in its turn. Calls with the same key meanwhile share that place and result."""
        return self._flights.run(key, self.one()(work))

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

    def between(self, pieces: Iterable[T]) -> Iterator[T]:
        """The pieces of some long work, each held back a moment while quick runs are under way."""
        for piece in pieces:
            with self._lock:
                self._admit()
            self._no_quick_run.wait(_LONGEST_PAUSE)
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
        (self._no_quick_run.clear if quick else self._no_quick_run.set)()

    def _wake_next(self) -> None:
        if self._queue:
            self._queue[0].set()
