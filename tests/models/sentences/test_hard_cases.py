"""States that invite a wrong sentence."""

import math

import numpy as np
import pytest

from socialfield import load, simulate, sweep
from tests.models.sentences.reading import Sentence

BELL = {"shape": "gaussian", "center": 0.6, "width": 0.08}


def said(scenario):
    return repr(Sentence(simulate(scenario)))


def line(groups, sympathy, **settings):
    return load({"range": 1.5, "duration": 900, "groups": groups, "sympathy": sympathy} | settings)


def regime(scenario, long_time):
    table = sweep(scenario, {"R": [scenario.range]}, long_time=long_time, progress=False)
    return table["regime"][0]


def test_a_tail_that_passes_a_camp_is_not_in_it():
    scenario = load("one-sided-sympathy").with_values(s12=0)
    assert said(scenario) == "Two camps: Admirers at 0.30; Aloof at 0.75."


@pytest.mark.parametrize(
    ("follower", "sympathy"),
    [
        ({"preferred": 0.62, "indifference": 5}, [1, 1, 0]),
        ({"preferred": 0.3, "indifference": 30, "imitation": 3}, [1, 0.01, 1]),
        (
            {"preferred": 0.4, "indifference": 30, "start": BELL | {"width": 0.02}},
            [1, 0.02, 0],
        ),
    ],
    ids=["its own taste", "another leader", "its start"],
)
def test_nobody_follows_to_where_they_would_be_anyway(follower, sympathy):
    leader = {"preferred": 0.6, "indifference": 3}
    scenario = line([follower, leader, leader], [sympathy, [0, 1, 0], [0, 0, 1]])
    without = simulate(scenario.with_values(s12=0))
    assert without.P[-1, 0] @ (abs(without.x - 0.6) < 0.1) > 0.9
    assert "Group 1 following Group 2" not in said(scenario)
    assert "Group 1 follow Group 2" not in said(scenario)


@pytest.mark.parametrize("long_time", [False, True])
def test_groups_that_cannot_move_reach_no_compromise(long_time):
    groups = [{"preferred": x, "indifference": 6, "imitation": 0, "start": BELL} for x in (0.1, 1)]
    frozen = line(groups, [[1, 1], [1, 1]])
    assert said(frozen).startswith("Nothing moves")
    assert said(frozen.with_values(equation="jumps")).startswith("Nothing moves")
    assert regime(frozen, long_time) == "nothing moves"
    thawed = frozen.with_values(x1=0.6, x2=0.6, changes=[{"at": 9, "set": {"imitation1": 1}}])
    assert regime(thawed, long_time) == "compromise"


def test_a_run_too_slow_to_see_is_not_said_to_be_stuck_and_a_balanced_one_not_to_be_slow():
    slow = load("mutual-sympathy").with_values(R=0.1, points=4, duration=3)
    assert said(slow) == "Still moving: change is so slow that none can be seen by t = 3."
    assert regime(slow, False) == "still moving"
    balanced = line([{"preferred": 0.525, "indifference": 9}], [[1]], points=2, range=20)
    assert said(balanced).startswith("Spread out")
    assert said(load("hawk-dove").with_values(duration=1e-12)).startswith("Still moving")


def test_the_overlap_of_a_polarization_is_that_of_those_who_avoid_each_other():
    groups = [{"preferred": x, "indifference": 4, "avoidance": 2} for x in (0.3, 0.3, 0.7)]
    scenario = line(groups, [[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    assert said(scenario).endswith("groups overlap those they avoid by up to 0 %.")


@pytest.mark.parametrize("spontaneous", [0.6, 1, 1.5, 2.5])
def test_one_state_has_one_name(spontaneous):
    leader = {"preferred": 0.2, "indifference": 2.5, "spontaneous": 0.3, "size": 3}
    follower = {"preferred": 0.85, "indifference": 17, "imitation": 2, "spontaneous": spontaneous}
    scenario = line([leader, follower], [[1, 0], [1, 1]], duration=1e7)
    ends = [sweep(scenario, {"R": [1]}, long_time=it, progress=False) for it in (False, True)]
    run, limit = ([table[key][0] for key in ("regime", "peaks", "overlap")] for table in ends)
    assert run == [*limit[:2], pytest.approx(limit[2], abs=1e-5)]


@pytest.mark.parametrize("duration", [3, 300, 3000])
def test_a_slow_takeover_is_not_at_rest(duration):
    places = {"model": "gravity", "places": ["Hill", "Dale"], "start": [0.82, 0.18]}
    slow = load(places | {"utilities": [1e-5, 0], "duration": duration})
    assert said(slow).startswith("Still moving")
    assert said(slow.with_values(U1=0)) == "At rest: Hill leads with 82 %."
    assert said(slow.with_values(duration=1e7)) == "At rest: Hill leads with 100 %."


def test_a_thin_tail_that_will_take_over_is_not_at_rest():
    places = {"model": "gravity", "places": ["Hill", "Dale"], "start": [1, 1e-30], "duration": 9}
    assert said(load(places | {"utilities": [0, 0.1]})).startswith("Still moving")
    assert said(load(places | {"utilities": [0.1, 0]})).startswith("At rest")


def pressure_from(time, start):
    group = {"preferences": [0] * len(start), "start": start}
    data = {"model": "weidlich-haag", "choices": list("XYZ"[: len(start)]), "groups": [group]}
    changes = [{"at": time, "set": {"kappa11": 3}}]
    return load(data | {"coupling": [[0]], "duration": time + 60, "changes": changes, "frames": 3})


@pytest.mark.parametrize("start", [[0.55, 0.45], [0.4, 0.35, 0.25]], ids=len)
@pytest.mark.parametrize("time", [1, 3, 12, 25, 80, 5000])
def test_the_leader_wins_or_rounding_is_named(time, start):
    """Without pressure a lead fades, but never changes sides."""
    result = simulate(pressure_from(time, start))
    blamed = any("rounding decides" in text for text in Sentence(result).notices)
    assert blamed or result.P[-1, 0, 0] > 0.9
    assert not blamed or math.exp(-len(start) * time) < 1e-6
    assert not (blamed and "History" in Sentence(result).details)


def test_a_cell_that_rounding_decides_says_so():
    table = sweep(pressure_from(25, [0.55, 0.45]), {"spontaneous1": [0.05, 1]}, progress=False)
    assert ["rounding decides" in note for note in table["note"]] == [False, True]
    assert np.isclose(table["share"][0], 0.9975, atol=1e-3)
