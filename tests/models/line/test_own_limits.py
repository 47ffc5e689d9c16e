"""Long-time limits, sweeps and maps of scenarios with own utilities, kernels and broadcasters."""

import csv
from itertools import product

import numpy as np
import pytest

from socialfield import ScenarioError, load, simulate, stationary_state, sweep
from socialfield.models.line.outcome.measures import travel
from socialfield.models.line.outlook import long_time_outcome
from socialfield.models.line.steady_states.boundaries import exact_boundaries
from socialfield.models.line.steady_states.limit import long_time_limit, solved_limit
from socialfield.phases.maps import axis_labels, first_span, first_window

WELLS = "-2 * (20 * (x - 0.3) * (x - 0.75))^2"
LOPSIDED = {"shape": "histogram", "values": [4, 1]}


def late(scenario, duration=1e8):
    return simulate(scenario.with_values(duration=duration, frames=2)).P[-1]


def groups(*each, **more):
    alike = np.ones((len(each),) * 2).tolist()
    return load(
        {"range": 3, "duration": 100, "points": 39, "groups": each, "sympathy": alike} | more
    )


@pytest.mark.parametrize("seed", range(16))
def test_a_solved_limit_is_where_the_run_goes(seed):
    chance = np.random.default_rng(seed)
    kernel, count = ["exponential", "gaussian", "bounded"][seed % 3], chance.integers(1, 3)
    is_fed = kernel == "bounded" or chance.random() < 0.4
    each = [
        {"utility": chance.normal(0, 0.7, 7).tolist(), "spontaneous": is_fed * chance.uniform(1, 2)}
        | {"range": chance.uniform(3, 6)}
        for _ in range(count)
    ]
    each += [{"broadcaster": True, "preferred": 0.6, "indifference": 2}] * (seed % 4 == 0)
    contacts = chance.uniform(0.2, 2, (len(each),) * 2).tolist()
    scenario = groups(*each, kernel=kernel, contacts=contacts)
    assert abs(solved_limit(scenario) - late(scenario)).sum(axis=1).max() < 1e-3
    assert stationary_state(scenario).stability == "stable"


UNSOLVABLE = {
    "tied wells": groups({"utility": WELLS, "start": LOPSIDED}),
    "tied wells of two groups": groups(*[{"utility": WELLS, "start": LOPSIDED}] * 2),
    "a plateau": groups({"utility": "min(0, 9 * (x - 0.3))", "start": LOPSIDED}),
    "a flat utility": groups({"utility": "0", "start": LOPSIDED}),
    "two utilities": groups({"utility": "3 * x", "interaction_utility": "-x", "spontaneous": 5}),
    "chambers": load("echo-chambers"),
    "chambers that form": groups(
        {"preferred": 0.525, "indifference": 3}, kernel="bounded", range=2
    ),
    "no jump": load("double-well").with_values(kernel="bounded", R=0.15),
}


@pytest.mark.parametrize("name", UNSOLVABLE)
def test_a_limit_that_no_formula_gives_is_integrated(name):
    scenario = UNSOLVABLE[name]
    assert solved_limit(scenario) is None
    P, status = long_time_limit(scenario)
    assert status == "settled"
    assert travel(P, late(scenario)).max() < 1e-4
    state = stationary_state(scenario, near=P)
    assert state.residual < 1e-9
    assert travel(state.P, P).max() < 1e-3


def test_the_limit_follows_the_end_of_a_ramp():
    scenario = load("slow-campaign").with_values(kernel="exponential")
    assert travel(solved_limit(scenario), late(scenario)).max() < 1e-4
    assert travel(stationary_state(scenario, near=np.ones((2, 96))).P, late(scenario))[1] < 1e-9


def test_a_utility_in_t_has_no_limit():
    scenario = load("double-well").with_values(utility1="sin(t / 50) * tilt * x")
    with pytest.raises(ScenarioError, match="do not depend on t"):
        stationary_state(scenario)
    with pytest.raises(ScenarioError, match="do not depend on t"):
        sweep(scenario, {"tilt": [1]}, long_time=True, progress=False)
    assert sweep(scenario, {"tilt": [1]}, progress=False)["regime"][0] == "still moving"


AXES = ("R", np.linspace(1, 3, 3)), ("L2", np.linspace(3, 12, 10))


@pytest.mark.parametrize(
    "values", [{"utility1": WELLS}, {"interaction_utility1": "x"}, {"kernel": "bounded"}]
)
def test_exact_boundaries_need_bells_and_an_endless_kernel(values):
    assert exact_boundaries(load("compromise"), *AXES)
    assert not exact_boundaries(load("compromise").with_values(**values), *AXES)


