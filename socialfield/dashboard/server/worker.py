"""A worker that takes some of the Lab's runs to a second core.

Most of a quick run is Python, so threads alone would leave that core idle under a class's load.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import TypeVar

from socialfield.parallel.pool import Pool, PoolBusyError
from socialfield.parallel.worker import WorkerLostError, can_fork
from socialfield.solvers.allowance import sparingly

T = TypeVar("T")

_pool = Pool(0)


@contextmanager
def second_core(prepare: Callable[[], object]) -> Iterator[None]:
    """Keep the worker, if it can be forked. Enter after `prepare`, and before any thread starts."""
    global _pool
    _load(tuple)
    with closing(_pool := Pool(int(can_fork()), partial(_load, prepare))):
        _pool.start()
        yield


def on_second_core(task: Callable[[], T]) -> T:
    """Run a picklable task in the worker if that is free, and otherwise here."""
    with suppress(PoolBusyError, WorkerLostError), _pool.worker(wait=False) as worker:
        return worker.run(partial(sparingly, task))
    return task()


def _load(prepare: Callable[[], object]) -> None:
    """Import the tasks' code beforehand, so that a fork shares it and no run waits for it."""
    import socialfield.dashboard.animations.line  # noqa: F401

    prepare()
