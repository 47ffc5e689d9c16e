"""Own utilities, kernels, ramps and broadcasters, against a plain dense reference."""

from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm

from socialfield import ScenarioError, SimulationError, load, save, simulate
from socialfield.formats.links import from_token, to_token
from socialfield.models.line.outcome.measures import travel
from socialfield.solvers import engine
from tests.general_reference import General
from tests.reference import distance

WELLS = "-h * (25 * (x - 0.3) * (x - 0.7))^2"
PAIR = [
    {"preferred": 0.3, "indifference": 5, "spontaneous": 0.4, "avoidance": 0.5},
    {"preferred": 0.7, "indifference": 7, "size": 2},
]
BASE = {"range": 2, "sympathy": [[1, 0.4], [0.8, 1]], "duration": 20, "points": 24, "frames": 21}


def data_with(first=(), second=(), **keys):
    return BASE | {"groups": [PAIR[0] | dict(first), PAIR[1] | dict(second)]} | keys


def ramp(at, over, **values):
    return {"at": at, "over": over, "set": values}


CASES = {
    "formula": data_with({"utility": WELLS}, parameters={"h": 0.3}),
    "values": data_with({"utility": [0, 2, -1, 1, -3]}),
    "two utilities": data_with({"utility": "3 * x", "interaction_utility": "-10 * (x - 0.5)^2"}),
    "gaussian": data_with(kernel="gaussian"),
    "bounded": data_with(kernel="bounded", range=3),
    "own ranges": data_with({"range": 0.7}, {"range": 4}),
    "contacts": data_with(contacts=[[0.2, 3], [1, 0]]),
    "histogram": data_with({"start": {"shape": "histogram", "values": [3, 1, 0, 1, 2]}}),
    "formula in t": data_with({"utility": "-20 * (x - 0.5 - 0.3 * sin(t / 2))^2"}),
    "ramps": data_with(changes=[ramp(2, 9, x1=0.8, s12=1, R=4), ramp(6, 8, x1=0.2, L2=3)]),
    "ramps of optional keys": data_with(changes=[ramp(0, 9, R=1), ramp(4, 30, R2=5, contacts21=4)]),
    "ramp of a parameter": data_with(
        {"utility": WELLS}, parameters={"h": 0}, changes=[ramp(3, 10, h=0.3), ramp(8, 0, h=0.1)]
    ),
    "ramp of a bounded range": data_with(kernel="bounded", changes=[ramp(1, 15, R=5)]),
    "broadcaster": data_with(
        second={"broadcaster": True, "indifference": 2},
        changes=[ramp(2, 8, x2=0.2), ramp(14, 0, x2=0.9)],
    ),
    "all at once": data_with(
        {"utility": WELLS + " + 0.1 * t * x", "interaction_utility": [0, 1, 0], "range": 3},
        kernel="gaussian",
        parameters={"h": 0.1},
        contacts=[[1, 2], [0.5, 1]],
        changes=[ramp(5, 10, h=0.2, spontaneous1=0, avoidance2=1, R=1)],
    ),
}
each_case = pytest.mark.parametrize("data", CASES.values(), ids=CASES)
each_equation = pytest.mark.parametrize("equation", ["boltzmann", "fokker-planck"])


def error_of(data, stops=()):
    result = simulate(load(data))
    return distance(result.P, General(data).frames(result.P[0], result.t, stops))


@each_case
@each_equation
def test_both_engines_agree_with_the_reference(data, equation, monkeypatch):
    data = data | {"equation": equation}
    result, reference = simulate(load(data)), General(data)
    expected = reference.frames(result.P[0], result.t)
    K, Q = np.array(
        [reference.moments(*it) for it in zip(result.P, result.t, strict=True)]
    ).swapaxes(0, 1)
    for path in ("compiled", "scipy"):
        monkeypatch.setenv(engine.SETTING, path)
        found = simulate(load(data))
        assert distance(found.P, expected) < 3e-4
        tolerance = 1e-9 if path == "compiled" else 1e-2
        np.testing.assert_allclose(found.K, K, 0, tolerance * abs(K).max())
        np.testing.assert_allclose(found.Q, Q, 0, tolerance * Q.max())
        np.testing.assert_allclose(sum(found.K_by_process.values()), found.K, atol=1e-9)


@each_case
def test_memory_agrees_with_the_reference(data):
    data = data | {"memory": 0.05, "duration": 12}
    assert error_of(data) < 1e-3


