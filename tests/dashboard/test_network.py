import base64

import pytest

from socialfield import load, simulate
from socialfield.dashboard.models.catalogue import film

CLIQUES = load("cliques").model_dump()


def upload(client, content):
    edit = {"scenario": CLIQUES, "edit": "edges", "argument": base64.b64encode(content).decode()}
    return client.post("/api/edit", json=edit)


def test_an_upload_becomes_part_of_the_scenario(client):
    scenario = upload(client, b"Jo<b>Ann;Bob\nBob;Cy;2").json
    assert scenario["edges"] == [["Jo<b>Ann", "Bob", 1], ["Bob", "Cy", 2]]
    assert b"<b>Ann" not in client.post("/api/run", json=scenario, headers={"Accept": "*/*"}).data
    assert "Line 2 needs two names" in upload(client, b"Ann;Bob\nBob").json["message"]


@pytest.mark.parametrize("route", ["run", "open", "save", "link", "edit"])
def test_a_request_cannot_name_a_file(client, route, tmp_path):
    (tmp_path / "ties.csv").write_text("Ann,Bob")
    scenario = {"model": "network", "duration": 1, "edges": str(tmp_path / "ties.csv")}
    body = {"scenario": scenario, "edit": "drop-edges"} if route == "edit" else scenario
    reply = client.post(f"/api/{route}", json=body)
    assert reply.status_code == 400
    assert "edges must be a list of ties" in reply.json["message"]


def test_the_largest_network_has_a_bounded_result_and_film():
    crowd = load("all-agree").with_values(people=200, duration=2)
    result = simulate(crowd)
    assert result.S.shape == (25, 200, 200)
    assert result.t_S[-1] == 2
    assert len(film(crowd)) < 3_000_000


def test_people_without_any_tie_have_a_film():
    assert b"No friendships" in film(load("cliques").with_values(density=0, frames=2))
