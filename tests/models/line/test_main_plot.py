import numpy as np
import plotly.graph_objects as go
import pytest

from socialfield import load, simulate
from socialfield.dashboard.animations.line import VIEWS
from socialfield.figures.scales import SoftScale, round_up
from socialfield.formats.presets import PRESETS
from socialfield.models.line.figures.main_plot import main_plot


def frames_of(animation, trace, key="y"):
    return next(t.frames for t in animation.tracks if (t.trace, t.key) == (trace, key))


def marks(animation, symbol):
    traces = enumerate(animation.traces)
    return [i for i, trace in traces if trace.get("marker", {}).get("symbol") == symbol]


@pytest.mark.parametrize("view", VIEWS)
def test_plotly_accepts_every_setting(view):
    animation = VIEWS[view](simulate(load("polarization")))
    assert len(go.Figure(animation.traces, animation.layout).data) == len(animation.traces)


@pytest.mark.parametrize("name", PRESETS)
def test_one_axis_holds_the_highest_peak_and_shows_the_start(name):
    animation = main_plot(simulate(load(name)))
    top = animation.layout["yaxis"]["range"][1]
    heights = frames_of(animation, 0)
    assert heights.max() < top < 12 * heights[0].max()


def test_valleys_are_marked_where_the_force_turns():
    result = simulate(load("mutual-sympathy"))
    animation = main_plot(result)
    places = frames_of(animation, marks(animation, "circle")[0], "x")[-1]
    K = result.K[-1, 0]
    turns = result.x[:-1][(K[:-1] > 0) & (K[1:] <= 0)]
    assert len(turns) == 2
    np.testing.assert_allclose(np.sort(places[np.isfinite(places)]), turns, atol=0.011)


def test_the_mark_of_a_preference_moves_with_a_timed_change():
    scenario = load("compromise").with_values(changes=[{"at": 300, "set": {"x1": 0.9}}])
    animation = main_plot(simulate(scenario))
    places = frames_of(animation, marks(animation, "triangle-up")[0], "x")
    assert places[[0, 99, 100, 200], 0].tolist() == [0.3, 0.3, 0.9, 0.9]


@pytest.mark.parametrize("scale", [SoftScale(3, 70), SoftScale(2e-5, 0.015, signed=True)])
def test_ticks_are_labelled_with_their_true_values(scale):
    settings = scale.axis_settings()
    labels = [float(text) for text in settings["ticktext"]]
    np.testing.assert_allclose(scale.knee * np.sinh(settings["tickvals"]), labels)
    assert 4 <= len(labels) <= 9


def test_limits_are_round():
    assert [round_up(value) for value in (0.0021, 1, 41, 71, 1.2e30)] == [0.003, 1, 50, 100, 1.5e30]


def test_two_firm_groups_both_show_their_valley():
    result = simulate(load("compromise").with_values(L1=1, L2=1))
    animation = main_plot(result)
    fields = [
        i for i, trace in enumerate(animation.traces) if trace["yaxis"] == "y2" and "line" in trace
    ]
    top = animation.layout["yaxis2"]["range"][1]
    for trace, home in zip(fields, (25, 70), strict=True):
        heights = frames_of(animation, trace)[-1]
        assert heights[home + 12] - heights[home] > 0.1 * top
