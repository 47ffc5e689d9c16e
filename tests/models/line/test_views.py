"""What the Lab's views draw, against closed forms."""

import csv
import gzip
import io

import numpy as np
import plotly.graph_objects as go
import pytest

from socialfield import load, simulate
from socialfield.dashboard.animations.line import VIEWS, crowd_run, line_animation
from socialfield.formats.result_files import write_csv, write_npz
from socialfield.models.line.figures.look import Look
from tests.dashboard.wire import unpack

X = np.linspace(0.05, 1, 96)
ANSWERS = {"question": "=Ban cars?", "answers": ["<b>No", "½", "100%{x}"], "time_unit": "<i>days"}


def shown(scenario, view="stage", **look):
    return unpack(line_animation(scenario, view, False, look=Look(**look)))


def find(animation, key="y", **wanted):
    """The frames of each trace that has these settings, in true values."""
    found = []
    for track in animation["tracks"]:
        trace = animation["traces"][track["trace"]]
        settings = trace | trace.get("marker", {}) | trace.get("meta", {})
        if track["key"] == key and wanted.items() <= settings.items():
            knee = settings.get("knee")
            found.append(knee * np.sinh(track["frames"]) if knee else track["frames"])
    return found


def texts(animation):
    return [note["text"] for note in animation["layout"]["annotations"]]


def at_rest(**values):
    """Spontaneous changes alone, which end in exp(2U)."""
    firm = {"preferred": 0.3, "indifference": 3, "imitation": 0, "spontaneous": 100}
    groups = [firm, firm | {"preferred": 0.7, "size": 3}]
    return load("compromise").with_values(groups=groups, **values)


def normal(centre, width):
    heights = np.exp(-0.5 * ((X - centre) / width) ** 2)
    return heights / heights.sum() / 0.01


def test_the_utility_is_shown_where_it_is_a_scenarios_own_or_asked_for():
    plain, own = load("compromise"), load("double-well")
    assert "yaxis3" not in shown(plain)["layout"]
    assert "yaxis3" not in shown(own, utility=False)["layout"]
    ((bell,),) = find(shown(plain, utility=True), utility=0)
    np.testing.assert_allclose(bell, -0.5 * ((X - 0.3) / 0.275) ** 2, rtol=1e-4, atol=1e-12)
    animation = shown(own.with_values(utility1="-3 * (20 * (x - 0.3) * (x - 0.75))^2"))
    ((wells,),) = find(animation, utility=0)
    np.testing.assert_allclose(wells, -3 * (20 * (X - 0.3) * (X - 0.75)) ** 2, 1e-4, 1e-12)
    low, high = animation["layout"]["yaxis3"]["range"]
    assert wells.min() < low < wells[47] < 0 < high  # the barrier shows, and the walls run off
    ((peaks,),) = find(animation, "x", symbol="triangle-up")
    np.testing.assert_allclose(np.sort(peaks), [0.3, 0.75, np.nan, np.nan], 1e-4)


def test_both_utilities_follow_ramps_and_the_time():
    scenario = load("compromise").with_values(
        parameters={"h": 0},
        utility1="h * x",
        interaction_utility1="t * x / 600",
        changes=[{"at": 0, "over": 300, "set": {"h": 2, "x2": 0.45}}],
    )
    animation, t = shown(scenario), np.linspace(0, 600, 201)
    ramp = np.minimum(t / 300, 1)
    np.testing.assert_allclose(find(animation, utility=0)[0], np.outer(2 * ramp, X), 1e-4)
    np.testing.assert_allclose(
        find(animation, interaction_utility=0)[0], np.outer(t / 600, X), 1e-4
    )
    slope, bell = find(animation, "x", symbol="triangle-up")
    assert np.isnan(slope[0]).all()  # a flat utility has no peak
    np.testing.assert_allclose(slope[1:, 0], 1)
    np.testing.assert_allclose(bell[:, 0], 0.75 - 0.3 * ramp, 1e-6)
    shaded = [it for it in shown(scenario, "measures")["layout"]["shapes"] if it["type"] == "rect"]
    assert [(it["x0"], it["x1"]) for it in shaded] == [(0, 300)] * 3


def test_a_broadcaster_has_a_marker_no_field_and_no_say_in_the_axis():
    scenario = load("slow-campaign")
    animation, t = shown(scenario), np.linspace(0, 300, 201)
    (place,) = find(animation, "x", broadcaster=1)
    np.testing.assert_allclose(place[:, 0], np.interp(t, [20, 220], [0.25, 0.8]), 1e-6)
    assert not find(animation, name="Campaign", yaxis="y2")
    unheard = load("slow-campaign").with_values(changes=[], s12=0, s11=0)
    sharp = unheard.with_values(utility2="-100 * abs(x - 0.5)")
    assert shown(sharp)["layout"]["yaxis"]["range"] == shown(unheard)["layout"]["yaxis"]["range"]
    assert "Overlap" not in texts(shown(scenario, "measures"))
    assert "On Campaign" not in texts(shown(scenario, "forces-by-source"))


def test_a_broadcaster_has_no_dots_and_cannot_be_followed():
    animation = shown(load("slow-campaign").with_values(equation="jumps", followed=150))
    (heights,) = find(animation, size=5)
    bottom = animation["layout"]["yaxis2"]["range"][0]
    assert heights[:, :100].min() > bottom > heights[:, 100:].max()
    assert "Force on Person 100 (Public)" in texts(animation)


