"""Sweeps on a real scheduler and two worker processes, all on loopback."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from socialfield import SocialFieldError, load, sweep
from socialfield.phases.checkpoint import Checkpoint

SCENARIO = load("mutual-sympathy")
VARY = {"L1": np.linspace(3, 12, 20), "L2": np.linspace(3, 12, 20)}


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def local_table(tmp_path_factory):
    out = tmp_path_factory.mktemp("local") / "m.csv"
    sweep(SCENARIO, VARY, out=out)
    return out.read_bytes()


@pytest.fixture
def cluster(tmp_path, local_table):  # the local sweep compiles the engine for the workers too
    from distributed import Client

    processes = []
    environment = os.environ | {
        "PYTHONPATH": str(Path(__file__).parents[2]),
        "DASK_TEMPORARY_DIRECTORY": str(tmp_path),
    }

    def start(*arguments):
        private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *private]
        processes.append(subprocess.Popen(command, env=environment, cwd=tmp_path))
        return processes[-1]

    try:
        card = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield Cluster(address, scheduler, workers)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def kill_midway(process, monkeypatch):
    """Returns a list that grows by the numbers of the cells as they come in."""
    record, arrived = Checkpoint.record, []

    def record_and_kill(journal, cells):
        record(journal, cells)
        arrived.extend(cells)
        if len(arrived) >= 100:
            process.kill()

    monkeypatch.setattr(Checkpoint, "record", record_and_kill)
    return arrived


def test_the_table_is_the_local_one_though_a_worker_is_killed(
    cluster, local_table, tmp_path, monkeypatch
):
    monkeypatch.setattr(
        "socialfield.phases.cells.Evaluator.at", lambda *_, **__: pytest.fail("Local.")
    )
    arrived = kill_midway(cluster.workers[0], monkeypatch)
    sweep(SCENARIO, VARY, scheduler=cluster.address, out=tmp_path / "m.csv")
    assert cluster.workers[0].wait(30) != 0
    assert sorted(arrived) == list(range(400))
    assert (tmp_path / "m.csv").read_bytes() == local_table


def test_other_versions_and_a_lost_scheduler_stop_a_sweep_that_local_cores_finish(
    cluster, local_table, tmp_path, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr("socialfield.phases.sweep.code_version", lambda: "newer")
        with pytest.raises(SocialFieldError, match="A worker has another version"):
            sweep(SCENARIO, VARY, scheduler=cluster.address)

    out = tmp_path / "m.csv"
    monkeypatch.setattr("socialfield.parallel.cluster._ANSWER_SECONDS", 3)
    arrived = kill_midway(cluster.scheduler, monkeypatch)
    with pytest.raises(SocialFieldError, match="Lost the connection"):
        sweep(SCENARIO, VARY, scheduler=cluster.address, out=out)
    assert not out.exists()
    sweep(SCENARIO, VARY, out=out)
    assert sorted(arrived) == list(range(400))
    assert out.read_bytes() == local_table
