"""A copy of this process. It has the engine loaded already, and shares its memory."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO


def can_fork() -> bool:
    """A fork is safe only on Linux, and with no other thread."""
    return sys.platform == "linux" and threading.active_count() == 1


class Fork:
    """Runs `work` on its input and output. It has as much of `Popen` as its users need."""

    def __init__(self, work: Callable[[IO[bytes], IO[bytes]], None]) -> None:
        (orders, to_child), (from_child, replies) = os.pipe(), os.pipe()
        self._pid = os.fork()
        if not self._pid:
            try:
                os.close(to_child)
                os.close(from_child)
                work(os.fdopen(orders, "rb"), os.fdopen(replies, "wb"))
            finally:
                os._exit(0)  # the parent's clean-up is not for the copy to run
        os.close(orders)
        os.close(replies)
        self.stdin, self.stdout = os.fdopen(to_child, "wb"), os.fdopen(from_child, "rb")

    def kill(self) -> None:
        """End it, unless it has been waited for."""
        if pid := self._pid:
            os.kill(pid, signal.SIGKILL)

    def wait(self) -> None:
        """Return when it has ended."""
        pid, self._pid = self._pid, 0  # the system may now give the number to another
        if pid:
            os.waitpid(pid, 0)


def end(process: "Fork | subprocess.Popen[bytes]") -> None:
    """Kill a process, and free its pipes."""
    process.kill()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    process.wait()