def test_the_total_counts_each_group_by_its_size():
    width = 0.15 / 2**0.5
    scenario = at_rest(changes=[{"at": 300, "over": 300, "set": {"size1": 3}}])
    (total,) = find(shown(scenario, total=True), name="All groups")
    left, right = normal(0.3, width), normal(0.7, width)
    np.testing.assert_allclose(
        total[[100, 200]], [(left + 3 * right) / 4, (left + right) / 2], 2e-3
    )
    campaign = shown(load("slow-campaign"), total=True)
    public = find(campaign, name="Public", yaxis="y", mode="lines")
    np.testing.assert_allclose(find(campaign, name="All groups"), public, 2e-4, 1e-30)


@pytest.mark.parametrize("equation", ["fokker-planck", "boltzmann"])
def test_the_stationary_formula_is_where_the_fokker_planck_curve_comes_to_rest(equation):
    animation = shown(at_rest(equation=equation, R=0.5), stationary=True)
    (formula,) = find(animation, name="Group 1, stationary formula")
    name = "Group 1" if equation == "fokker-planck" else "Group 1, Fokker-Planck"
    (curve,) = find(animation, name=name, yaxis="y", mode="lines")
    # Without meetings K and Q are constant, so the formula tells the end from the start.
    ringed = np.isfinite(formula[-1])
    assert ringed[10:50].all()
    np.testing.assert_allclose(formula[0, ringed], curve[-1, ringed], 2e-3)
    np.testing.assert_allclose(formula[0], normal(0.3, 0.15 / 2**0.5), atol=0.15)


def test_without_diffusion_the_formula_is_left_out_and_the_page_says_why():
    animation = shown(load("one-sided-dislike"), stationary=True)
    name = load("one-sided-dislike").names[1]
    assert np.isnan(find(animation, name=f"{name}, stationary formula")).all()
    assert any(f"left out for {name} " in notice["text"] for notice in animation["notices"])


@pytest.mark.parametrize("view", ["stage", "forces", "forces-by-source"])
def test_an_axis_is_either_linear_or_marked(view):
    assert "compressed axis" in texts(shown(load("compromise"), view))
    animation = shown(load("compromise"), view, linear=True)
    assert "compressed axis" not in texts(animation)
    for axis in (animation["layout"][key] for key in ("yaxis", "yaxis2")):
        heights, values = np.array(axis["tickvals"]), np.array(axis["ticktext"], float)
        assert len(values) > 2
        np.testing.assert_allclose(heights / heights[-1], values / values[-1], 1e-5)


@pytest.mark.parametrize(("view", "symbol"), [("surfaces", "P"), ("field-surfaces", "V")])
def test_surfaces_hold_the_run(view, symbol):
    result, traces = simulate(load("trendsetters")), shown(load("trendsetters"), view)["traces"]
    surfaces = [trace for trace in traces if trace.get("type") == "surface"]
    true = [trace["meta"]["knee"] * np.sinh(trace["z"]) for trace in surfaces]
    expected = {"P": result.P / 0.01, "V": result.V}[symbol][::2].swapaxes(0, 1)
    np.testing.assert_allclose(true, expected, 5e-4, 1e-30)
    np.testing.assert_allclose(surfaces[1]["y"], np.linspace(0, 300, 101))


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_has_the_scales_words_as_plain_text(view):
    ends = {"ends": ["<b>No", "100%{x}"], "time_unit": "<i>days"}
    for scale in (ANSWERS, ends):
        result = simulate(load("slow-campaign").with_values(scale=scale, frames=5))
        animation = VIEWS[view](result, look=Look(utility=True, total=True))
        go.Figure(animation.traces, animation.layout)  # Plotly accepts every setting
        layout = str(animation.layout)
        assert "&lt;b&gt;No" in layout
        assert "100&#37;{x}" in layout
        assert ("(&lt;i&gt;days)" in layout) == ("Time" in layout)
        assert "<i>days" not in layout + str(animation.traces)


def test_answers_stand_amid_equal_bins():
    axis = shown(load("compromise").with_values(scale=ANSWERS))["layout"]["xaxis2"]
    assert axis["tickvals"] == pytest.approx([0.205, 0.525, 0.845])
    assert axis["minor"]["tickvals"] == pytest.approx([0.365, 0.685])


def test_files_get_the_scales_words_after_all_that_they_had():
    plain = load("compromise").with_values(frames=2)
    tables, arrays = [], io.BytesIO()
    for scenario in (plain, plain.with_values(scale=ANSWERS)):
        write_csv(result := simulate(scenario), file := io.BytesIO())
        tables.append(list(csv.reader(io.StringIO(file.getvalue().decode("utf-8-sig")))))
    assert [row[:9] for row in tables[1]] == tables[0]
    last = dict(zip(tables[1][0][9:], tables[1][-1][9:], strict=True))
    assert last == {"question": "'=Ban cars?", "time_unit": "'<i>days", "answer": "'100%{x}"}
    write_npz(result, arrays)
    saved = np.load(io.BytesIO(arrays.getvalue()))
    assert saved["answer"].tolist() == np.repeat(ANSWERS["answers"], 32).tolist()
    assert (saved["question"], saved["version"]) == ("=Ban cars?", 1)


@pytest.mark.parametrize(
    ("equation", "error", "size"), [("jumps", 1e-9, 125), ("langevin", 5e-4, 195)]
)
def test_dots_travel_within_a_pixel_and_in_few_bytes(equation, error, size):
    scenario = load("compromise").with_values(equation=equation)
    packed = line_animation(scenario, "stage", False)
    (places,) = find(unpack(packed), "x", size=5)
    assert np.abs(places - crowd_run(scenario).paths).max() <= error + 1e-12
    assert len(gzip.compress(packed, 1)) < 1000 * size
