import os
import subprocess
import sys
import threading

import psutil
import pytest

from socialfield import load, sweep
from socialfield.models.sweeping import Cell
from socialfield.parallel import cores, pool
from socialfield.parallel.cores import usable_cores
from socialfield.parallel.worker import Worker
from socialfield.phases.cells import Evaluator

pytestmark = pytest.mark.usefixtures("_two_cores")

SCENARIO = load("mutual-sympathy").with_values(points=32)
VARY = {"L1": range(3, 13), "L2": [4, 8]}
EVALUATE, evaluate = "socialfield.phases.cells.Evaluator.at", Evaluator.at


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_only_the_permitted_cores_count():
    permitted = os.sched_getaffinity(0)
    try:
        os.sched_setaffinity(0, [min(permitted)])
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, permitted)


def test_the_threads_work_at_once(monkeypatch):
    both = threading.Barrier(2, timeout=30)
    monkeypatch.setattr(EVALUATE, lambda *_, **__: Cell("compromise", {"overlap": both.wait()}))
    assert sorted(sweep(SCENARIO, {"L1": [3, 4]})["overlap"]) == [0, 1]


def test_a_fault_in_a_task_is_raised_and_leaves_no_thread(monkeypatch):
    sweep(SCENARIO, VARY, progress=False)
    before = set(threading.enumerate())
    monkeypatch.setattr(cores, "usable_cores", lambda: 8)
    monkeypatch.setattr(cores, "HEAD_START", 1000)
    monkeypatch.setattr(EVALUATE, lambda *_, **__: {}["fault"])
    with pytest.raises(KeyError, match="fault"):
        sweep(SCENARIO, VARY, progress=False)
    assert set(threading.enumerate()) <= before


def test_a_killed_worker_is_replaced_and_the_table_is_the_same(monkeypatch, tmp_path, caplog):
    sweep(SCENARIO, VARY, out=tmp_path / "threads.csv")
    run, pids, replaced = Worker.run, [], threading.Event()

    def run_or_die(worker, task):
        if not worker.prepared:
            return run(worker, task)
        pids.append(worker.pid)
        if len(pids) == 1:
            psutil.Process(worker.pid).kill()
        cells = run(worker, task)
        replaced.set()
        return cells

    def held_back(*arguments, **options):
        replaced.wait(120)
        return evaluate(*arguments, **options)

    monkeypatch.setattr(cores, "usable_cores", lambda: 3)
    monkeypatch.setattr(cores, "HEAD_START", 0)
    monkeypatch.setattr(Worker, "run", run_or_die)
    monkeypatch.setattr(EVALUATE, held_back)
    sweep(SCENARIO, VARY, out=tmp_path / "processes.csv")
    assert replaced.is_set()
    assert f"Worker process {pids[0]} died" in caplog.text
    assert (tmp_path / "processes.csv").read_bytes() == (tmp_path / "threads.csv").read_bytes()
    assert not any(map(psutil.pid_exists, pids))


def test_processes_that_cannot_start_leave_the_work_to_the_threads(monkeypatch, tmp_path):
    warned, warnings = threading.Event(), []
    monkeypatch.setattr(cores, "usable_cores", lambda: 3)
    monkeypatch.setattr(cores, "HEAD_START", 0)
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    monkeypatch.setattr(pool._log, "warning", lambda _, e: warnings.append(e) or warned.set())
    monkeypatch.setattr(EVALUATE, lambda *_, **__: Cell("compromise", {"overlap": warned.wait(60)}))
    assert sweep(SCENARIO, VARY)["overlap"].all()
    assert "could not start" in str(warnings[0])


FORKING = """
import os, time
from socialfield import load, sweep
from socialfield.parallel import cores
from socialfield.phases.cells import Evaluator
cores.usable_cores = lambda: 3
evaluate = Evaluator.at
def slowly(*arguments, **options):
    time.sleep(0.1)
    return evaluate(*arguments, **options)._replace(note=str(os.getpid()))
Evaluator.at = slowly
for _ in range(2):
    table = sweep(load("compromise"), {"L1": range(3, 15)})
    print(len(set(table["note"])), table["overlap"].tolist())
try:
    os.wait()
except ChildProcessError:
    print("none left")
"""


def test_a_lone_thread_forks_on_linux_and_gets_the_same_table():
    printed = subprocess.run([sys.executable, "-c", FORKING], capture_output=True, text=True).stdout
    overlaps = sweep(load("compromise"), {"L1": range(3, 15)})["overlap"].tolist()
    first, second, last = printed.splitlines()
    assert [line.partition(" ")[2] for line in (first, second)] == [str(overlaps)] * 2
    assert last == "none left"
    if sys.platform == "linux":
        assert first[0] == second[0] == "3"
