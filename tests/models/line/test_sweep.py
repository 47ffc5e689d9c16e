import math

import numpy as np
import pytest
from scipy.stats import norm

from benchmarks.sampling import slider_scenario
from socialfield import load, simulate
from socialfield.formats.presets import PRESETS
from socialfield.models.line.outcome.regimes import outcome_of
from socialfield.models.line.steady_states.limit import Limit
from socialfield.models.line.sweep import SWEEPS, cell_of
from socialfield.models.sweeping import Cell
from socialfield.phases.cells import Evaluator

CHANGED = load("compromise").with_values(changes=[{"at": 300, "set": {"s12": 0, "L1": 3}}])
SCENARIOS = [
    *map(load, PRESETS),
    *(load("mutual-sympathy").with_values(L1=a, L2=b) for a in (3, 6, 12) for b in (4, 7, 10)),
    *(slider_scenario(seed, at_ends=0, points=48) for seed in range(20)),
    load("compromise").with_values(duration=5),
    load("compromise").with_values(duration="auto", equation="fokker-planck"),
    CHANGED,
]


def loners(*preferred, duration=1000, **settings):
    """Groups that only change spontaneously, and so come to rest at exp(2 U)."""
    groups = [
        {"preferred": x, "indifference": 2, "imitation": 0, "spontaneous": 5} for x in preferred
    ]
    sympathy = np.eye(len(groups)).tolist()
    return load(
        {"range": 2, "sympathy": sympathy, "duration": duration, "groups": groups} | settings
    )


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_a_cell_agrees_with_the_lab(scenario):
    cell, outcome = cell_of(scenario, long_time=False), outcome_of(simulate(scenario))
    assert (cell.regime, cell.measures["peaks"]) == (outcome.regime, len(outcome.camps))
    assert cell.measures["overlap"] == pytest.approx(outcome.overlap, abs=1e-4)


@pytest.mark.parametrize("long_time", [False, True])
@pytest.mark.parametrize(("gap", "peaks"), [(0.1, 1), (0.3, 2)])
def test_the_measures_of_two_bells_match_their_closed_forms(gap, peaks, long_time):
    cell = cell_of(loners(0.525 - gap / 2, 0.525 + gap / 2, points=200), long_time)
    beyond_the_middle = norm.sf(gap / 2, scale=2 * 0.05 / math.sqrt(2))
    assert cell.measures["peaks"] == peaks
    assert cell.measures["distance_of_means"] == pytest.approx(gap, abs=1e-4)
    assert cell.measures["overlap"] == pytest.approx(2 * beyond_the_middle, abs=2e-4)
    assert cell.measures["left_home"] == pytest.approx(beyond_the_middle, abs=1e-4)


def test_a_lone_group_overlaps_itself_and_stays_at_home():
    assert cell_of(loners(0.5), False).row(list(SWEEPS.measures))[:5] == (
        "consensus",
        pytest.approx(1),
        1,
        0,
        0,
    )


@pytest.mark.parametrize("long_time", [False, True])
def test_the_time_to_settle_on_two_points_is_that_of_an_exponential(long_time):
    group = {"preferred": 0.05, "indifference": 19, "imitation": 0, "spontaneous": 1}
    scenario = loners(0.05, duration=30, points=2, range=19, groups=[group])
    away, back = 0.95 * math.exp(-1 - 0.5), 0.95 * math.exp(-1 + 0.5)
    travel = 0.95 * (0.5 - away / (away + back))
    expected = math.log(travel / 0.01) / (away + back)
    assert cell_of(scenario, long_time, complete=True).measures["time_to_settle"] == pytest.approx(
        expected, 0.1
    )


def test_a_run_that_still_moves_has_measures_but_no_time_to_settle():
    cell = cell_of(load("compromise").with_values(duration=5), False)
    assert cell.regime == "still moving"
    assert 0 < cell.measures["overlap"] < 1
    assert math.isnan(cell.measures["time_to_settle"])


@pytest.mark.parametrize("status", ["not settled", "oscillating"])
def test_a_limit_that_was_not_found_has_no_measures(status, monkeypatch):
    flat = np.full((2, 96), 1 / 96)
    monkeypatch.setattr(
        "socialfield.models.line.outlook.long_time_limit", lambda _: Limit(flat, status)
    )
    assert cell_of(load("compromise"), True, complete=True) == Cell(status)


def test_a_run_past_its_budget_fails_with_the_reason(monkeypatch):
    monkeypatch.setattr("socialfield.models.line.frames.budget_of", lambda _: 10.0)
    cell = Evaluator(cell_of, load("compromise"), (), False).at([])
    assert cell == Cell("failed", note=cell.note)
    assert "could not be integrated" in cell.note
