import json
import sys

import psutil
import pytest

from socialfield.dashboard.data import workers as module
from socialfield.dashboard.data.answer import answer
from socialfield.dashboard.data.workers import Workers

QUESTION = b'{"example": "canada", "want": "json"}\n'


def outcome(lines):
    return [line for line in map(json.loads, lines) if "file" in line or "problem" in line]


def process_of(workers):
    return psutil.Process(workers._spare._process.pid)


@pytest.fixture
def workers():
    workers = Workers()
    yield workers
    workers.close()


def test_one_gentle_process_answers_in_turn_and_is_replaced_when_it_must_be(workers):
    assert outcome(workers.answer(QUESTION)) == outcome(answer(QUESTION))
    first = process_of(workers)
    assert "first line" in outcome(workers.answer(b"\n\n"))[0]["problem"]
    assert process_of(workers) == first
    assert sys.platform == "win32" or first.nice() > psutil.Process().nice()

    unread = workers.answer(QUESTION)
    next(unread)
    unread.close()
    assert not first.is_running()

    process_of(workers).kill()
    assert "ended abruptly" in outcome(workers.answer(QUESTION))[0]["problem"]


def test_an_idle_process_ends(workers, monkeypatch):
    monkeypatch.setattr(module, "_IDLE_SECONDS", 0)
    workers._replace_spare(spare := module._Worker())
    assert spare._process.wait(30) != 0
