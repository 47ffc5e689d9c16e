import json
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from socialfield import SimulationError, load, simulate
from socialfield.dashboard.animations import line
from socialfield.dashboard.server.admission import RUNS_AT_ONCE
from tests.dashboard.wire import unpack

COMPROMISE = load("compromise").model_dump(mode="json")


def test_health_and_pages(client):
    assert client.get("/health").text == "OK"
    assert client.get("/").status_code == 200
    assert client.get("/nowhere").status_code == 404


def test_the_animation_holds_the_densities_of_the_run(client):
    reply = unpack(client.post("/api/run", json=COMPROMISE).data)
    result = simulate(load("compromise"))
    track = reply["tracks"][0]
    density = reply["traces"][track["trace"]]["meta"]["knee"] * np.sinh(track["frames"])
    np.testing.assert_allclose(density, result.P[:, 0] / result.dx, rtol=2e-4, atol=1e-30)
    assert (reply["duration"], reply["frames"]) == (600, 201)


def test_json_on_request_has_every_digit(client):
    reply = client.post("/api/run", json=COMPROMISE, headers={"Accept": "application/json"}).json
    result = simulate(load("compromise"))
    for name in ("t", "x", "P", "K", "Q", "V"):
        assert np.array_equal(reply[name], getattr(result, name))


@pytest.mark.parametrize("view", line.VIEWS)
@pytest.mark.parametrize(
    "values",
    [
        {"L1": 1, "x1": 0.05, "R": 20},
        {"imitation1": 0, "imitation2": 0},
        {"points": 2, "frames": 2},
        {"duration": 1e-100},
        {"groups": [{"preferred": 1, "indifference": 50}], "sympathy": [[1]]},
        {"changes": [{"at": 0, "set": {"R": 1}}, {"at": 600, "set": {"x1": 1}}]},
    ],
    ids=str,
)
def test_every_view_copes_with_the_extremes(client, view, values):
    scenario = load("compromise").with_values(**values).model_dump(mode="json")
    reply = unpack(client.post(f"/api/run?view={view}", json=scenario).data)
    curves = [track["frames"] for track in reply["tracks"] if track["smooth"]]
    curves += [trace["z"] for trace in reply["traces"] if trace.get("type") == "surface"]
    assert curves
    assert all(np.isfinite(curve).all() for curve in curves)


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (json.dumps(COMPROMISE | {"range": 99}), 400, "from 0.1 to 20, not 99"),
        (json.dumps(COMPROMISE | {"range": float("nan")}), 400, "range (R)"),
        (json.dumps(COMPROMISE | {"points": 2000, "frames": 1000}), 400, "at most 1,200,000"),
        ('{"range": ', 400, "not valid JSON"),
        ("[1]", 400, "table of keys"),
        ("", 400, "empty"),
        ("#" * 2_000_000, 413, "at most 500,000 bytes"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_bad_input_is_refused_before_any_work(client, monkeypatch, body, status, words):
    monkeypatch.setattr(line, "simulate_line", None)
    reply = client.post("/api/run", data=body)
    assert reply.status_code == status
    assert words in reply.json["message"]


def test_an_unknown_view_gets_a_suggestion(client):
    reply = client.post("/api/run?view=histroy", json=COMPROMISE)
    assert (reply.status_code, "'history'" in reply.json["message"]) == (400, True)


def test_a_failed_run_is_explained_and_not_tried_again(client, monkeypatch):
    calls = []

    def failing(scenario):
        calls.append(scenario)
        raise SimulationError("Raise L1.")

    monkeypatch.setattr(line, "simulate_line", failing)
    replies = [client.post("/api/run", json=COMPROMISE) for _ in range(2)]
    assert [(r.status_code, r.json["message"]) for r in replies] == [(422, "Raise L1.")] * 2
    assert len(calls) == 1


def test_the_cache_tells_the_last_digit_apart(client):
    nudged = COMPROMISE | {"range": np.nextafter(2, 3)}
    first, second = (unpack(client.post("/api/run", json=s).data) for s in (COMPROMISE, nudged))
    assert first["link"] != second["link"]


def test_a_full_server_says_when_to_come_back(client, monkeypatch):
    entered, release = threading.Semaphore(0), threading.Event()

    def slow(*_):
        entered.release()
        release.wait(30)
        return b"film"

    def ask(seed):
        return client.application.test_client().post("/api/run", json=COMPROMISE | {"seed": seed})

    monkeypatch.setattr("socialfield.dashboard.animations.line.line_animation", slow)
    with ThreadPoolExecutor(RUNS_AT_ONCE) as pool:
        admitted = [pool.submit(ask, seed) for seed in range(RUNS_AT_ONCE)]
        assert all(entered.acquire(timeout=30) for _ in admitted)
        refused = ask(99)
        release.set()
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
    assert "busy" in refused.json["message"]
    assert {reply.result().status_code for reply in admitted} == {ask(99).status_code} == {200}
