import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack

import pytest
from werkzeug.exceptions import ServiceUnavailable

from socialfield.dashboard.server import admission
from socialfield.dashboard.server.admission import AdmissionQueue


@pytest.fixture
def blocked(monkeypatch):
    """A queue with one lane, which is taken until the stack is closed, and room for three more."""
    for name, value in {"_LANES": 1, "_SLOW_SECONDS": 60, "_LONGEST_WAIT": 60}.items():
        monkeypatch.setattr(admission, name, value)
    queue = AdmissionQueue(waiting=3)
    with ThreadPoolExecutor(3) as pool, ExitStack() as lane:
        lane.enter_context(queue.one())
        yield queue, lane, pool


def test_a_burst_is_served_in_order_and_one_too_many_is_turned_away(blocked):
    (queue, lane, pool), served = blocked, []

    def run(number):
        with queue.one():
            served.append(number)

    for number in range(3):
        pool.submit(run, number)
        while len(queue._queue) <= number:
            time.sleep(0.001)
    with pytest.raises(ServiceUnavailable):
        run(3)
    assert served == []
    lane.close()
    pool.shutdown()
    assert served == [0, 1, 2]


def test_a_long_wait_ends_in_a_refusal_and_frees_its_place(blocked, monkeypatch):
    queue, lane, _ = blocked
    monkeypatch.setattr(admission, "_LONGEST_WAIT", 0)
    monkeypatch.setattr(admission, "_SLOW_SECONDS", 0.001)
    monkeypatch.setattr(admission, "_LANES", 0)
    with pytest.raises(ServiceUnavailable), queue.one():
        pass
    lane.close()
    assert not queue._queue


def test_slow_runs_do_not_block_the_others_until_all_places_are_taken():
    queue = AdmissionQueue(at_once=4)
    with ExitStack() as running:
        for _ in range(4):
            running.enter_context(queue.one())
        with pytest.raises(ServiceUnavailable), queue.one():
            pass


def test_a_run_that_fails_gives_its_place_back():
    queue = AdmissionQueue(at_once=1)
    for _ in range(2):
        with pytest.raises(KeyError), queue.one():
            raise KeyError


def test_long_work_is_held_back_but_never_starved(blocked):
    assert list(blocked[0].between("ab")) == ["a", "b"]


@pytest.mark.parametrize("outcome", [lambda: "result", lambda: {}["fault"]])
def test_identical_requests_share_one_place_and_one_outcome(outcome, monkeypatch):
    monkeypatch.setattr(admission, "DUPLICATES_WAITING", 19)
    queue, calls, finish = AdmissionQueue(at_once=2), [], threading.Event()

    def costly():
        calls.append(finish.wait(60))
        return outcome()

    with ThreadPoolExecutor(21) as pool:
        asked = [pool.submit(queue.shared, "link", costly) for _ in range(21)]
        refused = next(as_completed(asked))  # so all the others are waiting
        assert isinstance(refused.exception(), ServiceUnavailable)
        assert queue.shared("another", list) == []
        finish.set()
    asked.remove(refused)
    outcomes = {str(each.exception() or each.result()) for each in asked}
    assert outcomes in ({"result"}, {"'fault'"})
    assert calls == [True]
