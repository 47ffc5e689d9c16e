import pytest

from socialfield import load
from socialfield.dashboard.models.catalogue import VIEWS
from socialfield.dashboard.models.page import layout
from socialfield.formats.presets import ALL_PRESETS

NAMES = [name for name in ALL_PRESETS if load(name).model in VIEWS]
TRANSPORT = load("transport").model_dump(mode="json")


def edit(client, name, argument=None, scenario=TRANSPORT):
    return client.post("/api/edit", json={"scenario": scenario, "edit": name, "argument": argument})


@pytest.mark.parametrize("name", NAMES)
def test_every_preset_has_a_page_and_a_film(client, name):
    assert load(name).model in str(layout({"preset": name}).to_plotly_json())
    assert client.post("/api/run", json=load(name).model_dump(mode="json")).data[:4] == b"SFF1"


def test_every_kind_has_a_preset():
    assert {load(name).model for name in NAMES} == set(VIEWS)


def test_an_edit_gives_the_new_scenario(client):
    assert len(edit(client, "add-choice").json["groups"][1]["utilities"]) == 5
    assert edit(client, "split", 0).json["groups"][0]["interaction_utilities"] == [
        -0.2,
        0,
        0.3,
        0.1,
    ]


def test_distances_that_a_file_leaves_out_can_be_written_out(client):
    distances = edit(client, "distances", scenario=TRANSPORT | {"distances": None}).json
    assert distances["distances"][1] == [1, 0, 1, 1]


@pytest.mark.parametrize(
    ("name", "argument", "words"),
    [
        ("fly", None, "has no edit 'fly'"),
        ("remove-group", 7, "cannot take 7"),
        ("split", "a", "cannot take"),
    ],
)
def test_a_bad_edit_is_explained(client, name, argument, words):
    reply = edit(client, name, argument)
    assert reply.status_code == 400
    assert words in reply.json["message"]
