"""The pool of local worker processes, which sweeps and the dashboard both use."""

import logging
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from socialfield.parallel.worker import Worker, WorkerLostError, can_fork

T = TypeVar("T")

_WATCH_SECONDS = 0.1

_log = logging.getLogger(__name__)


class PoolBusyError(Exception):
    """No worker is free and ready, and the caller chose not to wait."""


class Pool:
    """Up to `size` processes, started on demand. One that dies is logged and replaced.

    A task is a picklable function without arguments, such as a `functools.partial`. Its exceptions
    are raised in the caller. Any number of threads may share a pool.

    Parameters
    ----------
    size
        The most workers at any time.
    prepare
        A picklable function that a new interpreter calls before its first task.
    low_priority
        Whether the workers give way to other processes.
    idle_seconds
        After so long without a task a worker ends, and so gives its memory back.
    """

    def __init__(
        self,
        size: int,
        prepare: Callable[[], object] = tuple,
        *,
        low_priority: bool = False,
        idle_seconds: float | None = None,
    ) -> None:
        self._size, self._prepare = size, prepare
        self._low_priority, self._idle_seconds = low_priority, idle_seconds
        self._workers: set[Worker] = set()
        self._idle: dict[Worker, threading.Timer | None] = {}
        self._changed = threading.Condition()
        self._closed = False

    def start(self) -> None:
        """Start all workers now. They are forks where that is safe, so call `prepare` first."""
        with self._changed, suppress(WorkerLostError):
            for worker in [self._launch(can_fork()) for _ in range(self._room())]:
                self._park(worker)

    def stream(
        self, task: Callable[[], Generator[T, None, None]], abandoned: Callable[[], bool] = bool
    ) -> Generator[T, None, None]:
        """What a task yields, once a worker is free.

        The worker is killed if the stream is closed early, or when `abandoned()` turns true. That,
        like a crash, raises `WorkerLostError`.
        """
        finished = threading.Event()

        def watch(worker: Worker) -> None:
            while not finished.wait(_WATCH_SECONDS):
                if abandoned():
                    worker.kill()

        with self.worker() as worker:
            (watchdog := threading.Thread(target=watch, args=[worker], daemon=True)).start()
            try:
                yield from worker.stream(task)
            finally:
                finished.set()
                watchdog.join()

    @contextmanager
    def worker(self, wait: bool = True) -> Iterator[Worker]:
        """Borrow a prepared worker. Without `wait`, raise `PoolBusyError` unless one is idle."""
        worker = self._take(wait)
        try:
            worker.started.wait()
            if not worker.prepared:
                raise WorkerLostError("A worker process could not start.")
            yield worker
        except (GeneratorExit, KeyboardInterrupt):
            worker.kill()
            raise
        finally:
            with self._changed:
                if worker.busy or worker.killed or not worker.prepared or self._closed:
                    self._replace(worker)
                else:
                    self._park(worker)

    def close(self) -> None:
        """End every worker. Tasks under way raise `WorkerLostError`."""
        with self._changed:
            self._closed = True
            for worker in self._workers:
                worker.kill()
            for worker in list(self._idle):
                self._retire(worker)
            self._changed.notify_all()

    def _take(self, wait: bool) -> Worker:
        with self._changed:
            while not self._closed:
                for worker in [w for w in self._idle if w.started.is_set() and not w.is_alive()]:
                    self._replace(worker)
                # The last one used comes first, so that the others can reach their idle time.
                ready = [worker for worker in self._idle if worker.prepared]
                if not (ready or wait):
                    raise PoolBusyError
                if self._idle:
                    self._unpark(worker := (ready or list(self._idle))[-1])
                    return worker
                if self._room():
                    return self._launch(fork=False)
                self._changed.wait()
        raise WorkerLostError("The pool is closed.")

    def _room(self) -> int:
        return self._size - len(self._workers)

    def _launch(self, fork: bool) -> Worker:
        try:
            worker = Worker(self._prepare, fork, self._low_priority)
        except WorkerLostError as error:
            _log.warning("%s", error)
            raise
        self._workers.add(worker)
        return worker

    def _park(self, worker: Worker) -> None:
        timer = None
        if self._idle_seconds is not None:
            timer = threading.Timer(self._idle_seconds, self._expire, [worker])
            timer.daemon = True
            timer.start()
        self._idle[worker] = timer
        self._changed.notify()

    def _unpark(self, worker: Worker) -> None:
        if timer := self._idle.pop(worker, None):
            timer.cancel()

    def _expire(self, worker: Worker) -> None:
        with self._changed:
            if worker in self._idle:
                self._retire(worker)

    def _retire(self, worker: Worker) -> int:
        self._unpark(worker)
        self._workers.remove(worker)
        self._changed.notify()
        return worker.close()

    def _replace(self, worker: Worker) -> None:
        status = self._retire(worker)
        if self._closed:
            return
        if not worker.prepared:  # another would fail in the same way, over and over
            _log.warning("A worker process could not start (status %d).", status)
            return
        if not worker.killed:
            _log.warning(
                "Worker process %d died (status %d). Starting another.", worker.pid, status
            )
        with suppress(WorkerLostError):
            self._park(self._launch(fork=False))
