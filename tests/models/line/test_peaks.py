import numpy as np
import pytest

from socialfield.models.line.outcome import measures
from socialfield.models.line.outcome.measures import find_peaks


def mixture(points, *bells):
    x = np.linspace(0.05, 1, points)
    shapes = [(share, np.exp(-0.5 * ((x - mean) / width) ** 2)) for share, mean, width in bells]
    return sum(share * shape / shape.sum() for share, shape in shapes)


@pytest.mark.parametrize("points", [48, 96, 191, 960])
def test_two_bells_are_found_on_any_grid(points):
    found = find_peaks(mixture(points, (0.9, 0.3, 0.04), (0.1, 0.75, 0.03)))
    numbers = [(peak.share, peak.position, peak.width) for peak in found]
    np.testing.assert_allclose(numbers, [(0.9, 0.3, 0.04), (0.1, 0.75, 0.03)], atol=2e-3)


def test_a_peak_that_straddles_two_points_is_one_peak_between_them():
    p = np.zeros(96)
    p[47:49] = 0.5
    assert [peak.position for peak in find_peaks(p)] == [pytest.approx(0.525)]


def test_peaks_at_the_ends_count():
    p = np.zeros(20)
    p[[0, -1]] = 0.5
    assert [peak.position for peak in find_peaks(p)] == pytest.approx([0.05, 1])


def test_ripples_stragglers_and_specks_are_no_peaks():
    bell = mixture(960, (1, 0.5, 0.15))
    assert len(find_peaks(bell * (1 + 0.02 * np.sin(np.arange(960))))) == 1
    assert len(find_peaks(mixture(96, (0.97, 0.3, 0.01), (0.03, 0.8, 0.1)))) == 1
    assert len(find_peaks(mixture(96, (0.998, 0.3, 0.01), (0.002, 0.8, 0.002)))) == 1
    assert find_peaks(np.full(96, 1 / 96)) == []


def test_the_basins_share_out_everyone():
    for seed in range(30):
        p = np.random.default_rng(seed).dirichlet(np.full(40, 0.3))
        assert sum(peak.share for peak in find_peaks(p)) == pytest.approx(1)


def test_measures_of_two_bells_match_their_closed_forms():
    P = np.array([mixture(2000, (1, 0.4, 0.05)), mixture(2000, (1, 0.5, 0.05))])
    np.testing.assert_allclose(measures.means(P), [0.4, 0.5])
    np.testing.assert_allclose(measures.spreads(P), 0.05)
    assert measures.overlap(P) == pytest.approx(0.3173105, abs=1e-5)  # 2 Phi(-1)
    assert measures.misplaced_share(P[0], P[1]) == pytest.approx(0.6826895, abs=1e-5)
    assert measures.travel(P[0], P[1]) == pytest.approx(0.1)
