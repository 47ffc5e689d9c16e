"""What the paper finds in each of its six figures, under both equations."""

import numpy as np
import pytest
from scipy.signal import find_peaks

from socialfield import load, simulate

MIDWAY = 0.525


@pytest.fixture(params=["boltzmann", "fokker-planck"])
def run(request):
    return lambda name, **values: simulate(load(name).with_values(equation=request.param, **values))


def peaks(result, group):
    """The positions of the last frame's maxima, the highest first."""
    p = result.P[-1, group]
    found = find_peaks(p, prominence=0.01 * p.max())[0]
    return result.x[found[np.argsort(-p[found])]]


def share_on_the_right(result, group):
    return result.P[-1, group, result.x > MIDWAY].sum()


def overlap(result):
    return result.P[-1].min(axis=0).sum()


def mean(result, frame, group):
    return result.P[frame, group] @ result.x


def test_figure_1_admirers_form_a_small_second_peak(run):
    result = run("one-sided-sympathy")
    assert peaks(result, 0) == pytest.approx([0.30, 0.75], abs=0.05)
    assert peaks(result, 1) == pytest.approx([0.75], abs=0.01)
    assert 0.05 < share_on_the_right(result, 0) < 0.25


def test_figure_1_the_peaks_lie_in_the_valleys_of_the_field(run):
    result = run("one-sided-sympathy")
    for group in (0, 1):
        valleys = result.x[find_peaks(-result.V[-1, group])[0]]
        assert valleys == pytest.approx(np.sort(peaks(result, group)), abs=0.03)


def test_figure_1_the_admired_feel_no_influence(run):
    first, second = run("one-sided-sympathy"), run("one-sided-sympathy", L1=9, x1=0.1)
    assert abs(first.P[:, 1] - second.P[:, 1]).sum(axis=1).max() < 1e-4


def test_figure_2_an_indifferent_majority_follows_the_trendsetters(run):
    result = run("trendsetters")
    assert share_on_the_right(result, 0) > 0.5
    assert peaks(result, 0)[0] == pytest.approx(0.75, abs=0.03)


def test_figure_3_each_group_has_two_peaks_and_the_higher_at_home(run):
    result = run("mutual-sympathy")
    assert peaks(result, 0) == pytest.approx([0.30, 0.75], abs=0.05)
    assert peaks(result, 1) == pytest.approx([0.75, 0.30], abs=0.05)


def test_figure_3_the_second_peak_grows_with_indifference(run):
    shares = [share_on_the_right(run("mutual-sympathy", L1=L), 0) for L in (3.5, 4.5, 5.5)]
    assert shares == sorted(shares)


def test_figure_4_the_compromise_is_nearer_the_firmer_group(run):
    result = run("compromise")
    (first,), (second,) = peaks(result, 0), peaks(result, 1)
    assert first == pytest.approx(second, abs=0.011)
    assert 0.33 < first < 0.42
    assert overlap(result) > 0.85


def test_figure_4_the_fields_still_differ(run):
    V = run("compromise").V[-1]
    assert abs(V[0] - V[1]).max() > 0.5 * V.max()


def test_figure_5_the_firmer_group_pushes_the_other_away(run):
    result = run("polarization")
    assert np.array_equal(result.P[0, 0], result.P[0, 1])
    assert overlap(result) < 0.1
    assert mean(result, -1, 0) == pytest.approx(0.45, abs=0.04)
    assert result.P[-1, 1, abs(result.x - 0.45) < 0.05].sum() < 0.01
    assert peaks(result, 1)[0] > 0.62


def test_figure_6_one_sided_dislike_polarizes_much_less(run):
    result = run("one-sided-dislike")
    assert abs(result.P[:, 1] - result.P[0, 1]).max() < 1e-12
    assert mean(result, -1, 0) < 0.44
    assert 0.6 < overlap(result) < 0.8
