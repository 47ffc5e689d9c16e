from urllib.parse import urlencode

import numpy as np
import pytest

from socialfield import ScenarioError, load
from socialfield.dashboard.packing import words_of
from socialfield.dashboard.phases import replies
from socialfield.dashboard.phases.question import Question, from_query, opening, with_axis
from socialfield.formats.links import to_token
from socialfield.models.sweeping import Span
from socialfield.phases.cells import Evaluator, sweeps_of
from socialfield.phases.maps import SIDE, Window, first_span, ready_maps, tidy_span, window_of
from tests.dashboard.callbacks import callback, message_of

WINDOW = window_of(ready_maps()["compromise"])
QUESTION = Question(WINDOW)
VERSION_1_LINK = {
    "v": "1",
    "across": "L1_3.0_12.0",
    "up": "R_0.5_2.0",
    "colour": "overlap",
    "moment": "end",
    "s": "1.eNq9kVtug0AMRffi7xEaWpGqLKCbQHw4wQRLzKPzQEkQe6-H0lbKAvoxkuf62j6yV1goRHYW2loBfWZM-wf"
    "Obk4Pg9aCgoD2StC-VFpBvBuPabpD23W1CPJ69Rv1CoYcjh4nrUvFGNBQlHItE7xjm-TzflJgyLggjXZXJBok"
    "VHANLntxdCtYKRSUDw5GKHygkULYbdWrArYDj6KQvYirqRqRDKdjeCECXBwPuOe_h3hnE1pyOf4o_KDDXPotP"
    "GScJVlrXbIJQ4J2hTihLyjZ8uiEZtvUH95MNz7P9Iz41jwz1vsG_xFSznGZyvHKPvvtCzOmm2I",
}


@pytest.fixture
def _in_a_request(client):
    with client.application.test_request_context():
        yield


def post_map(client, question=QUESTION, **changes):
    options, scenario = question.options() | changes, question.window.scenario
    return client.post("/api/phases/map", query_string=options, json=scenario.model_dump())


def opened(client, query):
    """The properties of the page's run, and its message."""
    search = "?" + urlencode(query)
    reply = callback(
        client, "_pages_location.pathname", "/phases", {"_pages_location.search": search}
    )
    run = reply["response"]["_pages_content"]["children"][1]["props"]
    return run["options"], message_of(reply)


def test_a_link_of_version_1_opens_whole():
    window = Window(load("compromise"), Span("L1", 3, 12), Span("R", 0.5, 2))
    assert from_query(VERSION_1_LINK) == Question(window, "overlap", "end")


def test_a_link_keeps_every_digit():
    question = Question(Window(WINDOW.scenario, Span("x1", 0.1 + 0.2, 1), Span("s12", 1e-7, 1)))
    assert from_query(question.options() | {"s": to_token(WINDOW.scenario)}) == question


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ({"v": "2"}, "version must be 1"),
        ({"across": "L1"}, "reads like L1_3_12"),
        ({"across": "L1_nan_3"}, "from 1 to 50, not nan"),
        ({"up": "L1_3_4"}, "two different parameters"),
        ({"colour": "overlab"}, "Did you mean 'overlap'?"),
        ({"s": ""}, "damaged"),
    ],
    ids=str,
)
def test_a_damaged_link_opens_the_first_map_with_a_message(client, damage, words):
    options, message = opened(client, VERSION_1_LINK | damage)
    assert options["map"] == "compromise"
    assert words in message


def test_without_the_compiled_engine_a_map_shows_the_end_of_the_run_and_says_why(
    client, monkeypatch
):
    monkeypatch.setenv("SOCIALFIELD_ENGINE", "scipy")
    options, message = opened(client, {})
    assert options["moment"] == "end"
    assert "A long-time limit needs the compiled engine" in message
    assert "needs the compiled engine" in replies.diagram(WINDOW)["words"]


@pytest.mark.parametrize(("name", "ready"), [("compromise", "compromise"), ("polarization", None)])
def test_a_preset_from_the_lab_is_never_replaced(name, ready):
    scenario = load(name)
    question, found = opening({"s": to_token(scenario)})
    assert (question.window.scenario, found) == (scenario, ready)


@pytest.mark.parametrize(
    ("name", "regimes"),
    [
        ("compromise", {"compromise", "two camps"}),
        ("trendsetter", {"compromise", "following", "two camps"}),
        ("polarization", {"compromise", "overlapping", "polarization"}),
        ("weidlich-haag", {"balance", "oscillating", "opposed majorities"}),
    ],
)
def test_each_ready_made_map_shows_its_transition(name, regimes):
    window = window_of(ready_maps()[name])
    places = [(x, y) for x in window.across.values(8) for y in window.up.values(4)]
    assert regimes <= {
        sweeps_of(window.scenario).cell(window.at(*place), long_time=True).regime
        for place in places
    }


