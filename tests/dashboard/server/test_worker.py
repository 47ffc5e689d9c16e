import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import socialfield
from socialfield.dashboard.factory import create_app
from tests.served import served

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks")

SERVE = (sys.executable, "-m", "socialfield", "serve")
COMPROMISE = socialfield.load("compromise")
QUERIES = ("", "overlay=1", "view=forces")


def worker_of(server):
    (worker,) = psutil.Process(server.process.pid).children()
    return worker


def test_replies_are_the_same_with_the_worker_beside_it_and_after_its_death():
    alone = create_app().server.test_client()
    blowing_up = COMPROMISE.with_values(memory=100)

    def check(first, at_once):
        runs = [COMPROMISE.with_values(L2=first + step / 10) for step in range(3)]
        runs.append(blowing_up.with_values(duration=1000 * first))
        asked = [(f"/api/run?{query}", run.model_dump_json()) for query in QUERIES for run in runs]
        with ThreadPoolExecutor(at_once) as visitors:
            replies = list(visitors.map(lambda each: server.request(*each)[::2], asked))
        expected = [alone.post(path, data=body) for path, body in asked]
        assert replies == [(reply.status_code, reply.data) for reply in expected]
        assert {status for status, _ in replies} == {200, 422}

    with served(*SERVE) as server:
        worker = worker_of(server)
        check(4, at_once=1)  # each finds the worker free; in a crowd, its share is chance
        assert worker.io_counters().write_chars > 100_000
        check(5, at_once=4)
        worker.kill()
        check(6, at_once=4)
        assert worker_of(server) != worker
        assert f"Worker process {worker.pid} died" in server.process.stdout.readline()


def test_it_holds_no_port_and_does_not_outlive_a_killed_server():
    with served(*SERVE) as server:
        worker = worker_of(server)
        assert worker.net_connections() == []
        server.process.kill()
        # It shares the server's output, which ends only when both are gone.
        assert server.process.communicate(timeout=60)[0] == ""
