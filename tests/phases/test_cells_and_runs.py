"""A cell of a map opens as a run that shows the cell's outcome."""

from itertools import product

import pytest

from socialfield import load, simulate
from socialfield.phases.cells import sweeps_of
from socialfield.phases.maps import SIDE, maps_of, ready_maps, window_of
from tests.models.sentences.reading import Sentence


def cells(name, stride):
    window = window_of(ready_maps()[name])
    for place in product(*(span.values(SIDE)[::stride].tolist() for span in window.spans)):
        scenario = window.at(*place)
        yield scenario, sweeps_of(scenario).cell(scenario, True, False).regime


def name_of(scenario):
    return Sentence(simulate(scenario)).name.lower()


@pytest.mark.parametrize("name", ready_maps())
def test_every_cell_opens_with_its_own_outcome(name):
    for scenario, regime in cells(name, 9):
        assert name_of(maps_of(scenario).run_to_the_limit(scenario)) == regime, scenario


@pytest.mark.parametrize("name", ["compromise", "trendsetter", "polarization"])
def test_an_automatic_duration_shows_the_outcome_or_says_when_it_comes(name):
    for scenario, regime in cells(name, 9):
        sentence = Sentence(simulate(scenario.with_values(duration="auto")))
        later = [text for text in sentence.notices if "further to go" in text]
        if sentence.name.lower() == regime:
            assert not later
        else:
            assert f"“{regime}”" in later[0]
            time = float(later[0].split("t = ")[1].split()[0])
            assert name_of(scenario.with_values(duration=time)) == regime


def test_an_outcome_that_no_run_reaches_is_told():
    scenario = load("compromise").with_values(L1=11, L2=3.5, R=0.1, points=20, duration="auto")
    assert sweeps_of(scenario).cell(scenario, True, False).regime == "compromise"
    opened = Sentence(simulate(maps_of(scenario).run_to_the_limit(scenario)))
    assert opened.name != "Compromise"
    assert "“compromise”, but it comes too late" in opened.notices[-1]


@pytest.mark.parametrize(
    ("name", "column", "row"),
    [("compromise", 10, 40), ("trendsetter", 25, 28), ("trendsetter", 40, 31)],
)
def test_so_does_a_cell_next_to_a_boundary(name, column, row):
    window = window_of(ready_maps()[name])
    scenario = window.at(window.across.values(SIDE)[column], window.up.values(SIDE)[row])
    regime = sweeps_of(scenario).cell(scenario, True, False).regime
    assert name_of(maps_of(scenario).run_to_the_limit(scenario)) == regime
    assert f"“{regime}”" in Sentence(simulate(scenario.with_values(duration="auto"))).notices[-1]
