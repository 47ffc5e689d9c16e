"""All of this computer's cores as an executor: this process, and a pool for the rest.

A third of a quick task holds the GIL, so threads alone scale badly. Where it is safe, a fork takes
each core but one. Elsewhere a new interpreter takes as long to start as a small sweep takes. So
two threads begin, and if the work lasts, a worker joins for each further core.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager, suppress
from queue import SimpleQueue
from threading import Event, Thread

from socialfield.parallel.batches import Executor, Task
from socialfield.parallel.pool import Pool
from socialfield.parallel.worker import WorkerLostError, can_fork

THREADS = 2
HEAD_START = 0.5  # seconds before any new interpreter starts


def usable_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_cores(prepare: Callable[[], object], only_here: bool = False) -> Iterator[Executor]:
    """Leaving drops the tasks that are left, and ends every thread and process.

    `prepare` is called here first, so that the workers need not each compile. With `only_here`
    there are none, so tasks need not be picklable.
    """
    prepare()
    with closing(_Cores(1 if only_here else usable_cores(), prepare)) as cores:
        yield cores


class _Cores:
    def __init__(self, count: int, prepare: Callable[[], object]) -> None:
        self._queue: SimpleQueue[tuple[Task, Callable[[Task], None]] | None] = SimpleQueue()
        self._closing = Event()
        self._working: set[object] = set()
        forking = can_fork()
        here = 1 if forking else min(count, THREADS)
        self._pool = Pool(count - here, prepare)
        if forking:
            self._pool.start()
        self._threads = [
            Thread(target=self._work, args=(lambda task: task(),), daemon=True)
            if core < here
            else Thread(target=self._feed, args=(0 if forking else HEAD_START,), daemon=True)
            for core in range(count)
        ]
        for thread in self._threads:
            thread.start()

    def size(self) -> int:
        return len(self._working)

    def submit(self, task: Task, when_done: Callable[[Task], None]) -> None:
        self._queue.put((task, when_done))

    def close(self) -> None:
        self._closing.set()
        self._pool.close()
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            thread.join()

    def _feed(self, delay: float) -> None:
        """Keep one worker busy. If none can start, the other cores carry on."""
        with suppress(WorkerLostError):
            while not self._closing.wait(delay):
                with self._pool.worker() as worker:
                    self._work(worker.run)

    def _work(self, run: Callable[[Task], object]) -> None:
        self._working.add(run)
        while (order := self._queue.get()) and not self._closing.is_set():
            task, when_done = order
            outcome: Future[object] = Future()
            try:
                outcome.set_result(run(task))
            except WorkerLostError:
                self._queue.put(order)
                break
            except BaseException as error:
                outcome.set_exception(error)
            when_done(outcome.result)
        self._working.remove(run)