@pytest.mark.parametrize("name", ["contacts12", "R1"])
def test_an_exact_boundary_parts_the_cells_along_a_new_axis(name):
    scenario = load("compromise").with_values(kernel="gaussian", contacts21=2)
    vary = {"L2": np.linspace(3, 12, 12), name: np.linspace(0.5, 5, 5)}
    ((_, margin),) = exact_boundaries(scenario, *reversed(vary.items()))
    cells = (dict(zip(vary, it, strict=True)) for it in product(*vary.values()))
    regimes = [long_time_outcome(scenario.with_values(**it)).regime for it in cells]
    is_clear = abs(margin) > 0.05
    assert is_clear.mean() > 0.8
    assert ((np.reshape(regimes, margin.shape) == "compromise") == (margin > 0))[is_clear].all()


def test_measures_leave_broadcasters_out():
    table = sweep(load("slow-campaign"), {"R1": [0.5, 2]}, progress=False)
    assert table["regime"][1] == "following" != table["regime"][0]
    assert table["distance_of_means"].tolist() == [0, 0]
    assert table["peaks"][0] == 1
    deaf = sweep(load("slow-campaign"), {"imitation1": [0]}, progress=False)
    assert deaf["time_to_settle"][0] < 20  # before the campaign sets out


def test_a_sweep_counts_those_who_leave_home_for_a_broadcaster(tmp_path):
    scenario = load("slow-campaign")
    table = sweep(scenario, {"R": [0.5, 2]}, out=tmp_path / "m.csv", progress=False)
    result = simulate(scenario)
    public, x = result.P[-1, 0], result.x
    assert table["left_home"] == pytest.approx([0, public[x > 0.525].sum()], abs=0.005)
    assert table["share_following"] == pytest.approx(
        [0, public[abs(x - 0.8) < 0.1].sum()], abs=0.01
    )
    assert result.outcome.measures["share_following"] == pytest.approx(0.97, abs=0.005)
    assert "time_to_settle,share_following,note" in (tmp_path / "m.csv").read_text()
    assert "share_following" not in sweep(load("compromise"), {"R": [2]}, progress=False).columns


def test_a_limit_that_no_run_shows_has_a_note():
    scenario = load("slow-campaign")
    table = sweep(scenario, {"R": [0.5, 2]}, long_time=True, progress=False)
    assert table["regime"].tolist() == ["following", "following"]
    assert late(scenario.with_values(R=0.5), 1e9)[0, 48:].sum() < 0.01
    assert "has not reached this limit by t = 1e+09" in table["note"][0]
    assert table["note"][1] == ""


def test_the_range_axis_of_a_bounded_kernel_reaches_the_merger():
    scenario = load("echo-chambers")
    ends = [(span := first_span(scenario, "R")).low, span.high]
    apart, merged = sweep(scenario, {"R": ends}, progress=False)["peaks"]
    assert apart > merged == 1
    assert first_span(load("compromise"), "R").high == 5


def test_a_python_function_is_swept_like_its_formula(tmp_path):
    formula, vary = load("double-well"), {"tilt": np.linspace(0, 2, 12)}
    function = formula.with_values(
        utility1=lambda x, barrier, tilt: barrier * np.sin(6.6 * (x - 0.05)) ** 2 + tilt * x
    )
    table = sweep(function, vary, out=tmp_path / "m.csv", progress=False)
    expected = sweep(formula, vary, progress=False)
    assert table["time_to_settle"] == pytest.approx(expected["time_to_settle"], rel=1e-4)
    assert np.isnan(table["left_home"][0])  # two wells are no home
    assert [file.name for file in tmp_path.iterdir()] == ["m.csv"]
    assert len(list(csv.DictReader((tmp_path / "m.csv").read_text().splitlines()))) == 12
    with pytest.raises(ScenarioError, match="Leave the scheduler out"):
        sweep(function, vary, scheduler="never used")


def test_a_parameter_cannot_take_the_place_of_a_column():
    with pytest.raises(ScenarioError, match="my_peaks"):
        sweep(groups({"utility": "cos(peaks * x)"}, parameters={"peaks": 9}), {"peaks": [9]})


@pytest.mark.parametrize(
    ("scenario", "names"),
    [
        (load("double-well"), ("barrier", "tilt")),
        (load("slow-campaign"), ("L1", "R")),
        (groups({"utility": WELLS, "range": 2}), ("R1", "spontaneous1")),
    ],
)
def test_a_map_opens_on_axes_that_matter(scenario, names):
    window = first_window(scenario)
    assert window.names == names
    assert all(span.high - span.low < 20 for span in window.spans)
    assert {"R1", "contacts11"} <= axis_labels(scenario).keys()
