import numpy as np
import pytest

from socialfield import ScenarioError, load, simulate
from socialfield.dashboard.animations.served import model_animation
from socialfield.models.game.simplex import shape_of
from tests.dashboard.models import edit, has_controls, show


@pytest.mark.parametrize("size", [(1, 2), (2, 2), (3, 2), (1, 3), (2, 3), (1, 4), (2, 6)])
def test_a_game_of_any_size_is_shown_and_starts_where_it_is_clicked(size):
    scenario = load("hawk-dove").with_values(duration=1)
    for name in ["add-group"] * (size[0] - 1) + ["add-strategy"] * (size[1] - 2):
        scenario = edit(scenario, name, None)
    shape = shape_of(*size)
    x, y = place = shape.places(np.random.default_rng(0).dirichlet([3] * size[1], size[0]))[-1]
    clicked = edit(scenario, "start", {"x": x, "y": y, "index": None})
    gaps = np.linalg.norm(shape.places(simulate(clicked).P[0]) - place, axis=1)
    assert gaps.min() < 2e-3
    outside = edit(clicked, "start", {"x": 3, "y": -7, "index": None})
    assert model_animation(outside)
    assert has_controls(outside)


def test_a_click_near_a_rest_point_starts_exactly_there():
    clicked = edit(load("hawk-dove"), "start", {"x": 0.675, "y": 0.3})
    assert clicked.groups[0].start == pytest.approx([2 / 3, 1 / 3], abs=1e-12)


@pytest.mark.parametrize("pointer", [None, {"x": 1}, {"x": "a", "y": 0}, {"x": np.nan, "y": 0}])
def test_a_click_without_a_place_is_refused(pointer):
    with pytest.raises(ScenarioError, match="cannot take"):
        edit(load("hawk-dove"), "start", pointer)


def test_payoffs_and_timed_changes_stay_with_their_strategies_and_groups():
    changes = [{"at": 1, "set": {"A11_3_2": 4, "A11_1_1": 2}}]
    smaller = edit(load("rock-paper-scissors").with_values(changes=changes), "remove-strategy", 0)
    assert smaller.groups[0].payoffs == (((0, -1), (1, 0)),)
    assert smaller.changes[0].set == {"A11_2_1": 4}
    assert edit(edit(smaller, "add-group", None), "remove-group", 1) == smaller


def test_the_rest_points_follow_a_timed_change():
    scenario = load("hawk-dove").with_values(changes=[{"at": 6, "set": {"A11_1_1": -4}}])
    screen = show(scenario).screens[0]
    stable = next(t for t in screen.tracks if screen.traces[t.trace].get("name") == "stable")
    assert stable.frames[[0, 99, 100, 200], 0] == pytest.approx([2 / 3, 2 / 3, 1 / 3, 1 / 3])