@pytest.mark.parametrize("name", ["all at once", "broadcaster"])
def test_so_does_a_memory_kernel(name):
    data = CASES[name] | {"duration": 8, "equation": "fokker-planck", "points": 10}
    result = simulate(load(data), memory_kernel=lambda lag: 10 * np.exp(-10 * lag))
    assert distance(result.P, General(data | {"memory": 0.1}).frames(result.P[0], result.t)) < 1e-3


@each_case
@pytest.mark.parametrize(
    ("equation", "limit"), [("jumps", "boltzmann"), ("langevin", "fokker-planck")]
)
def test_a_large_crowd_follows_its_smooth_equation(data, equation, limit):
    groups = [group | {"individuals": 20_000} for group in data["groups"]]
    scenario = load(data | {"groups": groups, "equation": equation, "points": 48})
    smooth = simulate(scenario.with_values(equation=limit)).P
    assert (
        travel(simulate(scenario).P, smooth).max() < 0.015 < travel(smooth[0], smooth[-1]).max() / 5
    )


def test_three_people_under_any_kernel_obey_the_master_equation_of_all_their_states():
    first = {"individuals": 2, "utility": "x", "interaction_utility": "-x", "spontaneous": 2}
    data = data_with(first, {"individuals": 1, "range": 9, "indifference": 12}, range=15)
    data |= {"kernel": "gaussian", "points": 3, "duration": 1, "frames": 2, "equation": "jumps"}
    reference, states = General(data), list(product(range(3), repeat=3))
    generator = np.zeros((27, 27))
    for state, (person, a), j in product(states, enumerate((0, 0, 1)), range(3)):
        p = np.array([np.bincount(state[:2], minlength=3) / 2, np.eye(3)[state[2]]])
        after = states.index((*state[:person], j, *state[person + 1 :]))
        generator[after, states.index(state)] += reference.rates(p, 0)[a, j, state[person]]
    expected = 1500 * expm(generator - np.diag(generator.sum(axis=0))).mean(axis=1)
    seen, scenario = np.zeros(27), load(data)
    for seed in range(1500):
        ends = simulate(scenario.model_copy(update={"seed": seed})).paths[-1]
        seen[states.index(tuple(np.searchsorted(reference.x, ends - 1e-9)))] += 1
    assert ((seen - expected) ** 2 / expected).sum() < 54  # chi-squared, 26 degrees, p = 0.001


STIFF = {
    "steep wells": data_with({"utility": WELLS}, parameters={"h": 2}, duration=300),
    "gaussian": data_with({"indifference": 1.5}, kernel="gaussian", duration=1e4),
    "bounded": data_with({"indifference": 1}, kernel="bounded", duration=1e4),
    "own ranges": data_with({"indifference": 2, "range": 0.7}, duration=1e4),
    "two utilities": data_with({"interaction_utility": "-60 * (x - 0.9)^2"}, duration=1e3),
    "slow ramp": data_with({"indifference": 2}, duration=1e3, changes=[ramp(10, 900, x1=0.8)]),
    "empty bins": data_with(
        {"start": {"shape": "histogram", "values": [1, 0, 0, 0]}}, kernel="bounded", duration=1e3
    ),
}


@pytest.mark.parametrize("data", STIFF.values(), ids=STIFF)
def test_stiff_runs_agree_with_the_reference(data):
    assert error_of(data) < 1e-3


@each_equation
@pytest.mark.parametrize(
    "pulse",
    [
        "exp(-((t - 317.3) / 0.02)^2)",
        "max(0, 1 - abs(t - 317.3) / 0.03)",
        "(tanh((t - 317.28) / 0.01) - tanh((t - 317.32) / 0.01)) / 2",
        "1 / (1 + ((t - 317.3) / 0.02)^8)",
    ],
)
def test_a_brief_pulse_is_not_stepped_over(pulse, equation):
    group = {"utility": f"25 * x * {pulse}", "imitation": 0, "spontaneous": 0.05}
    data = BASE | {"groups": [group], "sympathy": [[1]], "duration": 600, "equation": equation}
    result = simulate(load(data))
    assert distance(result.P[11], result.P[10]) > 0.5
    assert error_of(data, stops=np.linspace(317, 317.6, 31)) < 1e-3


@pytest.mark.parametrize("kernel", ["exponential", "gaussian", "bounded"])
def test_exact_results_hold_for_any_utility(kernel):
    rng = np.random.default_rng(0)
    U = rng.normal(size=(2, 24)) / 2
    pair = [{"utility": list(own), "imitation": 0, "spontaneous": 1} for own in U]
    data = BASE | {"groups": pair, "kernel": kernel, "duration": 1e6}
    np.testing.assert_allclose(simulate(load(data)).P[-1], normalised(np.exp(2 * U)), atol=1e-5)

    # Imitation of a group that stays where it is, and of one's own kind.
    pair = [{"utility": list(U[0])}, {"utility": list(U[1]), "imitation": 0, "size": 3}]
    P = simulate(load(data | {"groups": pair})).P[-1]
    np.testing.assert_allclose(
        P[0], normalised((P[0] + 0.4 * 3 * P[1]) * np.exp(2 * U[0])), atol=1e-5
    )


