import pytest

from socialfield import ScenarioError, load
from socialfield.dashboard.animations.served import model_animation
from socialfield.dashboard.phases import replies
from socialfield.dashboard.phases.question import Question, from_query, opening
from socialfield.formats.links import to_token
from socialfield.models.sweeping import Span
from socialfield.phases.maps import Window
from tests.dashboard.models import edit, show

CUSP = Question(Window(load("pitchfork"), Span("delta1_1", -0.5, 0.5), Span("kappa11", 0, 2)))


@pytest.mark.parametrize("name", ["pitchfork", "fashion-cycle"])
def test_a_start_on_an_unstable_point_is_explained_and_the_nudge_frees_it(name):
    poised = edit(load(name), "start", {"x": 0.5, "y": 0.5, "index": None})
    _, _, summary, (notice,), _ = show(poised)
    assert summary[0] == "Unstable rest"
    nudged = show(poised.with_values(**notice.values))
    assert nudged.summary[0] in ("Locked-in majority", "Oscillating")
    assert not nudged.notices


def test_the_sentence_names_each_majority():
    opposed = load("fashion-cycle").with_values(delta1_1=1)
    words = " ".join(show(opposed).summary[1].split())
    assert words.startswith("Long has 86 % among Crowd and Short has 98 % among Snobs")


def test_groups_come_and_go_with_their_timed_changes_kept():
    scenario = load("hysteresis").with_values(duration=5)
    two = edit(scenario, "add-group", None)
    assert model_animation(two)
    assert edit(two, "remove-group", None).changes == scenario.changes


def test_three_groups_play_without_a_portrait():
    three = edit(load("fashion-cycle").with_values(duration=1), "add-group", None)
    assert "two choices and 1 or 2 groups" in show(three).notices[0].text
    with pytest.raises(ScenarioError, match="2 choices and 1 or 2 groups"):
        opening({"s": to_token(three)})


def test_a_map_has_a_link_cells_and_a_preview(client):
    def post(route, **more):
        options, data = CUSP.options() | more, load("pitchfork").model_dump()
        return client.post(f"/api/phases/{route}", query_string=options, json=data)

    assert from_query(CUSP.options() | {"s": to_token(load("pitchfork"))}) == CUSP
    assert post("map", colour="share").status_code == 200
    assert "Unknown colour" in post("map", colour="left_home").json["message"]
    assert b"Locked-in majority" in post("preview").data
    with client.application.test_request_context():
        assert replies.cells(CUSP, [64 * 63 + 32])["4064"]["stable_states"] == 2
