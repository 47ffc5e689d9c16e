import pickle
import shutil
import signal

import pytest
import redis
from flask import Flask

from socialfield import SocialFieldError, load
from socialfield.dashboard.animations import line
from socialfield.dashboard.factory import create_app
from socialfield.dashboard.server import cache
from socialfield.dashboard.server.cache import CACHE_SETTING, SharedCache
from tests.redis_server import PROGRAM, free_port, redis_on

pytestmark = pytest.mark.skipif(not shutil.which(PROGRAM), reason=f"needs {PROGRAM}")
SCENARIO = load("compromise").model_dump(mode="json")


def answer(seed=0):
    """From a new server, whose own cache is empty."""
    reply = create_app().server.test_client().post("/api/run", json=SCENARIO | {"seed": seed})
    assert reply.status_code == 200
    return reply.data


@pytest.fixture(scope="module")
def right():
    """The answers of a server without Redis."""
    return [answer(0), answer(1)]


@pytest.fixture
def port(right, monkeypatch):
    port = free_port()
    monkeypatch.setenv(CACHE_SETTING, f"redis://127.0.0.1:{port}/0")
    return port


@pytest.fixture
def store(port):
    with redis_on(port), redis.Redis("127.0.0.1", port) as client:
        yield client


@pytest.fixture
def computed(right, monkeypatch):
    calls, film = [], line.line_animation
    monkeypatch.setattr(line, "line_animation", lambda *given: calls.append(given) or film(*given))
    return calls


def test_a_second_server_takes_the_answer_of_the_first(store, right, computed):
    assert [answer(), answer()] == [right[0]] * 2
    assert len(computed) == 1
    assert store.ttl(store.randomkey()) > 0


def test_servers_that_run_other_code_share_nothing(store, computed, monkeypatch):
    answer()
    monkeypatch.setattr(cache, "_release", lambda: "another")
    answer()
    assert len(computed) == 2


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("An entry was unpickled.",)


@pytest.mark.parametrize(
    "damage",
    [
        lambda store, key, _: store.setrange(key, 5000, b"damage"),
        lambda store, key, _: store.set(key, store.get(key)[:-1]),
        lambda store, key, _: store.set(key, b""),
        lambda store, key, _: store.set(key, b"!" + pickle.dumps(Bomb())),
        lambda store, key, _: store.delete(key) and store.lpush(key, "a list"),
        lambda store, key, other: store.set(key, store.get(other)),
    ],
    ids=["altered", "cut", "empty", "pickle", "wrong type", "another's"],
)
def test_a_damaged_entry_is_computed_anew_and_mended(store, right, computed, damage):
    answer(0)
    (key,) = store.keys()
    answer(1)
    (other,) = set(store.keys()) - {key}
    damage(store, key, other)
    assert [answer(), answer()] == [right[0]] * 2
    assert len(computed) == 3


@pytest.mark.parametrize("ending", ["SIGKILL", "SIGSTOP"])
def test_answers_stay_right_when_redis_dies_or_hangs(port, right, ending):
    with redis_on(port) as process:
        client = create_app().server.test_client()
        assert client.post("/api/run", json=SCENARIO).data == right[0]
        process.send_signal(getattr(signal, ending))
        assert client.post("/api/run", json=SCENARIO | {"seed": 1}).data == right[1]
        assert answer() == right[0]


def test_sharing_resumes_when_redis_is_back(port, monkeypatch, caplog):
    monkeypatch.setattr(cache, "_RETRY_SECONDS", 0)
    shared = SharedCache(Flask("test"), f"redis://127.0.0.1:{port}")
    shared.set("key", b"lost")
    assert shared.get("key") is None
    assert len(caplog.records) == 1
    with redis_on(port):
        shared.set("key", b"kept")
        assert shared.get("key") == b"kept"


def test_a_bad_address_is_named_without_its_password():
    with pytest.raises(SocialFieldError, match=CACHE_SETTING) as refusal:
        SharedCache(Flask("test"), "reddis://me:secret@127.0.0.1")
    assert "secret" not in str(refusal.value)
