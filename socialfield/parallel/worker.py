"""One worker process: both ends of its protocol, which is pickles over a pair of pipes.

`multiprocessing` will not do: where it cannot fork it runs the user's script again, and its
workers outlive a parent that is killed.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, TypeVar

T = TypeVar("T")

_ITEM, _RESULT, _ERROR = range(3)
_NICENESS = 10
_ONE_CORE = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_OPEN_FILES = Path("/proc/self/fd")


class WorkerLostError(Exception):
    """The process could not start, crashed or was killed, so the task has no result."""


def can_fork() -> bool:
    """A fork is safe only on Linux, and with no other thread."""
    return sys.platform == "linux" and threading.active_count() == 1 and _OPEN_FILES.is_dir()


class Worker:
    """A process that runs one task at a time. A new interpreter first calls `prepare`."""

    def __init__(self, prepare: Callable[[], object], fork: bool, low_priority: bool) -> None:
        try:
            self._process = _Fork() if fork else _new_interpreter(low_priority)
        except OSError as error:
            raise WorkerLostError(f"A worker process could not start: {error}.") from error
        assert self._process.stdin
        assert self._process.stdout
        self._tasks, self._replies = self._process.stdin, self._process.stdout
        self.pid = self._process.pid
        self.busy = self.killed = self.prepared = False
        self.started = threading.Event()  # set when `prepare` has returned or failed
        if low_priority and sys.platform != "win32":
            with suppress(OSError):
                niceness = os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS
                os.setpriority(os.PRIO_PROCESS, self.pid, niceness)
        if fork:
            self.prepared = True
            self.started.set()
        else:
            threading.Thread(target=self._prepare, args=(prepare,), daemon=True).start()

    def run(self, task: Callable[[], T]) -> T:
        """What the task returns."""
        self._send(task)
        result: T = self._receive()[1]
        return result

    def stream(self, task: Callable[[], Generator[T, None, None]]) -> Iterator[T]:
        """What the task yields."""
        self._send(task)
        while (reply := self._receive())[0] == _ITEM:
            yield reply[1]

    def is_alive(self) -> bool:
        """Whether the process still runs."""
        return self._process.poll() is None

    def kill(self) -> None:
        """End the process. Any thread may call this."""
        self.killed = True
        self._process.kill()

    def close(self) -> int:
        """End the process and free its pipes. Returns its exit status."""
        self._process.kill()
        self.started.wait()
        for pipe in (self._tasks, self._replies):
            with suppress(OSError):
                pipe.close()
        return self._process.wait()

    def _prepare(self, prepare: Callable[[], object]) -> None:
        try:
            self.run(prepare)
            self.prepared = True
        except WorkerLostError:
            pass  # the pool reports it
        finally:
            self.started.set()

    def _send(self, task: Callable[[], object]) -> None:
        message = pickle.dumps(task)
        self.busy = True
        with suppress(OSError, ValueError):  # `_receive` will meet the same dead or closed pipe
            _write(message, self._tasks)

    def _receive(self) -> tuple[int, Any]:
        try:
            kind, value = pickle.loads(_read(self._replies))
        except (EOFError, OSError, ValueError):
            raise WorkerLostError("A worker process ended abruptly.") from None
        self.busy = kind == _ITEM
        if kind == _ERROR:
            raise value
        return kind, value


def _new_interpreter(low_priority: bool) -> "subprocess.Popen[bytes]":
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
        flags |= subprocess.BELOW_NORMAL_PRIORITY_CLASS if low_priority else 0
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import _main; _main()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_CORE | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        process_group=0,  # Ctrl-C then reaches only the parent, which ends its workers
        creationflags=flags,
    )


class _Fork:
    """A copy of this process, with as much of `Popen` as `Worker` needs."""

    def __init__(self) -> None:
        (tasks, to_child), (from_child, replies) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                _detach(keep={0, 1, 2, tasks, replies})
                _serve(tasks, replies)
            finally:
                os._exit(1)  # the parent's clean-up is not for the copy to run
        os.close(tasks)
        os.close(replies)
        self.stdin, self.stdout = os.fdopen(to_child, "wb"), os.fdopen(from_child, "rb")
        self._status: int | None = None
        self._reaping = threading.Lock()

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def wait(self) -> int:
        return self._reap(0) or 0

    def kill(self) -> None:
        with self._reaping, suppress(ProcessLookupError):
            if self._status is None:  # after that, the system may give the number to another
                os.kill(self.pid, signal.SIGKILL)

    def _reap(self, options: int) -> int | None:
        with self._reaping:
            try:
                if self._status is None and (ended := os.waitpid(self.pid, options))[0]:
                    self._status = os.waitstatus_to_exitcode(ended[1])
            except ChildProcessError:  # the program ignores SIGCHLD, or has reaped it itself
                self._status = 0
            return self._status


def _detach(keep: set[int]) -> None:
    """Make a fork let go of its parent's signals, ports and pipes."""
    os.setpgid(0, 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    nothing = os.open(os.devnull, os.O_RDWR)
    for file in list(_OPEN_FILES.iterdir()):
        if int(file.name) not in keep and (file.is_socket() or file.is_fifo()):
            os.dup2(nothing, int(file.name))  # not closed, since objects still hold the number
    gc.freeze()  # a collection would copy the pages that it shares with the parent


def _main() -> None:
    """Move the pipes off standard input and output, where a task's `print` would corrupt them."""
    tasks, replies, nothing = os.dup(0), os.dup(1), os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    _serve(tasks, replies)


def _serve(tasks: int, replies: int) -> None:
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        """The pipe closes when the parent ends, however it ends, and even during a task."""
        with suppress(EOFError, OSError):
            pipe = os.fdopen(tasks, "rb")
            while True:
                waiting.put(_read(pipe))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    pipe = os.fdopen(replies, "wb")
    with suppress(OSError):
        while True:
            for reply in _replies_to(waiting.get()):
                _write(reply, pipe)
    os._exit(0)


def _replies_to(task: bytes) -> Iterator[bytes]:
    try:
        result = pickle.loads(task)()
        if isinstance(result, Generator):
            yield from (pickle.dumps((_ITEM, item)) for item in result)
            result = None
        yield pickle.dumps((_RESULT, result))
    except Exception as error:
        trace = f"In the worker process:\n{traceback.format_exc()}"
        try:
            portable = pickle.loads(pickle.dumps(error))
        except Exception:
            portable = RuntimeError(repr(error))
        portable.add_note(trace)
        yield pickle.dumps((_ERROR, portable))


def _write(message: bytes, pipe: IO[bytes]) -> None:
    pipe.write(len(message).to_bytes(8) + message)
    pipe.flush()


def _read(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(pipe.read(8))
    if not size or len(message := pipe.read(size)) < size:
        raise EOFError
    return message
