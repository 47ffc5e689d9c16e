import pytest

from socialfield import ScenarioError, load
from socialfield.dashboard.animations.line import VIEWS, line_animation
from socialfield.dashboard.packing import MAGIC
from socialfield.dashboard.phases.question import opening
from socialfield.dashboard.server.api import MAX_SERVED_WORK
from socialfield.formats.links import to_token
from socialfield.formats.presets import PRESETS
from socialfield.models.line.individuals.simulate import budget_of, expected_work
from socialfield.scenario.quantities import INDIVIDUALS
from tests.models.line.test_individuals import both, crowd


@pytest.mark.parametrize("equation", ["jumps", "langevin"])
@pytest.mark.parametrize("rate", [0, 1])
def test_every_view_copes_with_one_person_on_two_points(equation, rate):
    group = {"preferred": 0.3, "indifference": 5, "individuals": 1, "imitation": rate}
    scenario = load("compromise").with_values(
        equation=equation, groups=[group], sympathy=[[1]], points=2, frames=2, followed=600
    )
    assert all(line_animation(scenario, view, overlay=True).startswith(MAGIC) for view in VIEWS)


@both
@pytest.mark.parametrize("accept", ["application/json", "*/*"])
def test_the_server_leaves_the_largest_crowds_to_the_library(client, equation, accept):
    scenario = crowd("compromise", equation, 100_000)
    reply = client.post("/api/run", data=scenario.model_dump_json(), headers={"Accept": accept})
    assert reply.status_code == 422
    assert "would need about" in reply.json["message"]
    assert "The library and the command line go further" in reply.json["message"]
    assert expected_work(scenario, scenario.duration) < budget_of(scenario)


@both
@pytest.mark.parametrize("name", [*PRESETS, "small-crowd", "rolling-downhill"])
def test_the_end_of_the_slider_is_within_the_servers_bound(equation, name):
    for moved in {}, {"R": 20}, {"R": 20, "L1": 50, "L2": 50}, {"x1": 0.75}:
        scenario = crowd(name, equation, int(INDIVIDUALS.slider[1]), **moved)
        assert expected_work(scenario, scenario.duration) < MAX_SERVED_WORK[equation]


def test_the_phases_page_says_why_it_has_no_map_of_individuals():
    with pytest.raises(ScenarioError, match=r"takes no individuals.*Boltzmann-like"):
        opening({"s": to_token(load("small-crowd"))})
