"""The fits against a peer library, the paper's formulas written out, and closed forms."""

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import least_squares
from scipy.spatial.distance import pdist, squareform

from socialfield import Counts, fit
from socialfield.fitting.flows.psychical_map import psychical_map
from tests.fitting.worlds import world


@pytest.mark.parametrize("model", ["spontaneous", "reduced"])
def test_the_poisson_fit_is_the_log_linear_model_of_quasi_symmetry(model):
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    counts = world(6, 3, heads=2e4).noisy(misfit=0.3)
    t, i, j = np.nonzero(np.broadcast_to(~np.eye(6, dtype=bool), (3, 6, 6)))
    pair = 6 * np.minimum(i, j) + np.maximum(i, j) + (36 * t if model == "spontaneous" else 0)
    pulls = (np.eye(18)[6 * t + j] - np.eye(18)[6 * t + i])[:, np.arange(18) % 6 > 0]
    periods = np.eye(3)[t][:, 1 if model == "reduced" else 3 :]
    design = np.hstack([pulls, periods, pair[:, None] == np.unique(pair)])
    moves, people = counts.moves[0, t, i, j], counts.population[0, t, i]
    peer = GLM(moves, design, families.Poisson(), exposure=people).fit(tol=1e-12)
    found = fit(counts, model=model, loss="poisson")
    assert found.deviance == pytest.approx(peer.deviance, rel=1e-9)
    assert found.fitted[t, i, j] == pytest.approx(peer.mu, rel=1e-6)
    assert (found.utilities - found.utilities[:, :1])[:, 1:].ravel() == pytest.approx(
        peer.params[:15], abs=1e-7
    )
    assert found.parameters == np.linalg.matrix_rank(design)


def test_least_squares_minimises_the_papers_error_function():
    counts = world(5, 1).noisy(misfit=0.3)
    P, w = counts.population[0, 0] / counts.population.sum(), counts.rates[0, 0]

    def errors(x):
        U = np.r_[x[:4], -x[:4].sum()]
        return (1000 * w - squareform(x[4:]) * np.exp(U - U[:, None])).ravel() * np.repeat(P, 5)

    best = least_squares(
        errors, np.r_[np.zeros(4), np.ones(10)], xtol=1e-15, ftol=1e-15, gtol=1e-15
    )
    found = fit(counts)
    assert found.utilities[0, :4] == pytest.approx(best.x[:4], abs=1e-6)
    assert found.rate[0] == pytest.approx(best.x[4:].mean() / 1000, rel=1e-6)
    assert squareform(found.distances) == pytest.approx(best.x[4:].mean() / best.x[4:], rel=1e-6)


def test_the_reduced_model_takes_the_papers_mean_of_the_nearness():
    counts = world(lasting=False).noisy()
    each = [1 / squareform(fit(counts.during([t])).distances) for t in range(3)]
    reduced = fit(counts, model="reduced")
    assert 1 / squareform(reduced.distances) == pytest.approx(np.mean(each, axis=0))
    U, (nu, *_) = reduced.utilities[0], reduced.rate
    rate = nu * np.exp(U[2] - U[1]) / reduced.distances[1, 2]
    assert reduced.fitted[0, 1, 2] == pytest.approx(rate * counts.population[0, 0, 1])


def test_the_map_gives_back_places_in_a_plane():
    apart = pdist(np.random.default_rng(0).normal(size=(9, 2)))
    found = psychical_map(np.expm1(squareform(apart)))
    assert pdist(found.places) == pytest.approx(apart)
    assert found.shown == pytest.approx(1)


def test_the_empirical_field_of_three_ordered_choices():
    moves = [[0, 0, 30], [10, 0, 20], [5, 40, 0]]  # in the order 10, 1, 2
    field = fit(Counts(["10 high", "1 low", "2 middle"], ["now"], moves, [100, 100, 200])).field()
    assert field.choices == ("1 low", "2 middle", "10 high")
    assert field.K[0] == pytest.approx([0.2 + 2 * 0.1, 0.025 - 0.2, -0.3])
    assert field.Q[0] == pytest.approx([0.2 + 4 * 0.1, 0.025 + 0.2, 0.3])
    assert field.V[0] == pytest.approx([0.1125, 0, 0.2375])


def test_a_forecast_is_the_matrix_exponential_of_the_last_rates():
    truth = world()
    U = truth.U[0, -1] + 0.5 * (np.arange(8) == 3)
    w = truth.nu[-1] * truth.near[-1] * np.exp(U - U[:, None])
    start = truth.people[0, -1] / truth.people[0, -1].sum()
    t, P = fit(truth.counts()).forecast(50, what_if={"R3": 0.5})
    assert t[-1] == 50
    assert P[-1] == pytest.approx(start @ expm(50 * (w - np.diag(w.sum(axis=1)))), rel=1e-7)


def test_a_forecast_of_the_full_model_begins_with_the_net_moves_of_its_group():
    truth = world(12, 1, imitation=[[8, 3], [0, 5]], avoidance=[[0, 2], [4, 0]])
    moves = truth.moves / 1e4  # slow, so that one period is the slope
    _, P = fit(truth.counts(moves), model="full", group="b").forecast(1)
    net = (moves[1, 0].sum(axis=0) - moves[1, 0].sum(axis=1)) / truth.people[1].sum()
    assert P[1] - P[0] == pytest.approx(net, rel=1e-3)


@pytest.mark.parametrize("model", ["spontaneous", "reduced"])
def test_a_back_test_never_sees_the_period_that_it_predicts(model):
    truth = world(6, 1)
    people = np.repeat(truth.people, 3, axis=1)
    moves = truth.moves * np.array([1, 1, 2])[:, None, None]
    moves[0, 2, 0, 1] *= 5
    test = fit(Counts("abcdef", "xyz", moves, people), model=model).back_test()
    assert test.periods == ("y", "z")
    expected = [0, 1 - moves[0, 1].sum() / moves[0, 2].sum()]
    assert test.model.moves == pytest.approx(expected, abs=1e-8)
    assert test.same_rates.moves == pytest.approx(expected, abs=1e-8)
    assert test.model.shares[0] < test.model.shares[1] / 20