def normalised(heights):
    return heights / heights.sum(axis=-1, keepdims=True)


def test_python_functions_give_what_formulas_and_names_give():
    def wells(x, t, h=1):
        return -h * (25 * (x - 0.3) * (x - 0.7)) ** 2 + 0.1 * t * x

    typed = load(CASES["all at once"])
    given = typed.with_values(utility1=wells, kernel=lambda z: np.exp(-z * z / 2))
    assert distance(simulate(given).P, simulate(typed).P) < 1e-4
    one_by_one = typed.with_values(utility1=lambda x: 1 if x > 0.5 else 0, h=0)
    assert set(simulate(one_by_one).U[:, 0].ravel()) == {0, 1}


def test_a_function_is_not_lost_in_saving(tmp_path):
    with pytest.raises(ScenarioError, match="was a Python function"):
        save(load("compromise").with_values(utility1=np.sin), tmp_path / "own.toml")
    assert not list(tmp_path.iterdir())


@each_case
def test_files_and_links_keep_every_key(data, tmp_path):
    scenario = load(data)
    for name in ("own.toml", "own.json"):
        save(scenario, tmp_path / name)
        assert load(tmp_path / name) == scenario
    assert from_token(to_token(scenario)) == scenario
    assert hash(scenario) == hash(load(data))


@pytest.mark.parametrize("points", [5, 24, 96, 101])
def test_each_bin_of_a_histogram_keeps_its_share(points):
    result = simulate(load(CASES["histogram"] | {"points": points}))
    bins = ((np.arange(points) + 0.5) / points * 5).astype(int)
    np.testing.assert_allclose(np.bincount(bins, result.P[0, 0]), np.array([3, 1, 0, 1, 2]) / 7)


@pytest.mark.parametrize(
    ("utility", "words"),
    [
        ("log(x - 0.5)", r"Group 1 is not a number at x = 0.05, t = 0\."),
        ("1 / (x - 1)", "is infinite at x = 1, t = 0"),
        ("sqrt(10 - t)", r"not a number at x = 0.05, t = 1\d"),
        ("-400 * x", "too steep to integrate: at t = 0 it is -400 at x = 1, and -20 at x = 0.05"),
        ("x / (t - 7)", r"at t = [67]\.\d+|t = 7\b"),
    ],
)
def test_a_bad_value_is_named_with_its_place_and_time(utility, words):
    with pytest.raises(ScenarioError, match=words):
        simulate(load(data_with({"utility": utility})))


def test_a_utility_that_swings_without_end_is_refused():
    with pytest.raises(SimulationError, match="change too often"):
        simulate(load(data_with({"utility": "x * sin(1e6 * t)"})))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"utility1": "h * x"}, "utility of group 1 has a fault at character 1.*'h' is unknown"),
        ({"utility1": [1]}, "must have 2 to 2000 values"),
        ({"utility1": [1, float("nan")]}, "has a value that must be a number"),
        ({"utility1": {"a": 1}}, "must be a formula in quotes or a list"),
        ({"utility3": "x"}, "no such group"),
        ({"utility1": "x", "L1": 3}, "L1 has no effect"),
        ({"utility1": lambda x, time: x}, "the argument 'time'"),
        ({"utility1": "t * x", "duration": "auto"}, "depends on t"),
        ({"kernel": "gauss"}, "Did you mean 'gaussian'"),
        ({"contacts": [[1]]}, "contacts must be a 2 x 2 matrix"),
        ({"contacts12": -1}, r"\(contacts12\) must be a number from 0"),
        ({"parameters": {"L1": 1}}, "has a meaning already"),
        ({"parameters": {"my h": 1}}, "Begin with a letter"),
        ({"parameters": {"h": "2"}}, "the parameter 'h' must be a number"),
    ],
)
def test_a_slip_is_explained(values, words):
    with pytest.raises(ScenarioError, match=words):
        load("compromise").with_values(**values)


def test_other_models_refuse_a_ramp():
    with pytest.raises(ScenarioError, match="Only the model 'line' has ramps"):
        load("cliques").with_values(changes=[ramp(1, 2, R=2)])
