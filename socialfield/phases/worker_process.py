"""Another Python process that runs tasks.

Unlike those of `multiprocessing`, it never imports the user's script. It ends when its input
closes, so it does not outlive a parent that is killed.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import IO

from socialfield.fork import Fork, end
from socialfield.models.cell import Cell
from socialfield.phases.pool import Task
from socialfield.solvers.warm_up import warm_up

_ONE_CORE = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerProcess:
    """Starts at once. Its methods raise if it has ended, as it does on any error in a task."""

    def __init__(self, fork: bool = False) -> None:
        self._process = Fork(_serve) if fork else _new_interpreter()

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
        end(self._process)


def _new_interpreter() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_CORE | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )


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
