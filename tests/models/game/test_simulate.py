import nashpy
import numpy as np
import pytest
from scipy.special import expit, logit

from socialfield import ScenarioError, SimulationError, load, simulate
from socialfield.formats.scenario_text import parse, to_toml
from socialfield.models.game import equations as solver
from socialfield.models.game.equations import rates_of, rhs
from socialfield.models.registry import from_mapping
from tests.manual import example

NASHPY_ERROR = 2e-6  # it integrates with odeint's default tolerance


def game(*groups, duration=5, **keys):
    groups = [{key: np.asarray(value).tolist() for key, value in g.items()} for g in groups]
    strategies = [""] * np.shape(groups[0]["payoffs"])[-1]
    keys |= {"strategies": strategies, "groups": groups, "duration": duration}
    return from_mapping({"model": "game", **keys})


@pytest.mark.parametrize("count", [2, 3, 5])
def test_one_group_agrees_with_nashpy(count):
    random = np.random.default_rng(count)
    A, start = random.uniform(0, 3, (count, count)), random.dirichlet([2] * count)
    result = simulate(game({"payoffs": A, "start": start}))
    peer = nashpy.Game(A).replicator_dynamics(start, result.t)
    assert result.P[:, 0] == pytest.approx(peer, abs=NASHPY_ERROR)


def test_two_groups_agree_with_nashpy_even_if_one_lacks_a_strategy():
    A, B = np.random.default_rng(1).uniform(0, 3, (2, 3, 3))
    rows, columns = np.array([0.3, 0.7, 0]), np.array([0.2, 0.3, 0.5])
    result = simulate(
        game({"payoffs": [0 * A, A], "start": rows}, {"payoffs": [B.T, 0 * B], "start": columns})
    )
    peer = nashpy.Game(A[:2], B[:2]).asymmetric_replicator_dynamics(rows[:2], columns, result.t)
    assert result.P[:, 0, :2] == pytest.approx(peer[0], abs=NASHPY_ERROR)
    assert result.P[:, 1] == pytest.approx(peer[1], abs=NASHPY_ERROR)
    assert not result.P[:, 0, 2].any()


def test_mutation_agrees_with_nashpy_where_all_are_equally_fit():
    A, start, births = np.full((3, 3), 2.0), np.array([1.0, 0, 0]), 0.05 + 0.85 * np.eye(3)
    result = simulate(game({"payoffs": A, "start": start, "mutation": 2 * 0.05}))
    peer = nashpy.Game(A).replicator_dynamics(start, result.t, births)
    assert result.P[:, 0] == pytest.approx(peer, abs=NASHPY_ERROR)


def test_nashpys_mutation_at_birth_is_a_pair_rate():
    random = np.random.default_rng(2)
    A, births = random.uniform(0, 3, (3, 3)), random.dirichlet([1] * 3, 3)
    pair_rates = np.einsum("xX,xy,Yy->XYxy", births, A, np.eye(3))[None, None]
    result = simulate(game({"payoffs": A}), pair_rates=pair_rates)
    peer = nashpy.Game(A).replicator_dynamics(timepoints=result.t, mutation_matrix=births)
    assert result.P[:, 0] == pytest.approx(peer, abs=NASHPY_ERROR)


@pytest.mark.parametrize("constant", [7.3, -50, -9e5])
def test_a_constant_added_to_all_payoffs_changes_nothing(constant):
    payoffs = np.random.default_rng(3).uniform(-2, 2, (2, 2, 3, 3))
    plain, shifted = (
        simulate(game(*({"payoffs": A + shift, "mutation": 0.01} for A in payoffs))).P
        for shift in (0, constant)
    )
    assert np.ptp(plain, axis=0).max() > 0.3
    assert shifted == pytest.approx(plain, abs=1e-8)


def test_the_run_obeys_the_papers_equation_and_keeps_its_mass_with_negative_payoffs():

    random = np.random.default_rng(4)
    A, alone = random.uniform(-9, -5, (3, 3, 4, 4)), random.uniform(-2, 0, (3, 4))
    imitation, mutation = np.array([[1], [2], [0.5]]), np.array([[0], [0.1], [0.02]])
    keys = ("payoffs", "environment", "imitation", "mutation")
    columns = zip(A, alone, imitation[:, 0], mutation[:, 0], strict=True)
    scenario = game(*(dict(zip(keys, values, strict=True)) for values in columns), frames=5001)
    result = simulate(scenario)
    P = result.P
    E = alone + np.einsum("abxy,tby->tax", A, P)
    slope = imitation * P * (E - (P * E).sum(axis=2, keepdims=True)) + mutation * (1 - 4 * P)
    assert np.gradient(P, result.t, axis=0)[1:-1] == pytest.approx(slope[1:-1], abs=1e-5)
    # The frames are normalised, so a leak would show in the rates alone.
    for p in (P[-1], 1.01 * P[-1]):
        assert rhs(rates_of(scenario), p).sum(axis=1) == pytest.approx(0, abs=1e-14)


