import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import psutil
import pytest

from socialfield.output import OutputError
from socialfield.parallel.pool import Pool, PoolBusyError
from socialfield.parallel.worker import WorkerLostError

FOR_EVER = partial(time.sleep, 600)


def evaluated(code):
    """A task that a worker can unpickle without importing this file."""
    return partial(eval, code, {})


def run(pool, task):
    with pool.worker() as worker:
        return worker.run(task)


def wait_until_gone(pid):
    with suppress(psutil.NoSuchProcess):
        process, deadline = psutil.Process(pid), time.monotonic() + 60
        while process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1:
            assert time.monotonic() < deadline
            time.sleep(0.01)


@pytest.fixture
def pool():
    with closing(Pool(1)) as pool:
        yield pool


def test_one_worker_gives_results_streams_and_errors_in_turn(pool):
    pid = run(pool, os.getpid)
    assert pid != os.getpid()
    assert run(pool, partial(print, "noise", flush=True)) is None
    assert list(pool.stream(evaluated("(n * n for n in range(4))"))) == [0, 1, 4, 9]
    with pytest.raises(ZeroDivisionError):
        list(pool.stream(evaluated("(1 / n for n in (1, 0))")))
    unpicklable = f"from {OutputError.__module__} import *; raise OutputError('a', 'b')"
    with pytest.raises(RuntimeError, match="Cannot write"):
        run(pool, partial(exec, unpicklable, {}))
    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(partial(run, pool), [os.getpid] * 8)) == {pid}


def test_a_worker_that_dies_idle_or_at_work_is_logged_and_replaced(pool, caplog):
    first = run(pool, os.getpid)
    psutil.Process(first).kill()
    wait_until_gone(first)
    second = run(pool, os.getpid)
    with pytest.raises(WorkerLostError):
        run(pool, partial(os._exit, 3))
    assert run(pool, os.getpid) not in (first, second)
    assert f"{first} died" in caplog.messages[0]
    assert f"{second} died (status 3)" in caplog.messages[1]


@pytest.mark.parametrize("reason", ["abandoned", "unread"])
def test_unwanted_work_is_killed_without_a_warning(pool, caplog, reason):
    pid = run(pool, os.getpid)
    if reason == "abandoned":
        with pytest.raises(WorkerLostError):
            list(pool.stream(FOR_EVER, abandoned=lambda: True))
    else:
        with closing(
            pool.stream(evaluated("(__import__('time').sleep(s) for s in (0, 600))"))
        ) as s:
            next(s)
    assert not psutil.pid_exists(pid)
    assert run(pool, os.getpid) != pid
    assert caplog.messages == []


def test_a_caller_need_not_wait(pool):
    with pool.worker(), pytest.raises(PoolBusyError), pool.worker(wait=False):
        pass
    with pool.worker(wait=False) as worker:
        assert worker.run(list) == []


def test_closing_ends_the_work_under_way(pool):
    with pool.worker() as worker:
        threading.Timer(0.01, pool.close).start()
        with pytest.raises(WorkerLostError):
            worker.run(FOR_EVER)
    assert not psutil.pid_exists(worker.pid)


def test_a_worker_is_prepared_has_low_priority_and_ends_when_idle(tmp_path):
    pool = Pool(1, partial(os.chdir, tmp_path), low_priority=True, idle_seconds=0)
    with closing(pool):
        with pool.worker() as worker:
            assert worker.run(Path.cwd).samefile(tmp_path)
            niceness = psutil.Process(worker.pid).nice()
            assert sys.platform == "win32" or niceness > psutil.Process().nice()
        wait_until_gone(worker.pid)


def test_a_worker_that_cannot_be_prepared_is_an_error(caplog):
    with closing(Pool(1, partial(os._exit, 5))) as pool, pytest.raises(WorkerLostError):
        run(pool, list)
    assert caplog.messages == ["A worker process could not start (status 5)."]


PARENT = """
import contextlib, functools, sys, time
from socialfield.parallel.pool import Pool
with contextlib.suppress(KeyboardInterrupt), contextlib.closing(Pool(2)) as pool:
    if sys.argv[1] == "started":
        pool.start()
    with pool.worker() as idle, pool.worker() as busy:
        work = functools.partial(eval, "(__import__('time').sleep(s) for s in (0, 600))", {})
        for _ in busy.stream(work):
            print(idle.pid, busy.pid, flush=True)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("how", ["started", "on demand"])
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_no_worker_outlives_its_parent_or_says_a_word(how, name):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([sys.executable, "-c", PARENT, how], process_group=0, **pipes) as parent:
        idle, busy = map(int, parent.stdout.readline().split())
        os.killpg(parent.pid, getattr(signal, name))  # as a terminal sends Ctrl-C
        assert parent.communicate(timeout=60)[0] == ""
    wait_until_gone(idle)
    wait_until_gone(busy)
