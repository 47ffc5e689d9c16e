from socialfield import load
from socialfield.scenario.timeline import segments

BASE = load("compromise")


def test_without_changes_there_is_one_stage():
    assert segments(BASE) == [(0, BASE)]


def test_changes_add_up_in_order_of_time_and_the_later_listed_wins_a_tie():
    changes = [
        {"at": 20, "set": {"R": 3}},
        {"at": 10, "set": {"L1": 2, "s12": 0}},
        {"at": 10, "set": {"L1": 4}},
    ]
    assert segments(BASE.with_values(changes=changes)) == [
        (0, BASE),
        (10, BASE.with_values(L1=4, s12=0)),
        (20, BASE.with_values(L1=4, s12=0, R=3)),
    ]


def test_a_change_at_time_zero_replaces_the_first_stage():
    scenario = BASE.with_values(changes=[{"at": 0, "set": {"L1": 2}}])
    assert segments(scenario) == [(0, BASE.with_values(L1=2))]
