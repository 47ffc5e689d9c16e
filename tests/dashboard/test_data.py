import base64
import csv
import http.client
import io
import itertools
import json
import os
import re
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress

import numpy as np
import psutil
import pytest
from waitress import wasyncore

from benchmarks.load_neighbours import data_call, data_url
from socialfield import Counts
from socialfield.dashboard.data import answer, question
from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.data.jobs import MAX_BODY_BYTES, MAX_FITS_AT_ONCE
from socialfield.dashboard.data.question import Question
from socialfield.dashboard.data.results import example_cards
from socialfield.dashboard.data.what_if import card as what_if_card
from socialfield.dashboard.server import serving
from socialfield.dashboard.server.cache import BudgetBackend
from socialfield.fitting.examples import EXAMPLES, example_counts, example_files
from socialfield.fitting.flows.fit import fit
from socialfield.fitting.flows.report import report

CALL = "/_dash-update-component"
CANADA = [source.content for source in example_files("canada")]


def files_of(flows=None, population=None):
    files = {"flows": flows, "population": population}
    return {role: data_url(f"{role}.csv", it) for role, it in files.items() if it is not None}


def ask(*files, **settings):
    """The parts of an answer, made in this process, where a test's patches hold."""
    parts = dict(answer.parts(Question.of(settings | files_of(*files))))
    assert not re.search(r"\b(nan|inf|infinity)\b", json.dumps(parts), re.IGNORECASE)
    return parts


def cards_of(parts):
    return {name: card for name, card in parts.items() if name in TITLES}


def traces_of(card):
    return json.loads(card["figure"])["traces"]


def reply_of(response):
    return next(it["data"] for it in response["response"].values() if "data" in it)


@pytest.fixture
def jobs(client):
    with closing((jobs := client.application.extensions["data_jobs"]).pool):
        yield jobs


@pytest.fixture
def call(client, jobs):
    """Each part of a callback's reply, or None if the server is busy."""

    def call(held=None, view="page", lane="results", environ=None, **asked):
        body = data_call({"ticket": "mine"} | (held or {}) | asked, view, lane)
        response = client.post(CALL, json=body, environ_overrides=environ)
        assert response.status_code == 200
        assert response.cache_control.no_store
        reply = reply_of(response.json)
        return None if reply.get("busy") else dict(reply["parts"])

    return call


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
def test_every_example_has_a_sentence_on_each_card(name):
    cards = cards_of(ask(example=name, ordered=EXAMPLES[name].ordered))
    expected = set(TITLES) - {"comparison"} if EXAMPLES[name].files else {"map", "distances"}
    assert set(cards) == expected
    assert all(card["words"] for card in cards.values())
    assert ("figure" in cards.get("field", {})) == EXAMPLES[name].ordered


def test_an_upload_shows_the_numbers_of_the_library():
    found, cards = fit(example_counts("canada"), loss="poisson"), ask(*CANADA, loss="poisson")
    whiskers, dots = traces_of(cards["utilities"])
    order = dots["owners"][0]
    np.testing.assert_allclose(dots["x"], found.utilities[0, order], atol=1e-4)
    highs = (found.utilities + found.margins)[0, order]
    np.testing.assert_allclose(whiskers["x"][1::3], highs, atol=1e-4)
    for origin, destination, observed, *_ in cards["residuals"]["table"]["body"]:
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
def test_counts_that_tell_little_still_fill_the_page(moves, periods, model):
    files = tables(["North", "East", "South", "West"][: len(moves)], [moves] * periods)
    assert len(cards_of(ask(*files, model=model, ordered=True))) == len(TITLES) - 1
    assert ask(*files, model=model, ordered=True, want="csv")["file"]["content"]


def test_the_rates_of_pairs_are_moves_per_head_on_the_card_and_in_the_files():
    moves = [[[0, 50, 7], [20, 0, 3], [4, 9, 0]], [[0, 80, 5], [30, 0, ""], [6, 2, 0]]]
    files = tables(["North", "=East", "South"], moves)
    card = ask(*files)["pairs"]
    shown = json.loads(card["figure"])["pairs"]
    assert shown["ends"][:2] == [[0, 1], [1, 0]]
    assert shown["observed"][0] == [50e-5, 80e-5]
    assert shown["observed"][shown["ends"].index([1, 2])] == [3e-5, None]
    assert "leaves a gap" in card["words"]
    chosen = [["North", "=East"], ["Gone", "South"]]
    saved = json.loads(ask(*files, want="json", pairs=chosen)["file"]["content"])
    (pair,) = saved["pairs"]
    assert pair["fitted"] == pytest.approx([period[0][1] / 1e5 for period in saved["fitted"]])
    assert pair["fitted"] == pytest.approx(shown["fitted"][0], rel=1e-5)
    table = ask(*files, want="csv", pairs=chosen)["file"]["content"]
    assert """,observed_rate,2002,"North","'=East",0.0008,""" in table
    assert "counts stand in" in ask(files[0])["pairs"]["words"]
    assert ",observed_moves,2002," in ask(files[0], want="csv", pairs=chosen)["file"]["content"]
    assert "two periods" in ask(*CANADA)["pairs"]["words"]
    assert "Of 3,540 pairs, the 3,000 with most" in ask(*random_tables(60, 2))["pairs"]["words"]


