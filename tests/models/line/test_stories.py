"""What the presets' stories tell a reader to try, and to expect."""

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.line.outcome.summary import summarise


def share(result, low, high, frame=-1):
    return result.P[frame, 0, (low < result.x) & (result.x < high)].sum()


def run(name, **values):
    return simulate(load(name).with_values(**values))


def test_mutual_sympathy_merges_at_an_indifference_of_7():
    assert summarise(run("mutual-sympathy"))[0] == "Two camps"
    assert summarise(run("mutual-sympathy", L1=7, L2=7))[0] == "Compromise"


def test_most_cross_to_the_better_well():
    result = run("double-well")
    assert share(result, 0.525, 2, frame=0) < 1e-4
    assert share(result, 0.525, 2) == pytest.approx(0.72, abs=0.01)
    assert share(run("double-well", tilt=0), 0.525, 2) == pytest.approx(0.5, abs=0.005)


def test_a_higher_barrier_takes_far_longer_to_cross():
    def time_for_half(barrier):
        result = run("double-well", barrier=barrier, duration=5000)
        crossed = result.P[:, 0, result.x > 0.525].sum(axis=1)
        assert crossed[-1] > 0.5
        return np.interp(0.5, crossed, result.t)

    assert time_for_half(8) > 3 * time_for_half(3)


def test_echo_chambers_stay_apart_until_the_range_is_wide():
    result = run("echo-chambers", duration=1e4)
    for edges in (0.225, 0.235), (0.45, 0.6), (0.815, 0.825):
        assert share(result, *edges) == pytest.approx(1 / 3, abs=1e-3)
    assert summarise(run("echo-chambers"))[0] == "Several camps"
    assert summarise(run("echo-chambers", R=8))[0] == "Consensus"


def test_a_campaign_works_only_if_it_moves_slowly():
    hasty = [{"at": 20, "over": 20, "set": {"x2": 0.8}}]
    assert share(run("slow-campaign"), 0.7, 0.9) > 0.95
    assert share(run("slow-campaign", changes=hasty), 0.7, 0.9) < 0.25
    assert share(run("slow-campaign", R=1), 0.7, 0.9) < 0.5
