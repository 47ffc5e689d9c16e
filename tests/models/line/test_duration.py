"""The duration that follows the dynamics."""

import numpy as np
import pytest

from benchmarks.sampling import slider_scenario
from socialfield import load, simulate
from socialfield.formats.presets import PRESETS
from socialfield.models.line.duration import STILL_DURATION, duration_of
from socialfield.scenario.quantities import DURATION


def automatic(name, **values):
    return load(name).with_values(duration="auto", **values)


def travel(result):
    """The distance that opinions move from each frame to the next."""
    return abs(np.diff(result.P, axis=0).cumsum(axis=2)).sum(axis=(1, 2)) * result.dx


def test_a_given_duration_is_kept():
    assert duration_of(load("compromise").with_values(duration=123.456)) == 123.456


@pytest.mark.parametrize("name", PRESETS)
def test_presets_get_about_their_own(name):
    duration = duration_of(automatic(name))
    assert 0.2 < duration / load(name).duration < 5
    assert duration == float(f"{duration:.2g}")
    assert duration == duration_of(automatic(name, equation="fokker-planck"))
    assert simulate(automatic(name)).t[-1] == duration


def test_faster_rates_shorten_it_in_proportion():
    slow, fast = (automatic("compromise", imitation1=r, imitation2=r) for r in (0.01, 100))
    assert duration_of(slow) / duration_of(fast) == pytest.approx(1e4, rel=0.1)


@pytest.mark.parametrize(
    ("name", "values"), [("L1", np.arange(3, 12, 0.1)), ("R", np.arange(1, 4, 0.05))]
)
def test_it_is_steady_while_a_slider_moves(name, values):
    durations = [duration_of(automatic("compromise", **{name: value})) for value in values]
    assert abs(np.diff(np.log(durations))).max() < np.log(1.5)


@pytest.mark.parametrize("seed", range(40))
def test_the_film_goes_on_after_its_first_frame(seed):
    result = simulate(slider_scenario(seed, duration="auto"))
    longest = simulate(result.scenario.with_values(duration=DURATION.high, frames=2))
    if travel(longest).sum() > 1e-3:
        assert travel(result)[1:].sum() > 0.02 * travel(result).sum() > 0


def test_a_run_in_which_nothing_moves():
    assert duration_of(automatic("compromise", imitation1=0, imitation2=0)) == STILL_DURATION


def test_it_covers_what_follows_the_last_change():
    change = {"at": 1000, "set": {"imitation1": 1, "imitation2": 1}}
    delayed = automatic("one-sided-sympathy", imitation1=0, imitation2=0, changes=[change])
    prompt = duration_of(automatic("one-sided-sympathy"))
    assert duration_of(delayed) == pytest.approx(1000 + prompt, rel=0.1)


@pytest.mark.parametrize("at", [1e-200, 40, 1e8, DURATION.high])
def test_the_last_change_is_always_in_the_film(at):
    change = {"at": at, "set": {"imitation1": 0, "imitation2": 0}}
    assert (
        max(at, DURATION.low)
        <= duration_of(automatic("compromise", changes=[change]))
        <= DURATION.high
    )


def test_a_steep_formula_gets_the_duration_of_the_same_bell():
    bell = {"preferred": 0.1, "indifference": 1.5}
    formula = {"utility": "-0.5 * ((x - 0.1) / 0.075)^2"}
    first, second = (
        duration_of(load({"range": 20, "duration": "auto", "sympathy": [[1]], "groups": [group]}))
        for group in (bell, formula)
    )
    assert first == second


def test_an_automatic_duration_outlasts_a_ramp():
    assert simulate(load("slow-campaign").with_values(duration="auto")).t[-1] >= 1.5 * 220
