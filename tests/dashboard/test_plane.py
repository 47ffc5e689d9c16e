import numpy as np
import pytest

from socialfield import ScenarioError, load
from socialfield.dashboard.animations.served import model_animation
from socialfield.models.plane.figures import contours
from tests.dashboard.models import edit, has_controls, show


def test_the_contours_of_a_cone_are_whole_circles():
    x = np.linspace(-1, 1, 41)
    cone = np.minimum(np.hypot(x[:, None] - 0.2, x), 0.6)
    lines, flat = contours(x, np.array([cone, 0 * cone]), 3)
    assert np.isnan(flat).all()
    segments = lines.reshape(-1, 3)[:, :2] - 0.2
    for radius in (0.1, 0.3, 0.5):
        ring = segments[np.abs(np.abs(segments) - radius).max(axis=1) < 0.005]
        assert np.abs(np.diff(ring)).sum() == pytest.approx(2 * np.pi * radius, rel=0.03)


def test_an_animation_is_small_enough_to_follow_a_drag():
    assert len(model_animation(load("plane-avoidance"))) < 2e6


def test_groups_that_have_hardly_moved_are_not_said_to_share_ground():
    early = load("plane-compromise").with_values(duration=1, frames=3)
    assert show(early).summary[0] == "Spread out"


def test_a_drag_stays_on_the_plane():
    scenario = load("plane-followers")
    moved = edit(scenario, "prefer", {"x": 0.4321, "y": 7, "index": 1})
    assert moved == scenario.with_values(x2_1=0.43, x2_2=1)
    for index in (2, -1, None):
        with pytest.raises(ScenarioError, match="cannot take"):
            edit(scenario, "prefer", {"x": 0.5, "y": 0.5, "index": index})


def test_groups_come_and_go():
    scenario = load("plane-followers")
    assert edit(edit(scenario, "add-group", None), "remove-group", None) == scenario


@pytest.mark.parametrize(("n", "verdict"), [(1, "holds"), (3, "fails")])
def test_other_dimensions_show_profiles_and_say_so(n, verdict):
    group = {"preferred": [0.3] * n, "indifference": 9}
    scenario = load("plane-followers").with_values(groups=[group], sympathy=[[1]], points=8)
    shown = show(scenario)
    assert len(shown.screens) == n
    assert f"this scenario has {n}" in shown.notices[0].text
    assert f"integrability condition {verdict}" in shown.notices[1].text
    assert has_controls(scenario)
