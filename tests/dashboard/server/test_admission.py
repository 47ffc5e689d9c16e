import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from werkzeug.exceptions import ServiceUnavailable

from socialfield.dashboard.server import admission
from socialfield.dashboard.server.admission import Turns


@pytest.fixture
def blocked(monkeypatch):
    """Turns with one lane, which is taken until the stack is closed, and room for three more."""
    for name, value in {"_LANES": 1, "_SLOW_SECONDS": 60, "_LONGEST_WAIT": 60}.items():
        monkeypatch.setattr(admission, name, value)
    turns = Turns(waiting=3)
    with ThreadPoolExecutor(3) as pool, ExitStack() as lane:
        lane.enter_context(turns.one())
        yield turns, lane, pool


def test_a_burst_is_served_in_order_and_one_too_many_is_turned_away(blocked):
    (turns, lane, pool), served = blocked, []

    def run(number):
        with turns.one():
            served.append(number)

    for number in range(3):
        pool.submit(run, number)
        while len(turns._queue) <= number:
            time.sleep(0.001)
    with pytest.raises(ServiceUnavailable):
        run(3)
    assert served == []
    lane.close()
    pool.shutdown()
    assert served == [0, 1, 2]


def test_a_long_wait_ends_in_a_refusal_and_frees_its_place(blocked, monkeypatch):
    turns, lane, _ = blocked
    monkeypatch.setattr(admission, "_LONGEST_WAIT", 0)
    monkeypatch.setattr(admission, "_SLOW_SECONDS", 0.001)
    monkeypatch.setattr(admission, "_LANES", 0)
    with pytest.raises(ServiceUnavailable), turns.one():
        pass
    lane.close()
    assert not turns._queue


def test_slow_runs_do_not_block_the_others_until_all_places_are_taken():
    turns = Turns(at_once=4)
    with ExitStack() as running:
        for _ in range(4):
            running.enter_context(turns.one())
        with pytest.raises(ServiceUnavailable), turns.one():
            pass


def test_a_run_that_fails_gives_its_place_back():
    turns = Turns(at_once=1)
    for _ in range(2):
        with pytest.raises(KeyError), turns.one():
            raise KeyError


def test_long_work_is_held_back_but_never_starved(blocked):
    assert list(blocked[0].between("ab")) == ["a", "b"]
