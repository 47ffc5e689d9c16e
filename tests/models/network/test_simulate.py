import networkx as nx
import numpy as np
import pytest

from socialfield import ScenarioError, SimulationError, load, simulate
from socialfield.models.network import equations as solver
from socialfield.models.network.equations import adjacency, preferred_positions
from socialfield.models.network.outcome import cliques, describe_network


def network(**keys):
    return load({"model": "network", "duration": 10, "frames": 11} | keys)


@pytest.mark.parametrize(
    ("rates", "for_oneself"),
    [({"imitation": 2, "spontaneous": 0.3}, 0), ({"imitation": 0, "avoidance": 8}, 1)],
)
def test_with_frozen_sympathy_a_complete_network_is_the_line(rates, for_oneself):
    """On the line a group meets itself too, which `for_oneself` makes harmless."""
    places = [0.2, 0.45, 0.6, 0.9]
    people = network(
        people=4, preferred=places, sympathy=0.7, adaptation=0, width=0.1, **rates,
        changes=[{"at": 4, "set": {"R": 1}}],
    )  # fmt: skip
    groups = [
        {"preferred": x, "indifference": 10, "size": 1 / 3, **rates}
        | {"start": {"shape": "gaussian", "center": x, "width": 0.1}}
        for x in places
    ]
    sympathy = np.where(np.eye(4), for_oneself, 0.7).tolist()
    shared = people.model_dump(include={"range", "duration", "frames", "points", "changes"})
    line = simulate(load(shared | {"groups": groups, "sympathy": sympathy}))
    result = simulate(people)
    assert np.abs(line.P[-1] - line.P[0]).max() > 0.05
    np.testing.assert_allclose(result.P, line.P, atol=2e-5)
    assert (result.S == 0.7).all()


def test_between_fixed_opinions_sympathy_relaxes_to_their_agreement():
    edges = [["a", "b"], ["c", "c"]]
    result = simulate(network(edges=edges, preferred=[0.4, 0.6, 0.5], imitation=0, tolerance=0.1))
    aim = np.exp(-2)
    np.testing.assert_allclose(result.S[:, 0, 1], aim + (0.5 - aim) * np.exp(-0.3 * result.t), 1e-5)
    assert (result.S[:, 0, 2] == 0.5).all()


@pytest.mark.parametrize("first", [0, 1])
def test_the_sympathies_that_the_stepper_holds_stay_within_0_and_1(first, monkeypatch):
    held, solve = [], solver.solve
    monkeypatch.setattr(solver, "solve", lambda *a: held.append(solve(*a)) or held[0])
    result = simulate(
        network(people=3, preferred=[0.1, 0.1, 0.9], sympathy=first, adaptation=20, tolerance=0.02)
    )
    assert np.abs(held[0].frames[:, :, 20:] - 0.5).max() <= 0.5 + 1e-5
    assert np.abs(result.S - 0.5).max() <= 0.5
    assert np.ptp(result.S[-1]) > 0.9


def test_the_networks_are_those_of_networkx():
    graphs = {
        "complete": nx.complete_graph(8),
        "ring": nx.cycle_graph(8),
        "two-cliques": nx.barbell_graph(4, 0),
    }
    for name, graph in graphs.items():
        expected = nx.to_numpy_array(graph, nodelist=range(8))
        np.testing.assert_array_equal(adjacency(network(network=name, people=8)), expected)


def test_a_seed_gives_one_network_everywhere():
    # Python's sequence for the seed 0 begins 0.84, 0.76, 0.42, 0.26, 0.51, 0.40.
    scenario = network(network="random", people=4, density=0.5)
    assert np.argwhere(np.tril(adjacency(scenario))).tolist() == [[2, 1], [3, 0], [3, 2]]
    assert preferred_positions(scenario).argsort().tolist() == [0, 3, 2, 1]
    assert (adjacency(scenario.with_values(seed=1)) != adjacency(scenario)).any()


def test_a_repeated_pair_has_its_mean_weight_and_a_loop_has_none():
    edges = [["a", "b", 1], ["b", "a", 3], ["a", "a"], ["b", 7]]
    assert adjacency(network(edges=edges)).tolist() == [[0, 2, 0], [2, 0, 1], [0, 1, 0]]


def test_the_preset_cliques_does_what_it_says():
    result = simulate(load("cliques"))
    left, right = cliques(result)
    assert describe_network(result)[0] == "2 cliques"
    last = np.where(result.adjacency > 0, result.S[-1], np.nan)
    assert min(np.nanmean(last[np.ix_(side, side)]) for side in (left, right)) > 0.7
    assert np.nanmean(last[np.ix_(left, right)]) < 0.1
    assert len(cliques(simulate(load("cliques").with_values(tolerance=0.4)))) == 1


def test_the_preset_all_agree_does_what_it_says():
    result = simulate(load("all-agree"))
    assert describe_network(result)[0] == "All agree"
    assert np.abs(result.opinions[-1] - 0.525).max() < 0.05
    assert result.S[-1][result.adjacency > 0].min() > 0.9
    assert len(cliques(simulate(load("all-agree").with_values(tolerance=0.08)))) > 1


def test_in_a_rule_of_the_users_the_row_is_the_one_who_feels():
    scenario = network(people=2, sympathy=0)
    result = simulate(scenario, sympathy_rule=lambda t, x, P, S: [[np.nan, 1], [0, np.nan]])
    np.testing.assert_allclose(result.S[:, 0, 1], 1 - np.exp(-0.3 * result.t), atol=1e-5)
    moved = np.abs(result.P[-1] - result.P[0]).sum(axis=1)
    assert moved[0] > 1e-3 > 1e-12 > moved[1]


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (0.5, r"a function of \(t, x, P, S\)"),
        (lambda P: P, r"a function of \(t, x, P, S\)"),
        (lambda t, x, P, S: None, "not None"),
        (lambda t, x, P, S: P, r"shape \(3, 3\) .* not the shape \(3, 20\)"),
        (lambda t, x, P, S: [[1], [1, 2]], "real numbers"),
        (lambda t, x, P, S: S * 1j, "real numbers"),
        (lambda t, x, P, S: S * np.nan, "at t = 0 gave nan for that of Person 1 for Person 2"),
        (lambda t, x, P, S: S + (t > 5), r"from 0 to 1, but at t = \S+ gave 1.5"),
    ],
)
def test_a_rule_that_gives_nonsense_is_refused(rule, words):
    with pytest.raises(ScenarioError, match=words):
        simulate(network(people=3), sympathy_rule=rule)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "people is missing"),
        ({"people": 201}, "people must be a whole number from 2 to 200, not 201"),
        ({"people": 200, "frames": 251}, "frames must be at most 250 for 200 people"),
        ({"people": 3, "preferred": [0.5]}, "preferred must have 3 entries"),
        ({"edges": [[a, a + 1] for a in range(200)]}, "2 to 200 people, not 201"),
        ({"edges": [[1, 2]], "network": "ring"}, "network must be 'edges'"),
        ({"edges": [[1, 2]], "people": 5}, "people cannot be 5"),
        ({"edges": [[1, 2], [2, 3, -1]]}, "entry 2 of edges has a weight"),
    ],
)
def test_what_cannot_run_is_refused(keys, words):
    with pytest.raises(ScenarioError, match=words):
        network(**keys)


def test_a_stiff_run_ends_with_advice(monkeypatch):
    monkeypatch.setattr("socialfield.models.network.equations._MOST_EVALUATIONS", 500)
    with pytest.raises(SimulationError, match="Raise the indifference"):
        simulate(network(people=3, indifference=3, range=20, spontaneous=1))
