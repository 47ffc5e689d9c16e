"""A worker that makes the Lab's runs on a second core.

Most of a quick run is Python, so threads alone would leave that core idle under a class's load.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial

from socialfield.dashboard.compact import compacted
from socialfield.dashboard.lab.film import film
from socialfield.models.line.scenario import LineScenario
from socialfield.parallel.pool import Pool, PoolBusyError
from socialfield.parallel.worker import WorkerLostError, can_fork


class Deputy:
    """Nobody waits for it to be free, and the server does whatever it fails to do."""

    def __init__(self) -> None:
        self._pool = Pool(0)

    @contextmanager
    def on_duty(self, prepare: Callable[[], object]) -> Iterator[None]:
        """Enter with the engine loaded, and before any thread starts."""
        self._pool = Pool(int(can_fork()), prepare)
        with closing(self._pool):
            self._pool.start()
            yield

    def film(self, scenario: LineScenario, view: str, overlay: bool, compact: bool) -> bytes | None:
        """None unless it is there and free."""
        with suppress(PoolBusyError, WorkerLostError), self._pool.worker(wait=False) as worker:
            return worker.run(partial(_film, scenario, view, overlay, compact))
        return None


DEPUTY = Deputy()


def _film(scenario: LineScenario, view: str, overlay: bool, compact: bool) -> bytes:
    made = film(scenario, view, overlay)
    return compacted(made) if compact else made
