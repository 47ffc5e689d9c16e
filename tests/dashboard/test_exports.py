import base64
import gzip
import html
import re
import runpy

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.cli.main import main
from socialfield.dashboard import routes
from socialfield.dashboard.factory import create_app
from socialfield.dashboard.server.admission import Places
from socialfield.formats.links import to_token
from socialfield.formats.presets import ALL_PRESETS
from socialfield.formats.scenario_text import parse, to_toml

HOSTILE = ["'''\"\"\"\\", "'); exit(3) #{0}", "</script><img src=x>", "=Bürger 群 🙂"]


@pytest.fixture(scope="module")
def export():
    client = create_app().server.test_client()
    return lambda route, scenario: client.post(f"/api/{route}", data=scenario.model_dump_json())


def named(names):
    groups = [{"name": name, "preferred": 0.3, "indifference": 9} for name in names]
    sympathy = np.ones((len(names), len(names))).tolist()
    return load("compromise").with_values(groups=groups, sympathy=sympathy, frames=3)


def from_the_command(scenario, out):
    source = out.with_suffix(".toml")
    source.write_text(to_toml(scenario), encoding="utf-8")
    with pytest.raises(SystemExit, match="0"):
        main(["run", str(source), "--out", str(out)])
    return out.read_bytes()


def element_text(page, name):
    return html.unescape(re.search(f'id="{name}">([^<]*)', page)[1])


def film_in(page):
    return gzip.decompress(base64.b64decode(element_text(page, "film")))


def executed(script, folder):
    (folder / "script.py").write_bytes(script)
    return runpy.run_path(str(folder / "script.py"))


@pytest.mark.parametrize("name", ALL_PRESETS)
def test_the_script_holds_the_scenario_and_runs(export, name, tmp_path):
    scenario = load(name).with_values(frames=3)
    script = export("export/script", scenario).data
    made = executed(script, tmp_path)
    assert made["scenario"] == made["result"].scenario == scenario
    assert max(map(len, script.splitlines())) <= 88


def test_names_stay_text_in_the_script(export, tmp_path):
    scenario = named(HOSTILE).with_values(R=1 / 3)
    made = executed(export("export/script", scenario).data, tmp_path)
    assert made["result"].scenario.names == tuple(HOSTILE)
    assert np.array_equal(made["result"].P, simulate(scenario).P)


@pytest.mark.parametrize("name", ["small-crowd", "hawk-dove", "cliques", "plane-followers", None])
def test_the_table_has_the_bytes_of_the_command(export, name, tmp_path):
    scenario = load(name).with_values(frames=3) if name else named(HOSTILE)
    with export("export/table", scenario) as reply:
        assert reply.data == from_the_command(scenario, tmp_path / "r.csv")


def test_a_table_that_is_too_large_names_the_way_out(export, monkeypatch):
    reply = export("export/table", load("compromise").with_values(points=2000))
    assert reply.status_code == 400
    assert re.search("804,000 rows.*socialfield run", reply.json["message"])
    monkeypatch.setattr(routes, "MOST_NUMBERS", 1000)
    assert "1,440 numbers" in export("export/table", named(["A"])).json["message"]


@pytest.mark.parametrize("route", ["table", "page"])
def test_a_full_server_says_when_to_come_back(route, monkeypatch):
    monkeypatch.setattr(routes, "Places", lambda _: Places(0))
    client = create_app().server.test_client()
    reply = client.post(f"/api/export/{route}", data=named(["A"]).model_dump_json())
    assert (reply.status_code, reply.headers["Retry-After"]) == (503, "1")


def test_the_page_carries_its_version_scenario_and_film(export, tmp_path):
    scenario = named(HOSTILE)
    served = export("export/page", scenario).text
    for page in (served, from_the_command(scenario, tmp_path / "r.html").decode()):
        assert '<html lang="en" data-version="1">' in page
        assert parse(element_text(page, "scenario").encode()) == scenario
        assert "<img" not in page
    assert film_in(served) == export("run", scenario).data


def test_the_page_keeps_a_pinned_run(export):
    pinned = named(["A"])
    scenario, query = pinned.with_values(L1=4), f"?pin={to_token(pinned)}"
    page = export(f"export/page{query}", scenario).text
    assert parse(element_text(page, "pinned").encode()) == pinned
    assert "Changed: " in page
    assert film_in(page) == export(f"run{query}", scenario).data != export("run", scenario).data
