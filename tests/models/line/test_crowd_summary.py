"""The sentence for individuals sees camps that are there, and no others."""

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.line.individuals.summary import crowd_notices, find_camps, summarise_crowd
from socialfield.models.line.outcome.measures import means, misplaced_share
from socialfield.models.line.scenario import smooth_limit
from socialfield.theory.spaces import positions

X = positions(96)


def bell(centre, width):
    heights = np.exp(-0.5 * ((X - centre) / width) ** 2)
    return heights / heights.sum()


@pytest.mark.parametrize("people", [10, 100, 1000, 100_000])
@pytest.mark.parametrize("width", [0.03, 0.15, 100])
def test_noise_makes_no_second_camp(people, width):
    samples = np.random.default_rng(0).multinomial(people, bell(0.5, width), size=40)
    assert max(len(find_camps(counts.astype(float))) for counts in samples) <= 1


def test_a_small_real_camp_is_found():
    p = 0.9 * bell(0.3, 0.04) + 0.1 * bell(0.75, 0.03)
    camps = find_camps(np.random.default_rng(0).multinomial(1000, p).astype(float))
    assert np.array(camps) == pytest.approx(np.array([(0.3, 0.9), (0.75, 0.1)]), abs=0.02)


@pytest.mark.parametrize(
    ("name", "equation", "outcome"),
    [
        ("small-crowd", "jumps", "Two camps"),
        ("rolling-downhill", "langevin", "Compromise"),
        ("polarization", "jumps", "Polarization"),
    ],
)
def test_outcomes_are_named(name, equation, outcome):
    scenario = load(name).with_values(equation=equation)
    assert summarise_crowd(simulate(scenario), simulate(smooth_limit(scenario)))[0] == outcome


def test_a_clump_of_stragglers_is_no_camp():
    counts = np.rint(1000 * bell(0.38, 0.02))
    counts[82] = 30
    assert len(find_camps(counts, expected=bell(0.38, 0.02))) == 1
    assert len(find_camps(counts, expected=0.97 * bell(0.38, 0.02) + 0.03 * bell(0.85, 0.02))) == 2


def test_what_the_presets_promise():
    assert (means(simulate(load("rolling-downhill")).P[-1]) < 0.45).all()
    few = load("small-crowd")
    many = few.with_values(groups=[g.model_dump() | {"individuals": 2500} for g in few.groups])
    exact = simulate(smooth_limit(few)).P
    assert crowd_notices(simulate(few), simulate(smooth_limit(few))) == []
    scatter = [misplaced_share(simulate(each).P, exact).mean() for each in (few, many)]
    assert scatter[1] < scatter[0] / 3


def test_a_crowd_that_strays_from_the_equation_is_remarked_on():
    few = load("compromise").with_values(equation="jumps")
    few = few.with_values(groups=[g.model_dump() | {"individuals": 2} for g in few.groups])
    (notice,) = crowd_notices(simulate(few), simulate(smooth_limit(few)))
    assert "Compromise: both groups" in notice.text
    assert notice.values == {"seed": 1}
