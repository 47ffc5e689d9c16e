"""A finite population, against exact laws and the equations that it approaches."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.linalg import expm

import socialfield
from socialfield import ScenarioError, SimulationError, load, simulate
from socialfield.models.line.individuals import simulate as run
from socialfield.models.line.individuals.simulate import Allowance, expected_work
from socialfield.models.line.outcome.measures import travel
from socialfield.models.line.scenario import SMOOTH_LIMITS

both = pytest.mark.parametrize("equation", SMOOTH_LIMITS)


def crowd(name, equation, people, **values):
    scenario = load(name).with_values(equation=equation, **values)
    groups = [group.model_dump() | {"individuals": people} for group in scenario.groups]
    return scenario.with_values(groups=groups)


def smooth(scenario):
    return simulate(scenario.with_values(equation=SMOOTH_LIMITS[scenario.equation]))


@both
def test_the_distance_from_the_smooth_solution_falls_as_one_over_the_root_of_n(equation):
    mixed = {"s12": 0.6, "avoidance1": 1, "spontaneous2": 0.3, "duration": 20, "frames": 3}
    mixed["changes"] = [{"at": 8, "set": {"x2": 0.5, "R": 2.5}}]
    sizes, errors = (100, 1600, 25_600), []
    for people, seeds in zip(sizes, (16, 8, 3), strict=True):
        scenario = crowd("compromise", equation, people, **mixed)
        exact = smooth(scenario).P
        runs = [simulate(scenario.with_values(seed=seed)).P[-1] for seed in range(seeds)]
        errors.append(travel(np.array(runs), exact[-1]).mean())
    assert travel(exact[0], exact[-1]).min() > 20 * errors[-1]
    assert np.polyfit(np.log(sizes), np.log(errors), 1)[0] == pytest.approx(-0.5, abs=0.1)


def test_three_people_obey_the_master_equation_of_all_their_states():
    tastes = {"avoidance1": 2, "spontaneous2": 0.5, "size2": 1.5, "s12": 0.4, "L1": 9, "R": 15}
    scenario = crowd("compromise", "jumps", 1, points=3, duration=1.5, frames=2, **tastes)
    first, second = (group.model_dump() for group in scenario.groups)
    scenario = scenario.with_values(groups=[first | {"individuals": 2}, second])
    x, states = np.linspace(0.05, 1, 3), list(itertools.product(range(3), repeat=3))
    generator = np.zeros((27, 27))
    for state, (person, a), j in itertools.product(states, enumerate((0, 0, 1)), range(3)):
        i, group = state[person], scenario.groups[a]
        p = [np.bincount(state[:2], minlength=3) / 2, np.bincount(state[2:], minlength=3)]
        U = -0.5 * (20 * (x - group.preferred) / group.indifference) ** 2
        rate = group.spontaneous * (x[1] - x[0]) + sum(
            other.size * (group.imitation * s * q[j] + group.avoidance * (1 - s) * q[i])
            for other, s, q in zip(scenario.groups, scenario.sympathy[a], p, strict=True)
        )
        after = states.index((*state[:person], j, *state[person + 1 :]))
        rate *= (j != i) * np.exp(U[j] - U[i] - 20 * abs(x[j] - x[i]) / scenario.range)
        generator[after, states.index(state)] += rate
    expected = 1500 * expm(1.5 * (generator - np.diag(generator.sum(axis=0)))).mean(axis=1)
    seen = np.zeros(27)
    for seed in range(1500):
        ends = simulate(scenario.model_copy(update={"seed": seed})).paths[-1]
        seen[states.index(tuple(np.searchsorted(x, ends - 1e-9)))] += 1
    assert ((seen - expected) ** 2 / expected).sum() < 54  # chi-squared, 26 degrees, p = 0.001


@both
def test_spontaneous_change_comes_to_rest_between_the_walls(equation):
    alone = {"imitation1": 0, "imitation2": 0, "spontaneous1": 5, "spontaneous2": 5, "x1": 0.05}
    scenario = crowd("compromise", equation, 3000, duration=60, frames=21, **alone)
    found, exact = (each.P[10:].mean(axis=0) for each in (simulate(scenario), smooth(scenario)))
    assert travel(found, exact).max() < 0.006


@pytest.mark.parametrize(
    ("equation", "stiff"), [("jumps", {"L1": 1, "L2": 1, "x1": 0.05}), ("langevin", {"L1": 1})]
)
def test_stiff_rates(equation, stiff):
    scenario = crowd("compromise", equation, 500, duration=20, **stiff)
    result = simulate(scenario)
    assert travel(result.P, smooth(scenario).P).max() < 0.04
    assert all(np.isfinite(array).all() for array in result.arrays().values())


@both
def test_the_paths_of_a_small_crowd_make_its_histogram_and_feel_its_force(equation):
    result = simulate(crowd("trendsetters", equation, 40, frames=11))
    for frame, a in itertools.product(range(11), range(2)):
        own = result.paths[frame, result.path_groups == a]
        nearest = np.abs(own[:, None] - result.x).argmin(axis=1)
        assert np.array_equal(np.bincount(nearest, minlength=96) / 40, result.P[frame, a])
        force = np.interp(own, result.x, result.K[frame, a])
        assert result.path_forces[frame, result.path_groups == a] == pytest.approx(force, abs=1e-9)


def test_the_sample_is_bounded_and_moves_like_everyone():
    result = simulate(crowd("trendsetters", "jumps", 2000))
    assert result.paths.shape == (201, 200)
    assert result.paths[-1, 100:].mean() == pytest.approx(result.P[-1, 1] @ result.x, abs=0.03)
    assert simulate(crowd("trendsetters", "jumps", 100, frames=5001)).paths.size <= 250_000


@both
def test_a_seed_gives_one_run_even_among_threads(equation):
    scenarios = [crowd("compromise", equation, 200, duration=50, seed=seed) for seed in (1, 2, 1)]
    with ThreadPoolExecutor(3) as pool:
        first, other, again = (result.paths for result in pool.map(simulate, scenarios))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_jumps_do_not_depend_on_the_frames():
    scenario = load("small-crowd")
    assert np.array_equal(simulate(scenario).P[::100], simulate(scenario.with_values(frames=3)).P)


@both
def test_a_change_can_stop_everyone_and_the_duration_can_be_found(equation):
    stop = [{"at": 30, "set": {"imitation1": 0, "imitation2": 0}}]
    scenario = crowd("compromise", equation, 50, duration="auto", changes=stop)
    result = simulate(scenario)
    assert result.t[-1] == smooth(scenario).t[-1]
    assert np.ptp(result.paths[result.t >= 30], axis=0).max() == 0
    assert np.ptp(result.paths, axis=0).max() > 0.1


@both
def test_a_run_that_needs_too_much_work_ends_with_advice(equation):
    scenario, t = crowd("compromise", equation, 1000), np.linspace(0, 600, 201)
    with pytest.raises(SimulationError, match=r"past t = .* of 600 .* fewer individuals"):
        run.simulate_individuals(scenario, t, Allowance(expected=np.inf, most=2e4))


@both
def test_the_forecast_is_a_little_below_the_work(equation):
    changes = [{"at": 20, "set": {"imitation1": 3, "avoidance2": 1, "s21": 0.5}}]
    scenario = crowd("compromise", equation, 1500, duration=60, spontaneous1=0.1, changes=changes)
    t, work = np.linspace(0, 60, 201), expected_work(scenario, 60.0)
    run.simulate_individuals(scenario, t, Allowance(work, 2.5 * work))
    with pytest.raises(SimulationError, match="could not be followed"):
        run.simulate_individuals(scenario, t, Allowance(work, work))


@both
def test_a_hopeless_run_is_refused_before_anyone_is_drawn(equation, monkeypatch):
    monkeypatch.delattr(run, "_draw_start")
    scenario = crowd("compromise", equation, 1000, imitation1=1000, spontaneous1=1000, L1=1.5)
    with pytest.raises(SimulationError, match=r"would need about .* times .* raise the indiff"):
        simulate(scenario)


def test_a_small_crowd_that_freezes_may_run_for_any_time():
    result = simulate(crowd("compromise", "jumps", 20, duration=1e9))
    assert np.ptp(result.paths[-1]) == 0


def test_langevin_copes_with_firm_groups_that_avoid_each_other():
    scenario = crowd("polarization", "langevin", 10_000, L1=1, duration=3, frames=2)
    exact = smooth(scenario).P
    assert travel(simulate(scenario).P[-1], exact[-1]).max() < 0.01 < travel(*exact).max() / 5


@both
def test_what_needs_a_smooth_equation_refuses(equation):
    scenario = crowd("compromise", equation, 10)
    with pytest.raises(ScenarioError, match="memory must be 0 for individuals, not"):
        scenario.with_values(memory=1)
    with pytest.raises(ScenarioError, match=equation):
        simulate(scenario, memory_kernel=np.exp)
    for ask in socialfield.stationary_state, lambda s: socialfield.sweep(s, {"L1": [3, 4]}):
        with pytest.raises(
            ScenarioError, match=f"takes no individuals.*'{SMOOTH_LIMITS[equation]}'"
        ):
            ask(scenario)
