import os
import subprocess
import sys
import threading

import pytest

from socialfield import load, sweep
from socialfield.models.cell import Cell
from socialfield.models.line.sweep import examine
from socialfield.phases import cores
from socialfield.phases.cores import usable_cores
from socialfield.phases.worker_process import WorkerProcess

pytestmark = pytest.mark.usefixtures("_two_cores")

SCENARIO = load("mutual-sympathy").with_values(points=32)
VARY = {"L1": range(3, 13), "L2": [4, 8]}
EXAMINE = "socialfield.phases.job.examine"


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
    monkeypatch.setattr(EXAMINE, lambda *_, **__: Cell("compromise", both.wait()))
    assert sorted(sweep(SCENARIO, {"L1": [3, 4]})["overlap"]) == [0, 1]


def test_a_fault_in_a_task_is_raised_and_leaves_no_thread(monkeypatch):
    sweep(SCENARIO, VARY, progress=False)
    before = set(threading.enumerate())
    monkeypatch.setattr(cores, "usable_cores", lambda: 8)
    monkeypatch.setattr(cores, "HEAD_START", 1000)
    monkeypatch.setattr(EXAMINE, lambda *_, **__: {}["fault"])
    with pytest.raises(KeyError, match="fault"):
        sweep(SCENARIO, VARY, progress=False)
    assert set(threading.enumerate()) <= before


def test_processes_join_and_the_table_is_the_same_though_one_is_killed(monkeypatch, tmp_path):
    sweep(SCENARIO, VARY, out=tmp_path / "threads.csv")
    run, processes, delivered = WorkerProcess.run, [], []
    both_ready, killed, survived = threading.Barrier(2), threading.Event(), threading.Event()

    def run_or_die(process, task):
        if process not in processes:
            processes.append(process)
            return run(process, task), both_ready.wait(60)
        if process is processes[0]:
            process.close()
            killed.set()
        delivered.extend(cells := run(process, task))
        killed.wait(60)
        survived.set()
        return cells

    def held_back(*arguments, **options):
        survived.wait(60)
        return examine(*arguments, **options)

    monkeypatch.setattr(cores, "usable_cores", lambda: 4)
    monkeypatch.setattr(cores, "HEAD_START", 0)
    monkeypatch.setattr(WorkerProcess, "run", run_or_die)
    monkeypatch.setattr(EXAMINE, held_back)
    sweep(SCENARIO, VARY, out=tmp_path / "processes.csv")
    assert killed.is_set()
    assert delivered
    assert (tmp_path / "processes.csv").read_bytes() == (tmp_path / "threads.csv").read_bytes()
    assert None not in [process._process.returncode for process in processes]


def test_processes_that_cannot_start_leave_the_work_to_the_threads(monkeypatch, tmp_path):
    warned, warnings = threading.Event(), []
    monkeypatch.setattr(cores, "usable_cores", lambda: 3)
    monkeypatch.setattr(cores, "HEAD_START", 0)
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    monkeypatch.setattr(
        cores._log, "warning", lambda text, _: warnings.append(text) or warned.set()
    )
    monkeypatch.setattr(EXAMINE, lambda *_, **__: Cell("compromise", warned.wait(60)))
    assert sweep(SCENARIO, VARY)["overlap"].all()
    assert "The other cores carry on" in warnings[0]


FORKING = """
import os, time
from socialfield import load, sweep
from socialfield.phases import cell, cores, job
cores.usable_cores = lambda: 3
def slowly(*arguments, **options):
    time.sleep(0.1)
    return cell.examine(*arguments, **options)._replace(note=str(os.getpid()))
job.examine = slowly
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
