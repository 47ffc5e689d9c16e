"""Share out numbered items of work in batches, on local cores or a cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

T = TypeVar("T")
Task = Callable[[], Any]

_LARGEST_BATCH = 256
_TASKS_PER_WORKER = 2  # one waits, so that no worker idles during a round trip
_RECOUNT_SECONDS = 1.0  # workers may join while nothing finishes


class Executor(Protocol):
    """Somewhere to run tasks."""

    def size(self) -> int:
        """How many tasks can run at once just now."""

    def submit(self, task: Task, when_done: Callable[[Task], None]) -> None:
        """Queue a task. `when_done` gets a function that returns its result or raises its error."""


def share_out(
    executor: Executor,
    task_for: Callable[[list[int]], Callable[[], list[T]]],
    numbers: Iterable[int],
) -> Iterator[dict[int, T]]:
    """Yield the results for these numbers as they finish. Only a few tasks exist at any time.

    A task may return the results for only the start of its batch; the rest is shared out again.
    """
    waiting, running = deque(numbers), 0
    finished: SimpleQueue[tuple[list[int], Task]] = SimpleQueue()

    def report(batch: list[int], fetch: Task) -> None:
        finished.put((batch, fetch))

    while waiting or running:
        room = _TASKS_PER_WORKER * max(executor.size(), 1)
        while waiting and running < room:
            # Batches shrink towards the end, so that the workers finish together.
            count = min(len(waiting) // (room + 1) + 1, _LARGEST_BATCH)
            batch = [waiting.popleft() for _ in range(count)]
            executor.submit(task_for(batch), partial(report, batch))
            running += 1
        try:
            batch, fetch = finished.get(timeout=_RECOUNT_SECONDS)
        except Empty:
            continue
        running -= 1
        results = fetch()
        waiting.extendleft(reversed(batch[len(results) :]))
        yield dict(zip(batch, results, strict=False))