def test_with_no_population_a_card_says_what_it_lacks():
    cards = ask(CANADA[0], ordered=True)
    for name in ("field", "forecast", "back-test"):
        assert list(cards[name]) == ["words"]
        assert "needs a population" in cards[name]["words"]


def test_the_comparison_reports_its_progress_and_the_verdict_of_the_library():
    said = ask(*CANADA, want="comparison")
    assert said["progress"] == 1
    verdict = fit(example_counts("canada")).compare().verdict
    assert said["comparison"]["finding"] == verdict


def template(client, example, role):
    link = {"data-template": role}
    body = {
        "output": "data-download.data",
        "outputs": {"id": "data-download", "property": "data"},
        "inputs": [[{"id": link, "property": "n_clicks", "value": 1}]],
        "state": [{"id": {"data": "example"}, "property": "value", "value": example}],
        "changedPropIds": [json.dumps(link, separators=(",", ":")) + ".n_clicks"],
    }
    return reply_of(client.post(CALL, json=body).json)


def test_downloads_name_their_data_and_model():
    own = {"flows": data_url('Malmö "2020".csv', CANADA[0])}
    saved = ask(want="csv", model="reduced", loss="poisson", **own)["file"]
    assert saved["filename"] == "Malmö-2020-reduced-poisson-fit.csv"
    assert ask(example="canada", model="full")["stem"] == "canada-full-squares"
    assert ask(example="table-2", want="json")["file"]["filename"] == "table-2-fit.json"


def test_the_json_is_the_report_and_simulated_downloads_say_so(client):
    name = "germany-simulated"
    files = {want: ask(example=name, want=want)["file"] for want in ("json", "csv")}
    assert json.loads(files["json"]["content"]).items() >= report(fit(example_counts(name))).items()
    texts = [template(client, name, role)["content"] for role in EXAMPLES[name].files]
    assert all("simulated" in file["filename"] for file in files.values())
    assert all("Simulated" in text for text in texts + [file["content"] for file in files.values()])


def test_the_files_say_inside_what_was_fitted():
    asked = {"model": "reduced", "loss": "poisson"}
    saved = json.loads(ask(*CANADA, want="json", **asked)["file"]["content"])
    assert saved["data"] == {"flows": "flows.csv", "population": "population.csv"}
    rows = csv.DictReader(io.StringIO(ask(*CANADA, want="csv", **asked)["file"]["content"]))
    assert {(row["data"], row["model"], row["loss"]) for row in rows} == {
        ("flows.csv", "reduced", "poisson")
    }
    caption = ask(*CANADA, **asked)["caption"]
    assert caption == "flows.csv: the reduced model, under the Poisson loss."


def test_the_json_holds_all_that_the_page_shows():
    files, asked = random_tables(4, 3), {"ordered": True}
    shown = ask(*files, **asked) | ask(*files, want="comparison")
    saved = json.loads(ask(*files, want="json", **asked)["file"]["content"])
    assert set(saved["page"]) == {"overview", *TITLES}
    for name, card in cards_of(shown).items():
        assert saved["page"][name] == {k: card[k] for k in card.keys() - {"figure", "society"}}
    assert saved["page"]["overview"]["summary"] == shown["overview"]["summary"]
    assert saved["comparison"]["verdict"] == shown["comparison"]["finding"]
    assert saved["back_test"]["verdict"] == shown["back-test"]["finding"]
    assert np.shape(saved["forecast"]["P"]) == (21, 4)
    assert np.shape(saved["field"]["V"]) == (3, 4)
    assert np.shape(saved["observed"]) == np.shape(saved["fitted"]) == (3, 4, 4)
    changed = json.loads(ask(*files, want="json", what_if={"Place 1": "0,3"})["file"]["content"])
    assert changed["what_if"]["changes"] == {"Place 1": 0.3}
    assert changed["what_if"]["P"][-1][1] > saved["forecast"]["P"][-1][1]
    assert changed["page"]["forecast"]["words"].startswith("With +0.3 on its utility, Place 1")


