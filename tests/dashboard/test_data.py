import base64
import csv
import http.client
import io
import itertools
import json
import re
import tempfile
import threading
from contextlib import ExitStack, closing

import numpy as np
import pytest
from waitress import wasyncore

from socialfield.dashboard import serving
from socialfield.dashboard.cache import BudgetBackend
from socialfield.dashboard.data import limits, routes
from socialfield.dashboard.data.answer import answer
from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.data.stream import streamed
from socialfield.dashboard.data.workers import Workers
from socialfield.fitting.examples import EXAMPLES, example_counts, example_files
from socialfield.fitting.fit import fit
from socialfield.fitting.report import report

FIT = "/api/data/fit"
CANADA = [source.content for source in example_files("canada")]


def body(flows=None, population=None, **head):
    files = {"flows": flows, "population": population}
    head |= {role: {"name": f"{role}.csv", "size": len(it)} for role, it in files.items() if it}
    return json.dumps(head).encode() + b"\n" + (flows or b"") + (population or b"")


def merged(text):
    assert not re.search(r"\b(nan|inf|infinity)\b", text, re.IGNORECASE)
    whole = {"cards": {}}
    for line in map(json.loads, text.splitlines()):
        whole |= line | {"cards": whole["cards"] | line.get("cards", {})}
    return whole


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    """Where a test's patches hold. The workers have tests of their own."""
    monkeypatch.setattr(Workers, "answer", staticmethod(answer))


@pytest.fixture
def ask(client):
    def ask(*files, **head):
        with client.post(FIT, data=body(*files, **head)) as reply:
            assert reply.status_code == 200
            return merged(reply.text)

    return ask


def tables(names, moves):
    """Flows from an array [period, origin, destination], and a population."""
    flows, people = ["year,origin,destination,count"], ["year,region,population"]
    for t, period in enumerate(moves):
        pairs = itertools.permutations(range(len(names)), 2)
        flows += [f"{2001 + t},{names[i]},{names[j]},{period[i][j]}" for i, j in pairs]
        people += [f"{2001 + t},{name},100000" for name in names]
    return "\n".join(flows).encode(), "\n".join(people).encode()


def random_tables(regions, periods=1):
    moves = np.random.default_rng(0).poisson(50, (periods, regions, regions))
    return tables([f"Place {k}" for k in range(regions)], moves)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_sentence_on_each_card(ask, name):
    cards = ask(example=name, ordered=EXAMPLES[name].ordered)["cards"]
    expected = set(TITLES) - {"comparison"} if EXAMPLES[name].files else {"map", "distances"}
    assert set(cards) == expected
    assert all(card["words"] for card in cards.values())
    assert ("figure" in cards.get("field", {})) == EXAMPLES[name].ordered


def test_an_upload_shows_the_numbers_of_the_library(ask):
    found, cards = fit(example_counts("canada"), loss="poisson"), ask(*CANADA, loss="poisson")
    whiskers, dots = cards["cards"]["utilities"]["figure"]["traces"]
    order = dots["owners"][0]
    np.testing.assert_allclose(dots["x"], found.utilities[0, order], atol=1e-4)
    highs = (found.utilities + found.margins)[0, order]
    np.testing.assert_allclose(whiskers["x"][1::3], highs, atol=1e-4)
    for origin, destination, observed, *_ in cards["cards"]["residuals"]["table"]["rows"]:
        i, j = map(found.regions.index, (origin, destination))
        assert observed == f"{found.observed[0, i, j]:,.0f}"


@pytest.mark.parametrize("model", ["spontaneous", "reduced", "full"])
@pytest.mark.parametrize("periods", [1, 2])
@pytest.mark.parametrize(
    "moves",
    [
        [[0, 5], [5, 0]],
        [[0, 5], [0, 0]],
        [[0, 5, 7, 0], [2, 0, 0, 0], [4, 0, 0, 0], [0, 0, 0, 0]],
    ],
)
def test_counts_that_tell_little_still_fill_the_page(ask, moves, periods, model):
    files = tables(["North", "East", "South", "West"][: len(moves)], [moves] * periods)
    assert len(ask(*files, model=model, ordered=True)["cards"]) == len(TITLES) - 1
    assert ask(*files, model=model, ordered=True, want="csv")["file"]["text"]


def test_with_no_population_a_card_says_what_it_lacks(ask):
    cards = ask(CANADA[0], ordered=True)["cards"]
    for name in ("field", "forecast", "back-test"):
        assert list(cards[name]) == ["words"]
        assert "needs a population" in cards[name]["words"]


def test_the_comparison_reports_its_progress_and_the_verdict_of_the_library(ask):
    said = ask(*CANADA, want="comparison")
    assert said["progress"] == 1
    verdict = fit(example_counts("canada")).compare().verdict
    assert said["cards"]["comparison"]["finding"] == verdict


