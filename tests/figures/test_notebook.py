import base64
import json

import numpy as np
import pytest

import socialfield
from socialfield.fitting.examples import example_counts

KINDS = [
    "trendsetters",
    "small-crowd",
    "transport",
    "logistic-growth",
    "gravity",
    "rock-paper-scissors",
    "cliques",
    "hysteresis",
    "plane-followers",
]


def shown(subject):
    return subject._repr_mimebundle_()["application/vnd.plotly.v1+json"]


def array(packed):
    values = np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])
    return values.reshape([int(n) for n in packed.get("shape", "-1").split(",")])


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_gives_a_small_figure_whose_panels_do_not_overlap(name):
    figure = shown(socialfield.simulate(socialfield.load(name).with_values(frames=21)))
    assert len(json.dumps(figure)) < 250_000
    assert "click to" not in json.dumps(figure)
    layout = figure["layout"]
    panels = {(trace["xaxis"], trace["yaxis"]) for trace in figure["data"] if "xaxis" in trace}
    covered = np.zeros((200, 200), int)
    for axes in panels:
        ends = [np.multiply(200, layout[f"{a[0]}axis{a[1:]}"]["domain"]).astype(int) for a in axes]
        covered[slice(*ends[0]), slice(*ends[1])] += 1
    assert covered.max() == 1
    steps = [step["args"][0][0] for step in layout["sliders"][0]["steps"]]
    assert steps == [frame["name"] for frame in figure["frames"]]


def test_a_run_shows_its_end_and_the_slider_its_past():
    groups = [{"name": "<b>%{x}", "preferred": 0.3, "indifference": 9}]
    scenario = socialfield.load("compromise").with_values(
        groups=groups, sympathy=[[1]], duration=50
    )
    result = socialfield.simulate(scenario)
    figure = shown(result)
    assert np.allclose(array(figure["data"][0]["customdata"]), result.P[-1, 0] / result.dx, 1e-6)
    middle = figure["frames"][5]
    assert middle["name"] == "25"
    assert np.allclose(array(middle["data"][0]["customdata"]), result.P[100, 0] / result.dx, 1e-6)
    listed = [trace["name"] for trace in figure["data"] if trace.get("showlegend", True)]
    assert listed == ["&lt;b&gt;&#37;{x}"]


def test_a_fit_shows_each_utility_by_its_name():
    fit = socialfield.fit(example_counts("canada"))
    assert fit.counts.notes[0] in fit.figure().layout.title.text.replace("<br>", " ")
    dots = fit.figure().data[-1]
    expected = dict(zip(fit.regions, fit.utilities[0], strict=True))
    assert dict(zip(dots.text, dots.x, strict=True)) == pytest.approx(expected, rel=1e-4)


def test_a_sweep_is_drawn_in_order_with_further_parameters_held():
    vary = {"R": [2], "L1": [12, 3], "L2": [3, 12, 7]}
    table = socialfield.sweep(socialfield.load("compromise"), vary, progress=False)
    figure = shown(table)
    assert "over L1 and L2, at R = 2" in figure["layout"]["title"]["text"]
    cells = figure["data"][0]
    x, y, z = (array(cells[key]) for key in "xyz")
    assert (x.tolist(), y.tolist()) == ([3, 12], [3, 7, 12])
    for L1, L2, regime in zip(table["L1"], table["L2"], table["regime"], strict=True):
        assert cells["meta"]["regimes"][z[y == L2, x == L1].item()] == regime
    assert len(set(table["regime"])) > 1


def test_a_sweep_of_one_parameter_shows_a_measure():
    table = socialfield.sweep(socialfield.load("compromise"), {"L2": [3, 12]}, progress=False)
    dots = {trace.name: (trace.x[0], trace.y[0]) for trace in table.figure().data}
    rows = zip(table["regime"], table["L2"], table["overlap"], strict=True)
    assert dots == {regime: (L2, overlap) for regime, L2, overlap in rows}