def test_a_utility_without_a_bound_is_marked_wherever_it_appears():
    files = tables(["Stay", "Go", "Wait"], [[[0, 0, 0], [9, 0, 4], [8, 3, 0]]])
    shown = ask(*files)
    assert shown["overview"]["summary"][1].startswith("Stay leads: 17 move to it")
    assert shown["overview"]["first"] == "Stay"
    assert traces_of(shown["utilities"])[1]["marker"]["symbol"][-1] == "triangle-right-open"
    assert "do not pin down the utility of Stay" in shown["forecast"]["words"]
    rows = csv.DictReader(io.StringIO(ask(*files, want="csv")["file"]["content"]))
    assert [row["caveat"] for row in rows][:3] == ["no upper bound", "", ""]


def test_a_what_if_names_no_winner_of_a_tie_and_draws_no_line_from_nobody():
    moves = [[0, 9, 9, 5], [9, 0, 9, 5], [9, 9, 0, 5], [0, 0, 0, 0]]
    society = fit(Counts("ABCD", "t", moves, [100, 100, 100, 0])).society
    card = what_if_card(society, "A", 0.5)
    assert "Nobody starts at D" in card["words"]
    lines = {trace["owners"][0][0]: trace["y"] for trace in traces_of(card)[1:]}
    assert set(lines[3]) == {None}
    even = fit(Counts("ABC", "t", np.full((3, 3), 9), [100] * 3)).society
    assert "B and C feel it most" in what_if_card(even, "A", 0.5)["words"]
    assert "33.3 % of the people, as it would without" in what_if_card(even, "A", 1e-6)["words"]


def test_names_stay_text_in_figures_and_spreadsheets():
    names = ["=SUM(A1)", "<b>Bold</b>", "%{x}"]
    files = tables(names, [[[0, 5, 3], [4, 0, 2], [9, 1, 0]]] * 2)
    drawn = [json.loads(card.get("figure", "{}")) for card in cards_of(ask(*files)).values()]
    figures = json.dumps([figure | {"regions": None} for figure in drawn])  # those are only keys
    assert "<b>" not in figures
    assert "%{x}<" not in figures
    assert '"%{x}"' not in figures
    rows = list(csv.DictReader(io.StringIO(ask(*files, want="csv")["file"]["content"])))
    assert {row["region"] for row in rows} == {"", *(f"'{name}" for name in names)}


def test_a_lesson_gets_only_its_cards_and_keeps_the_badge_of_simulated_data(call):
    parts = call(view="step-2", example="canada", cards=["map"])
    touched = [id for part in parts.values() for id, _ in part["updates"]]
    assert {id["view"] for id in touched} == {"step-2"}
    assert {id["card"] for id in touched} == {"map"}
    assert [name for name, part in parts.items() if part.get("figure")] == ["map"]
    assert parts["overview"]["regions"]["first"] == "Ontario"
    for name, example in EXAMPLES.items():
        assert ("simulated" in example_cards("any", name, ["map"]).className) == example.simulated


@pytest.fixture
def what_if(call):
    society = ask(*CANADA)["forecast"]["society"]

    def what_if(region="Quebec", change="0,2", spoil=lambda content: content):
        arrays = base64.b64encode(spoil(base64.b64decode(society["arrays"]))).decode()
        held = {"society": society | {"arrays": arrays}}
        return call(held, lane="what-if", region=region, change=change)["forecast"]

    return what_if


def test_a_what_if_gives_the_forecast_of_the_library(what_if):
    found = fit(example_counts("canada"))
    shares = found.forecast(20, {"Quebec": 0.2}).P[:, found.regions.index("Quebec")]
    traces = json.loads(what_if()["figure"])["traces"][1:]
    line = next(t for t in traces if found.regions[t["owners"][0][0]] == "Quebec")
    np.testing.assert_allclose(line["y"][:-1], shares / shares[0] - 1, atol=1e-5)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"change": "4"}, "from -3 to 3"),
        ({"change": "nan"}, "from -3 to 3"),
        ({"change": "much"}, "must be a number"),
        ({"region": "Quebek"}, "Quebec"),
        ({"spoil": lambda content: content[:-8]}, "did not arrive whole"),
        ({"spoil": lambda content: content[:-8] + b"\xff" * 8}, "did not arrive whole"),
    ],
)
def test_a_bad_what_if_is_refused(what_if, fault, message):
    part = what_if(**fault)
    updates = dict(part.pop("updates"))
    assert (list(updates), part) == (["message"], {})
    assert message in updates["message"]["data"]["text"]


@pytest.mark.parametrize("asked", [None, [], {}, {"ticket": "mine", "ordered": "yes"}])
def test_a_bad_question_is_refused(client, asked):
    reply = client.post(CALL, json=data_call(asked))
    assert reply.status_code == 400
    assert "not valid" in reply.json["message"]


def test_a_damaged_or_empty_upload_is_named():
    assert (
        "x.csv did not arrive" in ask(flows={"name": "x.csv", "contents": ";base64,A"})["problem"]
    )
    assert "empty" in ask(flows={"name": "x.csv", "contents": "data:"})["problem"]