def test_the_json_is_the_report_and_simulated_downloads_say_so(ask, client):
    name = "germany-simulated"
    files = {want: ask(example=name, want=want)["file"] for want in ("json", "csv")}
    assert json.loads(files["json"]["text"]) == report(fit(example_counts(name)))
    texts = [client.get(f"/api/data/examples/{name}/{role}").text for role in EXAMPLES[name].files]
    assert all("simulated" in file["name"] for file in files.values())
    assert all("Simulated" in text for text in texts + [file["text"] for file in files.values()])


def test_names_stay_text_in_figures_and_spreadsheets(ask):
    names = ["=SUM(A1)", "<b>Bold</b>", "%{x}"]
    files = tables(names, [[[0, 5, 3], [4, 0, 2], [9, 1, 0]]] * 2)
    figures = json.dumps([card.get("figure") for card in ask(*files)["cards"].values()])
    assert "<b>" not in figures
    assert "%{x}<" not in figures
    assert '"%{x}"' not in figures
    rows = list(csv.DictReader(io.StringIO(ask(*files, want="csv")["file"]["text"])))
    assert {row["region"] for row in rows} == {"", *(f"'{name}" for name in names)}


@pytest.fixture
def what_if(ask, client):
    society = ask(*CANADA)["cards"]["forecast"]["society"]

    def what_if(region="Quebec", change=0.2, spoil=lambda content: content):
        head = body(**society["head"], region=region, change=change)
        content = spoil(base64.b64decode(society["content"]))
        return client.post("/api/data/what-if", data=head + content)

    return what_if


def test_a_what_if_gives_the_forecast_of_the_library(what_if):
    found = fit(example_counts("canada"))
    shares = found.forecast(20, {"Quebec": 0.2}).P[:, found.regions.index("Quebec")]
    traces = what_if().json["figure"]["traces"][1:]
    line = next(t for t in traces if found.regions[t["owners"][0][0]] == "Quebec")
    np.testing.assert_allclose(line["y"][:-1], shares / shares[0] - 1, atol=1e-5)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"change": 4}, "from -3 to 3"),
        ({"region": "Quebek"}, "Quebec"),
        ({"spoil": lambda content: content[:-8]}, "did not arrive whole"),
        ({"spoil": lambda content: content[:-8] + b"\xff" * 8}, "did not arrive whole"),
    ],
)
def test_a_bad_what_if_is_refused(what_if, fault, message):
    reply = what_if(**fault)
    assert reply.status_code == 400
    assert message in reply.json["message"]


@pytest.mark.parametrize("content", [b"", b"[]\n", b'{"ordered": "yes"}\n', b"\xff\xfe"])
def test_a_bad_first_line_is_refused(client, content):
    assert "first line" in client.post(FIT, data=content).json["message"]


@pytest.mark.parametrize(
    ("limit", "head"),
    [
        ("MOST_REGIONS", {}),
        ("MOST_CELLS", {}),
        ("MOST_WORK", {"model": "full"}),
        ("MOST_WORK", {"want": "comparison"}),
    ],
)
def test_past_a_limit_the_answer_points_to_the_command(ask, monkeypatch, limit, head):
    monkeypatch.setattr(limits, limit, 9)
    assert "socialfield fit" in ask(*CANADA, **head)["problem"]


def test_too_many_bytes_are_refused(client):
    reply = client.post(FIT, data=body(b"0" * (limits.MOST_BYTES + 10**6)))
    assert reply.status_code == 413
    assert "socialfield fit" in reply.json["message"]


def test_a_full_server_turns_a_fit_away_but_still_shows_a_known_example(ask, client):
    ask(example="canada")
    with ExitStack() as unread:
        for _ in range(routes.MAX_FITS_AT_ONCE):
            unread.enter_context(client.post(FIT, data=body(*CANADA)))
        assert client.post(FIT, data=body(*CANADA)).status_code == 503
        assert ask(example="canada")["overview"]
    assert ask(*CANADA)["overview"]


def test_the_work_ends_when_nobody_reads_on():
    ended = []

    def endless(say):
        try:
            while not threading.Event().wait(0.001):
                say({"progress": 0})
        finally:
            ended.append(True)

    with closing(streamed(endless)) as lines:
        next(lines)
    assert ended


def test_a_large_upload_and_its_answer_reach_neither_the_disk_nor_the_cache(monkeypatch):
    kept = []
    monkeypatch.setattr(BudgetBackend, "set", lambda *given, **_: kept.append(given))
    for maker in ("TemporaryFile", "NamedTemporaryFile", "SpooledTemporaryFile"):
        monkeypatch.setattr(tempfile, maker, lambda *_, **__: kept.append("file") or io.BytesIO())
    content = body(*random_tables(200))
    with serving.listen("127.0.0.1", 0) as listener:
        server = serving.dashboard_server(listener)
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        with closing(http.client.HTTPConnection(*listener.getsockname(), timeout=60)) as link:
            link.request("POST", FIT, content)
            reply = link.getresponse()
            text = reply.read().decode()
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        thread.join()
    assert min(len(content), len(text)) > 2**20  # where Waitress would begin to spool
    assert server.adj.outbuf_overflow > 10**9  # a reader this quick leaves no backlog to spool
    assert reply.headers["Cache-Control"] == "no-store"
    assert merged(text)["overview"]
    assert not kept
