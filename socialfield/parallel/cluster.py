"""The workers of a Dask scheduler as an executor."""

import logging
import math
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from socialfield.errors import SocialFieldError
from socialfield.parallel.batches import Executor, Task
from socialfield.wording import quoted

if TYPE_CHECKING:
    from distributed import Client, Future

_KNOCK_SECONDS = 3.0
_ANSWER_SECONDS = 10.0
_RECOUNT_SECONDS = 1.0

_log = logging.getLogger(__name__)


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    """Connect to a scheduler. Leaving withdraws the tasks that are left, and nothing else."""
    client = _connect(address)
    try:
        yield _Cluster(client, address)
    finally:
        client.close()


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise SocialFieldError(
            "A scheduler needs Dask, which the extra 'cluster' brings: "
            'pip install "socialfield[cluster]", or in a clone pip install ".[cluster]".'
        ) from None
    try:
        host, port = get_address_host_port(address)
        if not (host and 0 < port < 2**16):
            raise ValueError(address)
    except (ValueError, TypeError, NotImplementedError):
        raise SocialFieldError(
            f"A scheduler's address must be like tcp://HOST:8786, not {quoted(address)}."
        ) from None
    try:
        # Dask would try a closed port until its time is up, and wait at a silent one for ever.
        with socket.create_connection((host, port), _KNOCK_SECONDS) as line:
            if address.startswith("tcp://") or "://" not in address:
                line.recv(1)  # over plain TCP, a scheduler speaks first
        return Client(address, timeout=_ANSWER_SECONDS, set_as_default=False)
    except Exception as error:
        cause = getattr(error, "strerror", None) or _first_line(error)
        raise SocialFieldError(
            f"Cannot reach a Dask scheduler at {quoted(address)}: {cause}."
        ) from error


class _Cluster:
    def __init__(self, client: "Client", address: str) -> None:
        self._client, self._address = client, address
        self._threads: int | None = None
        self._counted = -math.inf

    def size(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            with self._explained():
                threads = sum(self._client.nthreads().values())
            if threads == 0 and self._threads != 0:
                _log.warning("The scheduler has no workers. The sweep waits until one joins.")
            self._threads, self._counted = threads, time.monotonic()
        return self._threads or 0

    def submit(self, task: Task, when_done: Callable[[Task], None]) -> None:
        with self._explained():
            future = self._client.submit(task, pure=False)
            future.add_done_callback(lambda done: when_done(partial(self._fetch, done)))

    def _fetch(self, future: "Future[object]") -> object:
        with self._explained():
            return future.result()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except SocialFieldError:
            raise
        except Exception as error:  # Dask's errors share no base, and it passes on the workers'
            if self._client.status != "running" or isinstance(error, OSError):
                message = f"Lost the connection to the scheduler at {quoted(self._address)}."
            else:
                message = (
                    f"The cluster at {quoted(self._address)} failed: {_first_line(error)}. "
                    "Its scheduler and its workers all need this version of socialfield."
                )
            raise SocialFieldError(message) from error


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
