import json

import pytest

from socialfield import load
from socialfield.dashboard.phases import replies
from socialfield.dashboard.phases.question import Question, from_query
from socialfield.dashboard.phases.routes import MAX_SWEEPS_AT_ONCE
from socialfield.dashboard.phases.settings import opening
from socialfield.models.sweeping import Span
from socialfield.phases.cells import sweeps_of
from socialfield.phases.maps import Window, ready_maps, window_of

WINDOW = window_of(ready_maps()["compromise"])
QUESTION = Question(WINDOW).as_data()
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


def cells(client, indices, **changes):
    return client.post("/api/phases/cells", json=QUESTION | {"indices": indices} | changes)


def test_a_link_of_version_1_opens_whole():
    window = Window(load("compromise"), Span("L1", 3, 12), Span("R", 0.5, 2))
    assert from_query(VERSION_1_LINK) == Question(window, "overlap", "end")


def test_a_link_keeps_every_digit():
    question = Question(Window(WINDOW.scenario, Span("x1", 0.1 + 0.2, 1), Span("s12", 1e-7, 1)))
    assert from_query(question.as_query()) == question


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
def test_a_damaged_link_opens_the_first_map_with_a_message(damage, words):
    start = opening(VERSION_1_LINK | damage)
    assert start.map == "compromise"
    assert words in start.message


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


def test_cells_are_computed_once_wherever_the_marker_is(client, monkeypatch):
    first = cells(client, [63]).json
    assert (
        first[0]["overlap"]
        == sweeps_of(WINDOW.scenario).cell(WINDOW.at(12, 3), long_time=True).measures["overlap"]
    )
    monkeypatch.setattr(replies, "Evaluator", None)
    assert cells(client, [63], scenario=WINDOW.at(4, 4).model_dump(), colour="peaks").json == first


def test_a_request_ends_after_a_moment_however_much_it_asks(client, monkeypatch):
    monkeypatch.setattr(replies, "_CHUNK_SECONDS", -1)
    assert len(cells(client, list(range(4096))).json) == 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"indices": [4096]}, "from 0 to 4095"),
        ({"indices": "all"}, "from 0 to 4095"),
        ({"across": {"name": "L9", "low": 1, "high": 2}}, "only 2 groups"),
        ({"across": {"name": "L1", "low": 5, "high": 5}}, "is empty"),
        ({"up": None}, "An axis must have"),
        ({"moment": ["end"]}, "Unknown moment"),
        ({"scenario": 1}, "table of keys"),
    ],
    ids=str,
)
def test_a_bad_request_is_explained(client, changes, words):
    reply = cells(client, **{"indices": [0]} | changes)
    assert reply.status_code == 400
    assert words in reply.json["message"]


def test_an_abandoned_diagram_gives_its_place_back(client):
    for _ in range(MAX_SWEEPS_AT_ONCE + 1):
        with client.post("/api/phases/bifurcation", json=QUESTION) as reply:
            assert json.loads(next(reply.response))["progress"] < 0.1


def test_an_axis_without_a_symbol_goes_by_its_words():
    window = Window(WINDOW.scenario, Span("imitation1", 0, 2), Span("R", 1, 2))
    frame = replies.frame(Question(window))
    assert b'"axes":["Imitation of Firm","R"]' in frame
    assert b"(imitation1)" not in frame
