"""Visitors' files are read and fitted in processes of low priority.

So a long fit does not slow the class, a file that crashes a parser does not end the server, and
the memory goes back to the system. Only bytes pass through the pipes.
"""

import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path

import socialfield

_IDLE_SECONDS = 120.0
_NICENESS = 10
_END = b"\n"
_CRASH = "The work on these files ended abruptly. They may be damaged, or too large."


class _Worker:
    def __init__(self) -> None:
        # The server may have found the package in a folder of which a new process knows nothing.
        paths = [str(Path(socialfield.__file__).parent.parent), os.environ.get("PYTHONPATH", "")]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "OPENBLAS_NUM_THREADS": "1"},
        )
        self.ready = True

    def answer(self, body: bytes) -> Generator[bytes, None, None]:
        requests, lines = self._process.stdin, self._process.stdout
        assert requests
        assert lines
        self.ready = False
        with suppress(OSError):
            requests.writelines([b"%d\n" % len(body), body])
            requests.flush()
        while (line := lines.readline()) != _END:
            if not line.endswith(b"\n"):
                yield json.dumps({"problem": _CRASH}).encode() + b"\n"
                return
            yield line
        self.ready = True

    def end(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


class Workers:
    """While there is work, one process stands by for the next question."""

    def __init__(self) -> None:
        self._spare: _Worker | None = None
        self._timer: threading.Timer | None = None
        self._lock = threading.Lock()

    def answer(self, body: bytes) -> Generator[bytes, None, None]:
        """The lines of `answer.answer`. Closing the stream ends the work at once."""
        worker = self._replace_spare(None) or _Worker()
        try:
            yield from worker.answer(body)
        finally:
            if not worker.ready:
                worker.end()
                worker = _Worker()
            if surplus := self._replace_spare(worker):
                surplus.end()

    def close(self) -> None:
        """End the process that stands by."""
        if spare := self._replace_spare(None):
            spare.end()

    def _replace_spare(self, worker: _Worker | None) -> _Worker | None:
        with self._lock:
            if self._timer:
                self._timer.cancel()
            if worker:
                self._timer = threading.Timer(_IDLE_SECONDS, self.close)
                self._timer.daemon = True
                self._timer.start()
            previous, self._spare = self._spare, worker
        return previous


def _work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server's closed pipe ends this process
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    from socialfield.dashboard.data.answer import answer

    requests, lines, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    with suppress(BrokenPipeError):
        while size := requests.readline():
            for line in answer(requests.read(int(size))):
                lines.write(line)
                lines.flush()
            lines.write(_END)
            lines.flush()


if __name__ == "__main__":
    _work()
