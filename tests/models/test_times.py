"""Runs at given times, and the outcome of a run."""

import base64
import io

import numpy as np
import pandas as pd
import pytest

from socialfield import ScenarioError, load, simulate, sweep
from socialfield.formats.result_files import write_csv, write_npz

KINDS = [
    "trendsetters",
    "dislike-to-sympathy",
    "memory",
    "transport",
    "gravity",
    "rock-paper-scissors",
    "cliques",
    "hysteresis",
    "plane-followers",
]


def small(name):
    scenario = load(name).with_values(frames=41)
    return scenario.with_values(points=12) if name.startswith("plane") else scenario


@pytest.mark.parametrize("name", KINDS)
def test_given_times_have_the_frames_and_the_outcome_of_the_even_run(name):
    even, kept = simulate(small(name)), [1, 2, 7, 40]
    times = even.t[kept] * [1 + 1e-15, 1, 1, 1]  # one is a hair beside an even frame
    result = simulate(small(name), times=times)
    assert result.t.tolist() == times.tolist()
    for key, values in result.arrays().items():
        whole = even.arrays()[key]
        if key in ("P", "S"):
            assert np.allclose(values, whole[kept], atol=1e-4)
        elif np.ndim(whole) > 2:
            assert values.shape == whole[kept].shape
    assert result.outcome[:2] == even.outcome[:2]
    figure = result.figure()
    assert figure.layout.title.text == even.figure().layout.title.text
    assert {frame.name for frame in figure.frames} <= {f"{t:.4g}" for t in times}
    assert not result.P.flags.writeable


def test_uneven_times_beyond_the_duration_follow_the_logistic_curve():
    scenario = load("logistic-growth").with_values(duration=1)
    t = np.geomspace(1e-3, 40, 9)
    result = simulate(scenario, times=t)
    growth = scenario.imitation - scenario.giving_up
    limit = growth / scenario.imitation
    exact = limit / (1 + (limit / scenario.start - 1) * np.exp(-growth * t))
    assert result.P[:, 0, 1] == pytest.approx(exact, rel=1e-4)
    assert result.scenario.duration == 40
    assert "at t = 40" in result.outcome.sentence
    assert t.flags.writeable


def test_a_lone_time_is_judged_by_the_way_there():
    early = simulate(load("compromise"), times=[2])
    assert early.outcome.regime == "still moving"
    assert early.outcome.sentence.startswith("Still moving: at t = 2 ")
    assert [frame.name for frame in early.figure().frames] == ["2"]
    assert simulate(load("compromise"), times=[2000]).outcome.regime == "compromise"


def numbers(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def test_the_slider_shows_each_given_time_as_it_was():
    result = simulate(load("cliques"), times=[0.3, 100.001, 100.002, 200])
    frames = result.figure().to_dict()["frames"]
    assert [float(frame["name"]) for frame in frames] == result.t.tolist()
    for frame, opinions in zip(frames, result.opinions, strict=True):
        (people,) = (trace for trace in frame["data"] if "marker" in trace)
        assert numbers(people["x"]) == pytest.approx(opinions, abs=1e-6)


@pytest.mark.parametrize("equation", ["jumps", "langevin"])
def test_individuals_at_given_times_make_true_files(equation):
    scenario = load("small-crowd").with_values(equation=equation)
    result = simulate(scenario, times=[0.5, 3, 20])
    write_npz(result, npz := io.BytesIO())
    write_csv(result, csv := io.BytesIO())
    arrays = np.load(io.BytesIO(npz.getvalue()))
    assert arrays["t"].tolist() == [0.5, 3, 20]
    assert len(arrays["paths"]) == len(arrays["path_forces"]) == len(arrays["V"]) == 3
    assert pd.read_csv(io.BytesIO(csv.getvalue())).t.unique().tolist() == [0.5, 3, 20]
    outcome, P = result.outcome, result.P[-1]
    assert "at t = 20;" in outcome.sentence
    assert outcome.sentence.lower().startswith(outcome.regime)
    assert outcome.measures["distance_of_means"] == pytest.approx(np.ptp(P @ result.x))
    assert np.isnan(outcome.measures["peaks"])
    assert [frame.name for frame in result.figure().frames] == ["0.5", "3", "20"]


def test_a_memory_kernel_takes_times_and_is_judged_by_its_own_run():
    scenario = load("memory").with_values(points=24)
    own = simulate(
        scenario.with_values(memory=0),
        times=[0.7, 5],
        memory_kernel=lambda lag: np.exp(-lag / scenario.memory) / scenario.memory,
    )
    built_in = simulate(scenario, times=[0.7, 5])
    assert np.abs(own.P - built_in.P).sum(axis=2).max() < 1e-3
    without = simulate(scenario.with_values(memory=0), times=[5]).outcome.measures["left_home"]
    assert own.outcome.measures["left_home"] == pytest.approx(
        built_in.outcome.measures["left_home"], abs=1e-3
    )
    assert abs(own.outcome.measures["left_home"] - without) > 0.01


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([], "one or more numbers"),
        ("soon", "one or more numbers"),
        ([[1, 2], [3]], "one or more numbers"),
        ([1, -2], r"times\[1\] is -2"),
        ([np.nan, 2], r"times\[0\] is nan"),
        ([1, 3, 3], r"ascend, but times\[2\] is 3, after 3"),
        ([0], "The last of the times"),
        ([1, np.inf], "The last of the times"),
        (np.arange(20_000), "too many times.*10001"),
    ],
)
def test_bad_times_are_named(times, message):
    with pytest.raises(ScenarioError, match=message):
        simulate(load("compromise"), times=times)


@pytest.mark.parametrize(
    ("name", "symbol", "value"),
    [
        ("compromise", "L2", 6.5),
        ("polarization", "R", 1),
        ("memory", "R", 1),
        ("pitchfork", "kappa11", 1.5),
        ("fashion-cycle", "kappa11", 1.2),
    ],
)
def test_the_outcome_is_the_row_of_a_sweep(name, symbol, value):
    row = sweep(load(name), {symbol: [value]}, progress=False).to_dataframe().iloc[0].to_dict()
    regime, _, measures, note = simulate(load(name).with_values(**{symbol: value})).outcome
    found = {symbol: value, "regime": regime, **measures, "note": note}
    assert found == pytest.approx(row, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("name", ["pitchfork", "logistic-growth", "hawk-dove"])
def test_rates_of_ones_own_are_not_described_by_the_theory_without_them(name):
    result = simulate(load(name), rates=[[[0, 500], [0, 0]]])  # all flee to the first choice
    assert f"{result.x[0]} leads with 100" in result.outcome.sentence
    assert result.outcome.regime == "at rest"
