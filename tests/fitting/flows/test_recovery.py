"""Known parameters come back from counts that they made."""

import numpy as np
import pytest

from socialfield import fit
from tests.fitting.worlds import world

LOSSES = pytest.mark.parametrize("loss", ["squares", "poisson"])


@LOSSES
@pytest.mark.parametrize(("model", "lasting"), [("spontaneous", False), ("reduced", True)])
def test_spontaneous_changes(model, lasting, loss):
    truth = world(lasting=lasting)
    found = fit(truth.counts(), model=model, loss=loss)
    assert found.utilities == pytest.approx(truth.U[0], abs=1e-8)
    assert found.rate == pytest.approx(truth.nu, rel=1e-8)
    apart = ~np.eye(8, dtype=bool)
    assert 1 / found.distances[apart] == pytest.approx(truth.near.mean(axis=0)[apart], rel=1e-7)
    assert found.correlation == pytest.approx(1)
    assert found.variance_shares == pytest.approx({"spontaneous": 1, "unexplained": 0}, abs=1e-8)


@LOSSES
@pytest.mark.parametrize(
    ("imitation", "avoidance"),
    [([[10]], [[0]]), ([[0]], [[10]]), ([[8]], [[4]]), ([[8, 3], [0, 5]], [[0, 2], [4, 0]])],
)
def test_every_process(imitation, avoidance, loss):
    truth = world(12, 2, imitation=imitation, avoidance=avoidance)
    for a, name in enumerate(truth.counts().groups):
        found = fit(truth.counts(), model="full", loss=loss, group=name)
        assert found.utilities == pytest.approx(truth.U[a], abs=1e-4)
        assert found.rate == pytest.approx(truth.nu, rel=1e-4)
        met = found.interactions
        assert met["utilities"] == pytest.approx(truth.W[a], abs=1e-4)
        assert met["imitation"] == pytest.approx(np.outer(truth.nu, imitation[a]), abs=1e-6)
        assert met["avoidance"] == pytest.approx(np.outer(truth.nu, avoidance[a]), abs=1e-6)
        assert sum(found.variance_shares.values()) == pytest.approx(1)


@LOSSES
def test_the_full_model_invents_no_process_in_exact_counts(loss):
    found = fit(world().counts(), model="full", loss=loss)
    assert not found.interactions["imitation"].any()
    assert not found.interactions["avoidance"].any()


def test_the_rates_of_the_full_model_are_never_negative_and_it_never_fits_worse():
    counts = world().noisy(misfit=0.2)
    full = fit(counts, model="full", loss="poisson")
    assert min(full.interactions[key].min() for key in ("imitation", "avoidance")) >= 0
    assert full.deviance < fit(counts, loss="poisson").deviance


@LOSSES
@pytest.mark.parametrize("model", ["spontaneous", "reduced"])
def test_missing_cells_are_not_zeros(model, loss):
    truth = world()
    moves = truth.moves.copy()
    moves[0, 0, 1, 2] = moves[0, 1, 3, 4] = moves[0, 1, 4, 3] = np.nan
    found = fit(truth.counts(moves), model=model, loss=loss)
    assert found.utilities == pytest.approx(truth.U[0], abs=1e-7)
    assert found.rate == pytest.approx(truth.nu, rel=1e-7)
    assert 1 / found.distances[3, 4] == pytest.approx(truth.near[0, 3, 4], rel=1e-7)
    assert "3 of 168" in " ".join(found.notes)


def test_without_a_population_a_utility_lacks_half_the_logarithm_of_the_size():
    truth = world()
    found = fit(truth.counts(people=None))
    expected = truth.U[0] - np.log(truth.people[0]) / 2
    assert found.utilities == pytest.approx(expected - expected.mean(axis=1, keepdims=True))
    assert "no population" in " ".join(found.notes)


@LOSSES
@pytest.mark.parametrize("model", ["spontaneous", "reduced"])
@pytest.mark.parametrize(("heads", "misfit"), [(2e4, 0), (1e6, 0.2)])
def test_intervals_cover_the_truth_with_and_without_overdispersion(heads, misfit, model, loss):
    truth = world(12, 3, heads=heads)
    fits = [fit(truth.noisy(seed, misfit), model=model, loss=loss) for seed in range(25)]
    covered = np.mean([np.abs(found.utilities - truth.U[0]) < found.margins for found in fits])
    assert 0.91 < covered < 0.995


@LOSSES
@pytest.mark.parametrize("imitation", [0, 10])
def test_held_out_cells_show_imitation_but_never_its_absence(imitation, loss):
    counts = world(14, 2, seed=1, imitation=[[imitation]]).noisy()
    assert fit(counts, loss=loss).compare().imitation_helps is (True if imitation else None)


@pytest.mark.parametrize("lasting", [True, False])
def test_held_out_cells_tell_whether_distances_last(lasting):
    counts = world(5, 8, lasting=lasting).noisy(misfit=0.1)
    comparison = fit(counts, loss="poisson").compare()
    spontaneous, reduced = comparison.scores
    assert (reduced.error < spontaneous.error) == lasting
    assert comparison.imitation_helps is None
    assert "too few" in comparison.verdict
