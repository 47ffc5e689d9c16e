"""This computer's cores as a pool.

A third of a quick cell holds the GIL, so threads get in each other's way. Where it is safe, a fork
takes each core but one. Elsewhere a new process takes as long to load the engine as a small map
takes. So two threads begin, and if the sweep lasts, a process joins for each further core.
"""

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from functools import partial
from queue import SimpleQueue
from threading import Event, Thread

from socialfield.fork import can_fork
from socialfield.models.cell import Cell
from socialfield.phases.pool import Pool, Task
from socialfield.phases.worker_process import WorkerProcess
from socialfield.solvers.warm_up import warm_up

THREADS = 2
HEAD_START = 0.5  # seconds before any process starts

_log = logging.getLogger(__name__)


def usable_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_pool() -> Iterator[Pool]:
    """Leaving drops the tasks that are left, and ends every thread and process."""
    warm_up()  # here, so that the processes need not each compile
    with closing(_Cores(usable_cores())) as pool:
        yield pool


class _Cores:
    def __init__(self, count: int) -> None:
        self._queue: SimpleQueue[tuple[Task, Callable[[Task], None]] | None] = SimpleQueue()
        self._closing = Event()
        self._started = [WorkerProcess(fork=True) for _ in range(count - 1)] if can_fork() else []
        self._ready: set[WorkerProcess] = set()
        self._here = 1 if self._started else min(count, THREADS)
        forks: list[WorkerProcess | None] = [*self._started] or [None] * (count - self._here)
        workers = [self._work_here] * self._here + [partial(self._work_in, fork) for fork in forks]
        self._threads = [Thread(target=worker, daemon=True) for worker in workers]
        for thread in self._threads:
            thread.start()

    def size(self) -> int:
        return self._here + len(self._ready)

    def start(self, task: Task, when_done: Callable[[Task], None]) -> None:
        self._queue.put((task, when_done))

    def close(self) -> None:
        self._closing.set()
        for process in self._started:
            process.kill()
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            thread.join()

    def _orders(self) -> Iterator[tuple[Task, Callable[[Task], None]]]:
        while (order := self._queue.get()) and not self._closing.is_set():
            yield order

    def _work_here(self) -> None:
        for task, when_done in self._orders():
            outcome: Future[list[Cell]] = Future()
            try:
                outcome.set_result(task())
            except BaseException as error:
                outcome.set_exception(error)
            when_done(outcome.result)

    def _work_in(self, fork: WorkerProcess | None) -> None:
        if not fork and self._closing.wait(HEAD_START):
            return
        try:
            with closing(fork or WorkerProcess()) as process:
                if not fork:
                    self._started.append(process)
                if not self._closing.is_set():  # else `close` may have missed it
                    process.wait_until_ready()
                    self._feed(process)
        except Exception as error:
            # Ctrl-C reaches the processes a moment before the pool closes.
            if not self._closing.wait(HEAD_START):
                _log.warning("A worker process ended (%r). The other cores carry on.", error)

    def _feed(self, process: WorkerProcess) -> None:
        self._ready.add(process)
        for task, when_done in self._orders():
            try:
                cells = process.run(task)
            except Exception:
                # If the task itself is at fault, a thread will raise its error in the end.
                self._ready.remove(process)
                self.start(task, when_done)
                raise
            when_done(cells.copy)
