import numpy as np
import pytest

from socialfield.errors import DataError
from socialfield.fitting.examples import EXAMPLES, example_counts, germany
from socialfield.fitting.flows.fit import fit


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name].files])
def test_the_credit_goes_with_the_counts(name):
    assert example_counts(name).notes[0] == EXAMPLES[name].credit


def test_the_published_tables_keep_their_direction_and_their_totals():
    canada, britain = example_counts("canada"), example_counts("occupations")
    quebec, ontario = map(canada.regions.index, ("Quebec", "Ontario"))
    assert canada.moves[0, 0, quebec, ontario] == 99_430
    assert canada.population[0, 0, ontario] == 6_960_870
    assert canada.moves.sum() == 830_460
    assert britain.moves[0, 0, 0, 1] == 19
    assert britain.population.sum() == 3_498


def test_the_simulated_series_gives_back_table_2_and_its_utilities():
    found = fit(example_counts("germany-simulated"), loss="poisson")
    regions, distances = germany.table_2()
    assert found.regions == regions
    np.testing.assert_allclose(found.distances, distances, rtol=0.05)
    covered = np.abs(found.utilities - germany.true_utilities()) <= found.margins
    assert 0.88 < covered.mean() < 1


@pytest.mark.parametrize(("name", "hint"), [("kanada", "canada"), ("table-2", "distances alone")])
def test_an_example_without_counts_says_what_to_take(name, hint):
    with pytest.raises(DataError, match=hint):
        example_counts(name)


def test_the_full_model_of_the_occupations_claims_no_ranking_and_no_process():
    found = fit(example_counts("occupations"), model="full")
    assert np.ptp(found.utilities) > 5
    assert found.ranking.verdict.startswith("These data cannot tell which has the highest")
    assert list(found.processes.shares) == ["explained", "unexplained"]
    assert found.compare().imitation_helps is None
