import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import Flask

from socialfield import SimulationError
from socialfield.dashboard.server.cache import BudgetBackend, ReplyCache


def test_the_bytes_kept_never_pass_the_budget():
    backend, chance = BudgetBackend(50_000), random.Random(0)
    for _ in range(500):
        backend.set(str(chance.randrange(40)), bytes(chance.randrange(60_000)))
        assert sum(len(backend.get(str(key)) or b"") for key in range(40)) <= 50_000


def test_the_least_recently_used_goes_first():
    backend = BudgetBackend(25_000)
    backend.set("old but used", bytes(10_000))
    backend.set("unused", bytes(10_000))
    backend.get("old but used")
    backend.set("new", bytes(10_000))
    assert [key for key in ("old but used", "unused", "new") if not backend.get(key)] == ["unused"]


def test_thirty_at_once_compute_once():
    cache, together, calls = ReplyCache(Flask("test")), threading.Barrier(30), []

    def compute():
        calls.append(1)
        time.sleep(0.05)
        return b"answer"

    def ask(_):
        together.wait()
        return cache.fetch("question", compute)

    with ThreadPoolExecutor(30) as pool:
        assert set(pool.map(ask, range(30))) == {b"answer"}
    assert len(calls) == 1


def test_a_fault_reaches_the_asker_and_is_not_kept():
    cache = ReplyCache(Flask("test"))
    with pytest.raises(ZeroDivisionError):
        cache.fetch("question", lambda: 1 / 0)
    assert cache.fetch("question", lambda: b"answer") == b"answer"


def test_a_failed_run_is_computed_once():
    def fail():
        raise SimulationError("Too stiff.")

    cache = ReplyCache(Flask("test"))
    for compute in (fail, pytest.fail):
        with pytest.raises(SimulationError, match="Too stiff"):
            cache.fetch("question", compute)


def test_an_answer_larger_than_the_budget_is_still_given():
    assert ReplyCache(Flask("test"), budget=10).fetch("question", lambda: bytes(99)) == bytes(99)
