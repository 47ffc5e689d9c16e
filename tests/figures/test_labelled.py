"""Results, sweeps and fits for pandas and xarray, and the snapshot."""

import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from socialfield import Counts, DataError, ScenarioError, fit, load, simulate, sweep
from socialfield.formats.result_files import write_csv

KINDS = ["polarization", "small-crowd", "transport", "hawk-dove", "cliques", "plane-followers"]


def run(name, **values):
    scenario = load(name).with_values(frames=5, **values)
    return simulate(scenario.with_values(points=9) if name.startswith("plane") else scenario)


@pytest.mark.parametrize("name", KINDS)
def test_the_table_is_that_of_the_csv_file_and_the_dataset_holds_the_same(name):
    result = run(name)
    write_csv(result, file := io.BytesIO())
    written = pd.read_csv(io.BytesIO(file.getvalue()))
    table, data = result.to_dataframe(), result.to_xarray()
    assert list(table.name.cat.categories) == list(result.scenario.names)
    pd.testing.assert_frame_equal(
        table, written.drop(columns="version"), check_dtype=False, check_categorical=False
    )
    for row in table.sample(20, replace=True, random_state=0).to_dict("records"):
        cell = data.sel({axis: row["name" if axis == "group" else axis] for axis in data.P.dims})
        assert all(cell[key] == row[key] for key in data.data_vars if key in row)
    assert load(json.loads(data.attrs["scenario"])) == result.scenario
    data["P"] *= 2  # both are the user's to change
    table.loc[0, "P"] = 7
    assert result.P.sum(axis=2) == pytest.approx(1)


def test_a_dataset_has_what_only_some_models_have():
    network, crowd = run("cliques"), run("small-crowd")
    who, whom = network.scenario.names[1:3]
    S = network.to_xarray().S.sel(group=who, whom=whom)
    assert S.values.tolist() == network.S[:, 1, 2].tolist()
    assert (crowd.to_xarray().paths == crowd.paths).all()
    data = run("compromise", utility1=lambda x, t: -x).to_xarray()
    assert np.diff(data.U[0, 0]) == pytest.approx(-np.diff(data.x))


def test_a_scale_lends_its_words():
    answers = ["Yes", "<b>Maybe", "No"]
    start = {"shape": "histogram", "values": [1, 3, 4]}
    groups = [{"preferred": 0.3, "indifference": 5, "start": start}]
    scale = {"question": "Build it?", "answers": answers, "time_unit": "days"}
    result = run("compromise", scale=scale, groups=groups, sympathy=[[1]])
    shares = result.to_dataframe().query("t == 0").groupby("answer").P.sum()
    assert list(shares.index) == answers
    assert shares.tolist() == pytest.approx([1 / 8, 3 / 8, 4 / 8])
    data = result.to_xarray()
    assert data.P[0, 0].groupby("answer").sum().sel(answer="No") == pytest.approx(0.5)
    assert data.t.attrs["units"] == "days"
    layout = result.snapshot().layout
    assert layout.title.text.endswith("600 days")
    assert layout.xaxis2.title.text == "Build it?"
    assert layout.xaxis2.ticktext == ("Yes", "&lt;b&gt;Maybe", "No")
    assert layout.xaxis2.tickvals == pytest.approx([0.205, 0.525, 0.845])
    ends = run("compromise", scale={"ends": ["Left", "Right"]}).snapshot().layout.xaxis2
    assert (ends.ticktext, ends.tickvals) == (("Left", "Right"), (0.05, 1))


def test_the_tables_of_a_fit():
    moves = [[[0, 120, 30], [80, 0, 45], [10, 25, 0]], [[0, 100, np.nan], [90, 0, 40], [20, 30, 0]]]
    regions, people = ["Town", "Hills", "Coast"], [[4000, 9000, 2000]] * 2
    found = fit(Counts(regions, ["May", "June"], moves, people))
    table = found.to_dataframe()
    for name, values in {
        "utility": found.utilities,
        "low": found.utilities - found.margins,
    }.items():
        assert table.pivot(index="period", columns="region", values=name).values.tolist() == (
            values.tolist()
        )
    pairs = found.to_dataframe("moves").set_index(["period", "origin", "destination"])
    assert len(pairs) == 12
    row = pairs.loc["June", "Hills", "Town"]
    assert (row.observed, row.observed_rate, row.fitted) == (90, 0.01, found.fitted[1, 1, 0])
    assert np.isnan(pairs.loc["June", "Town", "Coast"].observed)
    assert fit(Counts(regions, ["May"], moves[0])).to_dataframe("moves").fitted_rate.isna().all()
    with pytest.raises(DataError, match="Did you mean 'moves'"):
        found.to_dataframe("move")


