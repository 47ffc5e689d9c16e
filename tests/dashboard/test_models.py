import json

import pytest

from socialfield import load
from socialfield.dashboard.components.panel import render
from socialfield.formats.links import from_token
from socialfield.formats.presets import ALL_PRESETS
from socialfield.models.controls import Controls
from socialfield.models.registry import MODELS, model_of
from tests.dashboard.callbacks import callback, message_of, page_content
from tests.dashboard.models import edit

NAMES = [name for name in ALL_PRESETS if load(name).model != "line"]
TRANSPORT = load("transport")


def edit_by_callback(client, name, argument):
    asked = {"name": name, "argument": argument}
    return callback(client, "run.edit", asked, {"run.scenario": TRANSPORT.model_dump()})


def run_with(client, scenario, *edits):
    query = {"edits": json.dumps(edits)}
    return client.post("/api/run", data=scenario.model_dump_json(), query_string=query)


@pytest.mark.parametrize("name", NAMES)
def test_every_preset_has_a_page_and_an_animation(client, name):
    run = page_content(client, "/models", f"?preset={name}")["props"]
    assert run["scenario"] == load(name).model_dump(mode="json")
    assert client.post("/api/run", json=run["scenario"]).data[:4] == b"SFF1"


def test_every_kind_has_a_preset():
    assert {load(name).model for name in ALL_PRESETS} == set(MODELS)


def test_a_model_without_controls_of_its_own_gets_a_slider_for_each_parameter():
    (section,) = Controls().main(TRANSPORT)
    sliders = [row.children[1] for row in render(section).children[1:]]
    assert [slider.parameter for slider in sliders] == list(TRANSPORT.parameters)


def test_an_edit_gives_the_new_scenario():
    assert len(edit(TRANSPORT, "add-choice").groups[1].utilities) == 5
    assert edit(TRANSPORT, "split", 0).groups[0].interaction_utilities == (-0.2, 0, 0.3, 0.1)


def test_a_callback_sends_only_what_its_edit_changes(client):
    patch = edit_by_callback(client, "split", 0)["response"]["run"]["scenario"]
    changed = [it["location"] for it in patch["operations"]]
    assert changed == [["groups", 0, "interaction_utilities"]]


def test_distances_that_a_file_leaves_out_can_be_written_out():
    assert edit(TRANSPORT.with_values(distances=None), "distances").distances[1] == (1, 0, 1, 1)


@pytest.mark.parametrize(
    ("name", "argument", "words"),
    [
        ("fly", None, "has no edit 'fly'"),
        ("remove-group", 7, "cannot take 7"),
        ("split", "a", "cannot take"),
        ("values", [1], "cannot take"),
    ],
)
def test_a_bad_edit_is_explained(client, name, argument, words):
    assert words in message_of(edit_by_callback(client, name, argument))
    reply = run_with(client, TRANSPORT, {"name": name, "argument": argument})
    assert (reply.status_code, words in reply.json["message"]) == (400, True)


@pytest.mark.parametrize(
    "edits", ["[", "7", "[7]", "{}", '[{"name": "x", "argument": 1, "at": -1}]']
)
def test_malformed_edits_are_refused(client, edits):
    reply = client.post("/api/run", data=TRANSPORT.model_dump_json(), query_string={"edits": edits})
    assert (reply.status_code, "Each edit needs" in reply.json["message"]) == (400, True)


def test_timed_edits_join_the_changes_in_order_and_can_be_made_twice():
    start = load("compromise").with_values(changes=[{"at": 50, "set": {"L1": 3}}])
    timed = model_of(start).controls.edited_from
    once = timed(20, timed(50, start, "values", {"R": 1}), "values", {"L1": 9})
    assert [(it.at, it.set) for it in once.changes] == [(20, {"L1": 9}), (50, {"L1": 3, "R": 1})]
    assert timed(20, once, "values", {"L1": 9}) == once
    back = timed(60, start, "values", {"L1": start.groups[0].indifference})
    assert back.changes[-1].at == 60


def test_a_run_that_fails_after_an_edit_says_which_scenario_it_was(client):
    start = load("compromise").with_values(memory=10, equation="fokker-planck")
    reply = run_with(client, start, {"name": "values", "argument": {"x1": 0.9}})
    assert reply.status_code == 422
    assert from_token(reply.json["link"]) == start.with_values(x1=0.9)
    assert reply.json["scenario"] == start.with_values(x1=0.9).model_dump(mode="json")
