"""Another Python process that runs tasks.

Unlike those of `multiprocessing`, it never imports the user's script. It ends when its input
closes, so it does not outlive a parent that is killed.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

from socialfield.phases.cell import Cell
from socialfield.phases.pool import Task
from socialfield.solvers.warm_up import warm_up

_ONE_CORE = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def can_fork() -> bool:
    """A fork has the engine loaded already, but is safe only on Linux, and with no other thread."""
    return sys.platform == "linux" and threading.active_count() == 1


class WorkerProcess:
    """Starts at once. Its methods raise if it has ended, as it does on any error in a task."""

    def __init__(self, fork: bool = False) -> None:
        self._process = _Fork() if fork else _new_interpreter()

    def wait_until_ready(self) -> None:
        """Return when it has loaded the engine."""
        self.run(list)

    def run(self, task: Task) -> list[Cell]:
        """The task's cells."""
        assert self._process.stdin
        assert self._process.stdout
        _send(task, self._process.stdin)
        cells: list[Cell] = pickle.load(self._process.stdout)
        return cells

    def kill(self) -> None:
        """End it. Any thread may call this."""
        self._process.kill()

    def close(self) -> None:
        """End it, and free its pipes."""
        self.kill()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()
        self._process.wait()


def _new_interpreter() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_CORE | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )


class _Fork:
    """A copy of this process, with as much of `Popen` as `WorkerProcess` uses."""

    def __init__(self) -> None:
        (orders, to_child), (from_child, replies) = os.pipe(), os.pipe()
        self._pid = os.fork()
        if not self._pid:
            try:
                os.close(to_child)
                _serve(os.fdopen(orders, "rb"), os.fdopen(replies, "wb"))
            finally:
                os._exit(0)  # the parent's clean-up is not for the copy to run
        os.close(orders)
        os.close(replies)
        self.stdin, self.stdout = os.fdopen(to_child, "wb"), os.fdopen(from_child, "rb")

    def kill(self) -> None:
        if pid := self._pid:
            os.kill(pid, signal.SIGKILL)

    def wait(self) -> None:
        pid, self._pid = self._pid, 0  # the system may now give the number to another
        if pid:
            os.waitpid(pid, 0)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _serve(orders: IO[bytes], replies: IO[bytes]) -> None:
    with suppress(EOFError):
        while True:
            _send(pickle.load(orders)(), replies)


if __name__ == "__main__":
    warm_up()
    _serve(sys.stdin.buffer, sys.stdout.buffer)
