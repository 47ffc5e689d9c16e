import base64
import json

import pytest

from socialfield import load, simulate
from socialfield.dashboard.animations.served import model_animation
from tests.dashboard.callbacks import callback, message_of
from tests.dashboard.models import edit

CLIQUES = load("cliques").model_dump()


def upload(client, content, size=None):
    file = {"name": "t.csv", "size": size or 9, "content": base64.b64encode(content).decode()}
    return callback(client, "run.edit", {"name": "edges", "file": file}, {"run.scenario": CLIQUES})


def test_an_upload_becomes_part_of_the_scenario(client):
    scenario = edit(load("cliques"), "edges", base64.b64encode(b"Jo<b>Ann;Bob\nBob;Cy;2"))
    scenario = scenario.model_dump(mode="json")
    assert scenario["edges"] == [["Jo<b>Ann", "Bob", 1], ["Bob", "Cy", 2]]
    assert b"<b>Ann" not in client.post("/api/run", json=scenario, headers={"Accept": "*/*"}).data
    assert "Line 2 needs two names" in message_of(upload(client, b"Ann;Bob\nBob"))
    assert "t.csv: A file must be at most 500,000" in message_of(upload(client, b"A;B", 500_001))


@pytest.mark.parametrize("route", ["run", "export/scenario", "open", "edit"])
def test_a_request_cannot_name_a_file(client, route, tmp_path):
    (tmp_path / "ties.csv").write_text("Ann,Bob")
    scenario = {"model": "network", "duration": 1, "edges": str(tmp_path / "ties.csv")}
    if route == "open":
        content = base64.b64encode(json.dumps(scenario).encode()).decode()
        file = {"name": "s.json", "size": 99, "content": content}
        message = message_of(callback(client, "opened-file.data", file))
    elif route == "edit":
        asked = {"name": "drop-edges"}
        message = message_of(callback(client, "run.edit", asked, {"run.scenario": scenario}))
    else:
        reply = client.post(f"/api/{route}", json=scenario)
        assert reply.status_code == 400
        message = reply.json["message"]
    assert "edges must be a list of ties" in message


def test_the_largest_network_has_a_bounded_result_and_animation():
    crowd = load("all-agree").with_values(people=200, duration=2)
    result = simulate(crowd)
    assert result.S.shape == (25, 200, 200)
    assert result.t_S[-1] == 2
    assert len(model_animation(crowd)) < 3_000_000


def test_people_without_any_tie_have_an_animation():
    assert b"No friendships" in model_animation(load("cliques").with_values(density=0, frames=2))
