"""Share out the cells of a sweep among workers."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from queue import Empty, SimpleQueue
from typing import Protocol

from socialfield.models.cell import Cell
from socialfield.phases.grid import Grid
from socialfield.phases.job import Job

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
