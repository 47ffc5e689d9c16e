"""Share out the cells of a sweep among workers. By default they are this computer's cores."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from queue import Empty, SimpleQueue
from typing import Protocol

from socialfield.phases.cell import Cell
from socialfield.phases.grid import Grid
from socialfield.phases.job import Job
from socialfield.solvers.warm_up import warm_up

Task = Callable[[], list[Cell]]

_LARGEST_BATCH = 256
_TASKS_PER_WORKER = 2  # one waits, so that no worker idles during a round trip
_PATIENCE = 1.0  # seconds between looks at the pool while nothing finishes


class Pool(Protocol):
    """Somewhere to run tasks."""

    def size(self) -> int:
        """How many tasks can run at once just now."""

    def start(self, task: Task, when_done: Callable[[Task], None]) -> None:
        """Queue a task. `when_done` gets a function that returns its cells or raises its error."""


def share_out(
    pool: Pool, job: Job, grid: Grid, numbers: Iterable[int]
) -> Iterator[dict[int, Cell]]:
    """Yield the cells with these numbers as they finish. Only a few tasks exist at any time."""
    waiting, running = deque(numbers), 0
    finished: SimpleQueue[tuple[list[int], Task]] = SimpleQueue()

    def report(batch: list[int], fetch: Task) -> None:
        finished.put((batch, fetch))

    while waiting or running:
        room = _TASKS_PER_WORKER * max(pool.size(), 1)
        while waiting and running < room:
            # Batches shrink towards the end, so that the workers finish together.
            count = min(len(waiting) // (room + 1) + 1, _LARGEST_BATCH)
            batch = [waiting.popleft() for _ in range(count)]
            pool.start(partial(job.work_on, grid.places(batch)), partial(report, batch))
            running += 1
        try:
            batch, fetch = finished.get(timeout=_PATIENCE)
        except Empty:
            continue
        running -= 1
        cells = fetch()
        waiting.extendleft(reversed(batch[len(cells) :]))
        yield dict(zip(batch, cells, strict=False))


def usable_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_pool() -> Iterator[Pool]:
    """A thread for each core.

    The kernels release the GIL. Processes would each have to load the engine, which takes as long
    as a small map, and would run a user's script again unless it had a `__main__` guard.
    """
    warm_up()
    threads = _Threads(usable_cores())
    try:
        yield threads
    finally:
        threads.executor.shutdown(cancel_futures=True)


class _Threads:
    def __init__(self, count: int) -> None:
        self.executor = ThreadPoolExecutor(count, "socialfield-sweep")
        self._count = count

    def size(self) -> int:
        return self._count

    def start(self, task: Task, when_done: Callable[[Task], None]) -> None:
        self.executor.submit(task).add_done_callback(lambda done: when_done(done.result))