@pytest.mark.parametrize(
    ("limit", "head"),
    [
        ("MOST_REGIONS", {}),
        ("MOST_CELLS", {}),
        ("MOST_BYTES", {}),
        ("MOST_WORK", {"model": "full"}),
        ("MOST_WORK", {"want": "comparison"}),
    ],
)
def test_past_a_limit_the_answer_points_to_the_command(monkeypatch, limit, head):
    monkeypatch.setattr(question, limit, 9)
    assert "socialfield fit" in ask(*CANADA, **head)["problem"]


def test_the_largest_upload_passes_but_no_larger_one_and_no_other_large_body(client, jobs, call):
    largest = CANADA[0].ljust(question.MOST_BYTES - len(CANADA[1]))
    with places_taken(jobs):  # so the answer is that it must wait, and nothing is fitted
        assert call(files_of(largest, CANADA[1])) is None
    assert len(Question.of(files_of(largest, CANADA[1])).sources()[0].content) == len(largest)

    asked, padding = {"ticket": "mine"}, "0" * 2_000_000
    reply = client.post(CALL, json=data_call(asked | {"flows": "0" * MAX_BODY_BYTES}))
    assert reply.status_code == 413
    assert "socialfield fit" in reply.text
    for body in (data_call(padding, lane="poll"), data_call([[]] * 500_000), padding):
        assert client.post(CALL, json=body).status_code == 413
    assert client.post("/api/run", json=data_call(padding)).status_code == 413


@contextmanager
def places_taken(jobs):
    with ExitStack() as places:
        for _ in range(MAX_FITS_AT_ONCE):
            places.enter_context(jobs.fits.one())
        yield


def test_a_full_server_turns_a_fit_away_but_still_shows_a_known_example(call, jobs):
    call(example="canada")
    with places_taken(jobs):
        assert call(example="occupations") is None
        assert call(example="canada")["overview"]
    assert call(example="occupations")["overview"]


def endless(_):
    """In place of `answer.parts`, in a worker."""
    yield "problem", str(os.getpid())
    threading.Event().wait()


@pytest.mark.parametrize("ending", ["stop", "disconnect", "crash"])
def test_an_upload_is_fitted_by_a_gentle_worker_that_can_end(call, jobs, monkeypatch, ending):
    monkeypatch.setattr(answer, "parts", endless)
    gone = threading.Event()
    with ThreadPoolExecutor(1) as thread, closing(jobs.pool):
        environ = {"waitress.client_disconnected": gone.is_set}
        whole = thread.submit(call, files_of(*CANADA), environ=environ)
        while "problem" not in (early := call(lane="poll")):
            assert not whole.done()
            gone.wait(0.1)
        worker = psutil.Process(int(early["problem"]["updates"][0][1]["children"]))
        assert sys.platform == "win32" or worker.nice() > psutil.Process().nice()
        assert "problem" not in call(lane="poll", ticket="another", stop=True)
        assert call(lane="poll", received=["source", "problem"]) == {}
        if ending == "stop":
            call(lane="poll", stop=True)
        else:
            (gone.set if ending == "disconnect" else worker.kill)()
        assert "ended abruptly" in str(whole.result(60)["problem"])
        assert not worker.is_running()
        assert "problem" not in call(lane="poll")


def test_an_abandoned_example_ends_and_is_not_cached(call):
    gone = {"waitress.client_disconnected": lambda: True}
    assert "overview" not in call(example="canada", environ=gone)
    assert "overview" in call(example="canada")


def test_a_large_upload_and_its_answer_reach_neither_the_disk_nor_the_cache(monkeypatch):
    kept = []
    monkeypatch.setattr(BudgetBackend, "set", lambda *given, **_: kept.append(given))
    for maker in ("TemporaryFile", "NamedTemporaryFile", "SpooledTemporaryFile"):
        monkeypatch.setattr(tempfile, maker, lambda *_, **__: kept.append("file") or io.BytesIO())
    content = json.dumps(data_call({"ticket": "mine"} | files_of(*random_tables(200))))
    with serving.listen("127.0.0.1", 0) as listener:
        server = serving.dashboard_server(listener)
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        with closing(http.client.HTTPConnection(*listener.getsockname(), timeout=60)) as link:
            link.request("POST", CALL, content, {"Content-Type": "application/json"})
            reply = link.getresponse()
            text = reply.read().decode()
        server.task_dispatcher.shutdown()
        with suppress(OSError):  # a loop that is awake anyway closes the trigger before its pull
            server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        thread.join()
    assert min(len(content), len(text)) > 2**20  # where Waitress would begin to spool
    assert server.adj.outbuf_overflow > 10**9  # a reader this quick leaves no backlog to spool
    assert reply.headers["Cache-Control"] == "no-store"
    assert dict(reply_of(json.loads(text))["parts"])["overview"]
    assert not kept
