"""Everything that takes a scenario honours its memory, or refuses it."""

import io

import numpy as np
import pytest

from socialfield import ScenarioError, load, simulate, stationary_state, sweep
from socialfield.dashboard.animations.line import VIEWS
from socialfield.dashboard.packing import pack, playable
from socialfield.dashboard.phases.question import mappable
from socialfield.formats.result_files import write_csv, write_npz
from socialfield.models.line.duration import duration_of
from socialfield.models.line.figures.main_plot import main_plot
from socialfield.models.line.outcome.measures import means, overlap, spreads
from socialfield.models.line.outcome.notices import compare_equations, notices
from socialfield.models.line.outcome.summary import summarise

PRESET = load("memory")


@pytest.fixture(scope="module")
def negative():
    """A run whose last frame is far below zero."""
    result = simulate(load("trendsetters").with_values(memory=50, duration=200, points=30))
    assert result.P[-1].min() < -0.02
    return result


def test_the_preset_shows_what_it_promises():
    swinging, plain, long = (simulate(PRESET.with_values(memory=m)) for m in (PRESET.memory, 0, 40))
    outwards = np.array([-1, 1])
    assert ((means(swinging.P) - means(plain.P[-1])) * outwards).max(axis=0).min() > 0.03
    assert (np.diff(means(plain.P), axis=0) * outwards).min() > -1e-6
    assert swinging.negative_from is None
    assert not notices(swinging)
    assert f"below zero at t = {long.negative_from:.3g}" in notices(long)[0].text
    assert summarise(long)[0] == "Still moving"


def test_result_files_say_when_a_probability_went_below_zero(negative):
    arrays, table = io.BytesIO(), io.BytesIO()
    write_npz(negative, arrays)
    write_csv(negative, table)
    stored = np.load(io.BytesIO(arrays.getvalue()))
    assert stored["negative_from"] == negative.negative_from
    assert stored["P"].min() == negative.P.min()
    heading, row = table.getvalue().decode().splitlines()[:2]
    assert heading.endswith(",V,negative_from")
    assert float(row.split(",")[-1]) == negative.negative_from
    assert "negative_from" not in simulate(PRESET).arrays()


def test_pictures_and_words_cope_with_negative_probabilities(negative):
    for view in VIEWS.values():
        pack(playable(view(negative), negative.t))  # refuses a NaN
    assert "nan" not in " ".join(summarise(negative))
    assert np.isfinite(spreads(negative.P)).all()
    assert overlap(negative.P).min() >= 0
    lowest = np.arcsinh(negative.P.min() / negative.dx / 3)
    assert main_plot(negative).layout["yaxis"]["range"][0] < lowest


def test_the_overlay_has_the_same_memory():
    scenario = PRESET.with_values(points=20)
    other = simulate(scenario.with_values(equation="fokker-planck"))
    assert np.array_equal(compare_equations(simulate(scenario)).other.P, other.P)


def test_an_automatic_duration_lets_the_swings_fade():
    scenario = PRESET.with_values(duration="auto", memory=30)
    assert duration_of(scenario) > duration_of(scenario.with_values(memory=0))
    opinions = means(simulate(scenario).P)[:, 0]
    assert np.ptp(opinions[-20:]) < 0.1 * np.ptp(opinions)


def test_a_sweep_honours_memory_and_notes_a_negative_probability():
    table = sweep(PRESET, {"memory": [0, 40]}, progress=False)
    long = simulate(PRESET.with_values(memory=40))
    assert table["overlap"][1] == pytest.approx(overlap(long.P[-1]))
    assert table["note"][0] == ""
    assert f"below zero at t = {long.negative_from:.3g}" in table["note"][1]


@pytest.mark.parametrize(
    "use",
    [
        stationary_state,
        mappable,
        lambda scenario: sweep(scenario, {"L1": [5]}, long_time=True),
        lambda scenario: sweep(scenario.with_values(memory=0), {"memory": [0, 10]}, long_time=True),
    ],
)
def test_what_looks_for_a_state_of_rest_refuses_memory(use):
    with pytest.raises(ScenarioError, match="needs a memory of 0, not 10"):
        use(PRESET)