def test_a_missing_library_is_named_with_its_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    monkeypatch.setitem(sys.modules, "xarray", None)
    table = sweep(load("pitchfork"), {"kappa11": [0.5]}, progress=False)
    found = fit(Counts(["No", "Yes"], ["May"], [[0, 40], [10, 0]]))
    for subject in (run("transport"), table, found):
        with pytest.raises(ImportError, match="pip install pandas"):
            subject.to_dataframe()
    with pytest.raises(ImportError, match="pip install xarray"):
        run("transport").to_xarray()


def test_the_library_and_the_commands_import_neither(tmp_path):
    (tmp_path / "f.csv").write_text("from,to,count\nNo,Yes,40\nYes,No,10")
    script = f"""
import contextlib, os, sys, socialfield
from socialfield.cli.main import main
[getattr(socialfield, name) for name in socialfield.__all__]
os.chdir({str(tmp_path)!r})
for line in "run transport", "fit f.csv", "sweep pitchfork --vary kappa11=0:1:2":
    with contextlib.suppress(SystemExit):
        main([*line.split(), "--out", line[:3] + (".json" if "fit" in line else ".csv")])
sys.exit(len(os.listdir()) != 4 or "pandas" in sys.modules or "xarray" in sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_snapshot_has_true_values_on_linear_axes_under_its_true_time():
    result = run("dislike-to-sympathy")
    figure = result.snapshot(0.8 * result.t[-1])
    assert figure.layout.title.text == f"<i>t</i> = {result.t[3]:g}"
    expected = [*result.P[3] / result.dx, *result.V[3]]
    for trace, values in zip(figure.data, expected, strict=True):
        assert trace.y == pytest.approx(values, rel=1e-12)
        assert trace.x == tuple(result.x)
    assert [(axis.type, axis.tickvals) for axis in figure.select_yaxes()] == [("linear", None)] * 2
    assert result.snapshot(show="U").data[1].y == pytest.approx(result.U[-1, 1])


def test_the_axis_of_a_steep_field_shows_where_people_are():
    result = run("compromise", L1=1.5, L2=1.5)
    top = result.snapshot().layout.yaxis2.range[1]
    assert result.V[-1][result.P[-1] > 0.01].max() < top < 1e-6 * result.V[-1].max()


def test_snapshots_of_the_other_models():
    choices, network, plane = run("transport"), run("cliques"), run("plane-followers")
    bars = choices.snapshot().data[1]
    assert (bars.x, bars.y) == (choices.x, tuple(choices.P[-1, 1]))
    image = network.snapshot(0).data[0]
    assert np.array(image.z) * (image.x[1] - image.x[0]) == pytest.approx(network.P[0])
    image = plane.snapshot().data[0]
    up, across = np.unravel_index(np.argmax(image.z), plane.shape)
    assert [image.x[across], image.y[up]] == plane.x[plane.P[-1, 0].argmax()].tolist()
    groups = [{"preferred": [0.2, 0.5, 0.9], "indifference": 6, "spontaneous": 1}]
    cube = run("plane-followers", points=9, groups=groups, sympathy=[[1]])
    curves = cube.snapshot().data
    assert [np.dot(c.x, c.y) * cube.dx for c in curves] == pytest.approx(cube.P[-1, 0] @ cube.x)


@pytest.mark.parametrize(
    ("given", "message"),
    [({"t": 1e9}, "from 0 to"), ({"t": "end"}, "from 0 to"), ({"show": "V"}, "Choose from: P")],
)
def test_a_snapshot_refuses_what_the_run_does_not_have(given, message):
    with pytest.raises(ScenarioError, match=message):
        run("transport").snapshot(**given)
