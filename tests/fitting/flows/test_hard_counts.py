"""Counts that cannot tell everything, and input that is wrong."""

import json
from dataclasses import replace

import numpy as np
import pytest

from socialfield import Counts, DataError, fit
from socialfield.fitting.flows.report import report
from tests.fitting.worlds import world

TRUTH = world()


def without(*cells, value=0):
    moves = TRUTH.moves.copy()
    for cell in cells:
        moves[0][cell] = value
    return TRUTH.counts(moves)


@pytest.mark.parametrize("loss", ["squares", "poisson"])
@pytest.mark.parametrize("cells", [[np.s_[:, 2]], [np.s_[:, :, 2]], [np.s_[:, 2], np.s_[:, :, 2]]])
def test_a_region_without_a_way_there_and_back_is_named_and_spoils_no_other(cells, loss):
    found = fit(without(*cells), loss=loss)
    assert "do not identify the utility of R2:" in found.notes[0]
    assert (np.isinf(found.margins) == (np.arange(8) == 2)).all()
    errors = np.delete(found.utilities - TRUTH.U[0], 2, axis=1)
    assert np.ptp(errors, axis=1).max() < 1e-4


def test_a_pair_with_no_moves_differs_from_one_with_no_counts():
    pair = (np.s_[:, 0, 1], np.s_[:, 1, 0])
    closed, unknown = fit(without(*pair)), fit(without(*pair, value=np.nan))
    assert "no finite distance, for 1 pair: R0 \u2013 R1" in closed.notes[0]
    assert "No counts either way" in unknown.notes[0]
    assert report(closed)["distances"][0][1] is report(unknown)["distances"][0][1] is None


@pytest.mark.parametrize("seed", range(36))
def test_sparse_and_gappy_counts_give_a_report_without_nan(seed):
    chance = np.random.default_rng(seed)
    shape = (chance.integers(1, 3), chance.integers(1, 4), size := chance.integers(2, 8), size)
    moves = chance.poisson(chance.lognormal(chance.uniform(-2, 3), 2, shape)).astype(float)
    moves[chance.random(shape) < chance.choice([0, 0.2])] = np.nan
    people = chance.choice([np.nan, 0, 50, 1e3, 1e7], shape[:3], p=[0.04, 0.06, 0.3, 0.3, 0.3])
    moves[:, 0, 0, 1], people[:, 0, 0] = 3, 100
    counts = Counts(range(size), range(shape[1]), moves, people, "ab"[: shape[0]])
    model, loss = ("spontaneous", "reduced", "full")[seed % 3], ("squares", "poisson")[seed % 2]
    found = fit(counts, model=model, loss=loss, group="a", starts=2)
    assert np.isfinite([*found.utilities.ravel(), *found.rate, found.deviance]).all()
    assert np.isfinite(found.map.places).all()
    assert found.utilities.mean(axis=1) == pytest.approx(0, abs=1e-9)
    assert np.nanmean(1 / found.distances[~np.eye(size, dtype=bool)]) == pytest.approx(1)
    assert "nan" not in json.dumps(report(found, field=found.field()), allow_nan=False).split()


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_the_counts_does_not_matter(unit):
    counts = TRUTH.noisy(misfit=0.2)
    scaled = TRUTH.counts(counts.moves * unit, counts.population * unit)
    assert fit(scaled).utilities == pytest.approx(fit(counts).utilities, abs=1e-8)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: fit(TRUTH.counts(), model="reduce"), "Did you mean 'reduced'"),
        (lambda: fit(TRUTH.counts(), group="z"), "Unknown group 'z'"),
        (lambda: fit(TRUTH.counts(TRUTH.moves * 0)), "nothing to fit"),
        (lambda: fit(TRUTH.counts(people=None), model="full"), "needs a population"),
        (lambda: fit(TRUTH.counts(people=None)).forecast(), "needs a population"),
        (lambda: fit(TRUTH.counts()).forecast(what_if={"R9": 1}), "Unknown region 'R9'"),
        (lambda: fit(TRUTH.counts()).forecast(what_if={"R1": 50}), "from -3 to 3, not 50"),
        (lambda: fit(TRUTH.counts().during([0])).back_test(), "at least two periods"),
        (lambda: fit(TRUTH.counts()).field(["R0", "R1"]), "each choice once"),
        (lambda: TRUTH.counts(-TRUTH.moves), "must be from 0"),
        (lambda: TRUTH.counts(TRUTH.moves[..., 1:]), "must have the shape"),
        (lambda: Counts("aa", "t", np.ones((2, 2))), "'a' is there twice"),
    ],
)
def test_bad_input_is_explained(attempt, words):
    with pytest.raises(DataError, match=words):
        attempt()


def test_a_list_of_people_has_a_field_only_in_a_known_order():
    parts = (["t"], np.ones((3, 3)), [9, 9, 9])
    worded = Counts(["Some", "All", "None"], *parts, people=27)
    with pytest.raises(DataError, match="does not tell the order"):
        fit(worded).field()
    scale = ("None", "Some", "All")
    assert fit(replace(worded, order=scale)).field().choices == scale
    assert fit(Counts("312", *parts, people=27)).field().choices == ("1", "2", "3")


def test_counts_whose_squares_would_underflow_are_refused():
    with pytest.raises(DataError, match="moves is too small for counts"):
        TRUTH.counts(TRUTH.moves * 1e-200)