def test_a_strategy_comes_back_on_time_from_far_below_the_smallest_number():
    changes = [{"at": 1000, "set": {"A1_1": 1}}]
    group = {"payoffs": np.zeros((2, 2)), "environment": [-1, 0], "start": [0.2, 0.8]}
    result = simulate(game(group, duration=2010, frames=2011, changes=changes))
    exact = expit(logit(0.2) + np.abs(result.t - 1000) - 1000)
    assert result.P[:, 0, 0] == pytest.approx(exact, abs=1e-7)


def test_mutation_fills_an_empty_strategy_from_when_it_begins():
    changes = [{"at": 2, "set": {"mutation1": 0.5}}]
    result = simulate(game({"payoffs": np.zeros((2, 2)), "start": [0, 1]}, changes=changes))
    exact = (1 - np.exp(-np.maximum(result.t - 2, 0))) / 2
    assert result.P[:, 0, 0] == pytest.approx(exact, abs=1e-8)


@pytest.mark.parametrize(
    ("name", "values", "shares"),
    [
        ("prisoners-dilemma", {}, [0, 1]),
        ("prisoners-dilemma", {"A11_2_1": 2}, [1, 0]),
        ("hawk-dove", {}, [2 / 3, 1 / 3]),
        ("hawk-dove", {"A11_1_1": -4}, [1 / 3, 2 / 3]),
        ("coordination", {}, [1, 0]),
        ("rock-paper-scissors", {"mutation1": 0.04}, [1 / 3] * 3),
    ],
)
def test_the_presets_end_where_their_stories_say(name, values, shares):
    result = simulate(load(name).with_values(duration=200, **values))
    assert result.P[-1, 0] == pytest.approx(shares, abs=1e-8)


@pytest.mark.parametrize(("stags", "end"), [(0.599, 0), (0.601, 1)])
def test_coordination_tips_at_sixty_percent(stags, end):
    group = {"payoffs": load("coordination").groups[0].payoffs, "start": [stags, 1 - stags]}
    assert simulate(game(group, duration=30)).P[-1, 0, 0] == pytest.approx(end, abs=1e-8)


@pytest.mark.parametrize("name", ["rock-paper-scissors", "matching-pennies"])
def test_the_cycles_conserve_the_product_of_all_shares(name):
    P = simulate(load(name).with_values(duration=100)).P
    assert np.ptp(P[-50:], axis=0).min() > 0.4
    assert P.prod(axis=(1, 2)) == pytest.approx(P[0].prod(), rel=1e-7)


def test_the_documented_example():
    scenario = parse(example("docs/model/games.md", "toml").encode())
    assert simulate(scenario).P[-1, 0] == pytest.approx([0.75, 0.25], abs=1e-6)
    assert parse(to_toml(scenario).encode()) == scenario


def test_a_run_past_the_budget_is_stopped_with_advice(monkeypatch):
    monkeypatch.setattr(solver, "_METHOD", solver._METHOD._replace(budget=2000))
    with pytest.raises(SimulationError, match="Shorten the duration"):
        simulate(load("rock-paper-scissors").with_values(duration=1e9))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"strategies": ["a"] * 13}, "strategies must have at most 12 entries, not 13"),
        ({"strategies": ["a"] * 3}, "against group 1 must be a 3 x 3 matrix"),
        ({"groups": [{"payoffs": [[1, 2], [3, 4]]}] * 2}, "one matrix for each group"),
        ({"groups": [{"payoffs": [[1, 2], [3, 4]], "start": [1]}]}, "must have 2 entries"),
        ({"A11_1_2": 2e6}, "from -1000000 to 1000000, not 2000000"),
        ({"mutation1": -1}, "mutation of group 1 must be a number from 0 to 1000, not -1"),
    ],
)
def test_a_bad_game_is_refused(keys, words):
    with pytest.raises(ScenarioError, match=words):
        load("hawk-dove").with_values(**keys)