@pytest.mark.usefixtures("_in_a_request")
def test_cells_are_computed_once_wherever_the_marker_is(monkeypatch):
    first = replies.cells(QUESTION, [63])
    expected = sweeps_of(WINDOW.scenario).cell(WINDOW.at(12, 3), long_time=True)
    assert first["63"]["overlap"] == expected.measures["overlap"]
    monkeypatch.setattr(Evaluator, "at", None)
    assert replies.cells(Question(Window(WINDOW.at(4, 4), *WINDOW.spans), "peaks"), [63]) == first


@pytest.mark.usefixtures("_in_a_request")
def test_a_request_ends_after_a_moment_however_much_it_asks(monkeypatch):
    monkeypatch.setattr(replies, "WORK_SECONDS", -1)
    assert len(replies.cells(QUESTION, range(4096))) == 1


@pytest.mark.usefixtures("_in_a_request")
def test_a_diagram_goes_on_where_the_last_request_stopped(monkeypatch):
    monkeypatch.setattr(replies, "WORK_SECONDS", -1)
    window = Window(load("pitchfork"), Span("delta1_1", -0.4, 0.4), Span("kappa11", 0, 2))
    answers = [replies.diagram(window) for _ in range(86)]  # it has 82 steps and 2 transitions
    assert [it.get("unfinished", False) for it in answers] == [True] * 84 + [False] * 2
    assert answers[40]["words"] == "Sweeping up and down: 50 %"
    assert answers[-1]["words"] == "Going up: No to Yes at 0.208. Coming down: Yes to No at -0.208."


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"across": "L9_1_2"}, "only 2 groups"),
        ({"across": "L1_5_5"}, "is empty"),
        ({"up": ""}, "reads like"),
        ({"moment": "later"}, "Unknown moment"),
        ({"colour": "period"}, "Unknown colour"),
    ],
    ids=str,
)
def test_a_bad_request_is_explained(client, changes, words):
    reply = post_map(client, **changes)
    assert reply.status_code == 400
    assert words in reply.json["message"]


@pytest.mark.parametrize("indices", ["4096", "all", "", "-1", "1.5"])
def test_cells_that_are_not_on_the_map_are_refused(client, indices):
    options = QUESTION.options() | {"indices": indices}
    reply = client.post(
        "/api/phases/cells", query_string=options, json=WINDOW.scenario.model_dump()
    )
    assert (reply.status_code, "from 0 to 4095" in reply.json["message"]) == (400, True)


def test_an_axis_without_a_symbol_goes_by_its_words(client):
    window = Window(WINDOW.scenario, Span("imitation1", 0, 2), Span("R", 1, 2))
    frame = post_map(client, Question(window)).data
    assert words_of(frame)["axes"] == ["Imitation of Firm", "R"]
    assert b"(imitation1)" not in frame


@pytest.mark.parametrize(
    ("typed", "ends"), [((20, 12), (20, 29)), ((3, 2), (1, 2)), ((45, 12), (45, 50))]
)
def test_an_end_typed_beyond_the_other_takes_it_along_with_the_marker(typed, ends):
    window = with_axis(WINDOW, "across", "L1", *typed)
    assert window.across == Span("L1", *ends)
    assert window.scenario.groups[0].indifference == sum(ends) / 2


def test_an_end_that_is_no_number_is_explained():
    with pytest.raises(ScenarioError, match="must be a number from 1 to 50, not 'x'"):
        with_axis(WINDOW, "across", "L1", "x", 12)


def test_a_tidy_span_keeps_its_limits_and_has_a_cell_at_zero():
    scenario, random = load("pitchfork"), np.random.default_rng(0)
    for low, high in 10 ** random.uniform(-3, 1, (300, 2)) * [-1, 1]:
        span = tidy_span(scenario, "kappa11", low, high)
        if span.low < 0 < span.high:
            assert 0 in span.values(SIDE)
        room = 0.06 * (high - low)
        assert (span.low, span.high) == pytest.approx((max(low, -5), min(high, 5)), abs=room)


@pytest.mark.parametrize("value", [1, 2.5, 7, 20, 50])
def test_a_new_axis_holds_the_scenarios_own_value(value):
    span = first_span(WINDOW.at(value, 5), "L1")
    assert span.low <= min(value, 3)
    assert span.high >= max(value, 12)
