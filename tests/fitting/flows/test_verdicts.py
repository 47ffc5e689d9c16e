"""Verdicts on tables with a known truth: seldom wrong, and not always "cannot tell"."""

import re

import numpy as np
import pytest
from scipy import stats

from socialfield import Counts, fit
from tests.fitting.worlds import survey, world

LOSSES = ("squares", "poisson")
TRUTHS = {
    "neither": {},
    "imitation only": {"imitation": 2, "spontaneous": 0},
    "avoidance only": {"avoidance": 2, "spontaneous": 0},
    "imitation": {"imitation": 1},
    "avoidance": {"avoidance": 1},
    "both": {"imitation": 1, "avoidance": 1},
}


def assert_rare(errors, rate):
    """Fails if so many errors would come less than once in 100 times at the stated rate."""
    assert stats.binomtest(sum(errors), len(errors), rate, "greater").pvalue > 0.01


def tables(count, U, heads, **truth):
    chance = np.random.default_rng(len(U))
    for _ in range(count):
        people = np.ceil(heads * chance.lognormal(0, 0.6, len(U)))
        if (counts := survey(chance, U, people, 0.3, **truth)).moves.any():
            yield counts


def poll(moves):
    """The diagonal holds those who stayed."""
    names = ["Agree", "Disagree", "Unsure", "Other"][: len(moves)]
    return Counts(names, ["t"], moves, np.sum(moves, axis=1), noun="answer")


@pytest.mark.parametrize(
    ("U", "heads", "misfit"),
    [
        ([0, 0], 12, 0),
        ([1, 1, 0], 8, 0),
        ([0, 0, 0, 0, 0], 25, 0),
        ([3, 3, 0, -3, -3], 10, 0),  # most tables have absorbing answers
        ([1, 1, *[0] * 12, -1, -1], 1e5, 0.2),
    ],
)
def test_of_equal_utilities_seldom_one_is_named(U, heads, misfit):
    rankings = [
        fit(counts, loss=LOSSES[k % 2]).ranking
        for k, counts in enumerate(tables(60, U, heads, misfit=misfit))
    ]
    ranked = [each for each in rankings if not each.unranked]
    assert_rare([len(each.highest) == 1 for each in ranked], 0.05)
    assert_rare([len(each.lowest) == 1 for each in ranked], 0.05)


@pytest.mark.parametrize(("size", "heads"), [(2, 40), (4, 400), (20, 5000)])
@pytest.mark.parametrize("lead", [1, 3.5])
def test_a_clear_leader_is_mostly_named_and_never_ruled_out(size, heads, lead):
    U = np.r_[np.zeros(size - 1), lead]
    rankings = [fit(counts, loss="poisson").ranking for counts in tables(20, U, heads)]
    top = f"R{size - 1}"
    assert all(top in each.highest + each.unranked for each in rankings)
    assert np.mean([each.highest == (top,) for each in rankings]) > 0.6


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize(
    "moves",
    [
        [[20, 0], [9, 11]],
        [[15, 0, 0], [7, 6, 2], [8, 1, 5]],
        [[9, 0, 0, 0], [4, 5, 6, 7], [4, 6, 5, 6], [4, 7, 6, 5]],  # no one pair would show it
    ],
)
def test_an_answer_that_nobody_leaves_leads_without_a_bound(moves, loss):
    found = fit(poll(moves), loss=loss)
    arrivals = sum(row[0] for row in moves[1:])
    assert found.ranking.verdict.startswith(f"Agree leads: {arrivals} move to it and none leaves")
    assert "Agree has the highest utility" in found.ranking.verdict
    assert found.utilities.argmax() == 0
    assert found.open_ends[0, 0] == 1
    assert "region" not in " ".join([*found.notes, found.ranking.verdict])


@pytest.mark.parametrize("moved", range(1, 9))
def test_moves_that_all_go_one_way_count_as_in_the_exact_test(moved):
    ranking = fit(poll([[20, 0], [moved, 20 - moved]])).ranking
    assert (len(ranking.highest) == 1) == (stats.binomtest(moved, moved).pvalue < 0.05)
    assert ("may be chance" in ranking.verdict) == (len(ranking.highest) == 2)


def test_a_small_class_can_tell_what_is_plain():
    found = fit(poll([[10, 10, 11], [1, 27, 3], [1, 3, 27]]))
    assert found.ranking.lowest == ("Agree",)
    assert found.ranking.verdict.endswith(
        "(these data cannot tell which), and Agree the lowest; this holds only if counts scatter "
        "by chance alone (too few pairs to check)."
    )
    assert "assume independent movers" in found.notes[0]
    circling = fit(poll([[50, 40, 5], [5, 50, 40], [30, 10, 50]]))
    assert circling.dispersion.freedom == 1
    assert len(circling.ranking.highest) == 3


def test_a_winner_among_three_ties_is_rare_or_said_to_hold_for_chance_alone():
    rankings = [fit(counts).ranking for counts in tables(150, [0, 0, 0], 1e5, misfit=0.3)]
    named = [it for it in rankings if len(it.highest) == 1 and not it.unranked]
    hedged = [it for it in named if "only if counts scatter by chance alone" in it.verdict]
    assert hedged
    assert_rare([it in named and it not in hedged for it in rankings], 0.05)


@pytest.mark.parametrize(
    "moves", [[[20, 5], [5, 20]], [[9, 9, 9, 9], [1, 30, 3, 4], [1, 3, 30, 3], [1, 4, 3, 30]]]
)
def test_no_condition_is_put_on_a_doubt_or_where_the_scatter_was_measured(moves):
    assert "chance alone" not in fit(poll(np.multiply(moves, 100))).ranking.verdict


def test_two_answers_that_nobody_leaves_cannot_be_compared():
    ranking = fit(poll([[50, 0, 0], [0, 50, 0], [40, 20, 10]])).ranking
    assert (set(ranking.highest), ranking.lowest) == ({"Agree", "Disagree"}, ("Unsure",))
    assert "leads" not in ranking.verdict


def test_an_answer_that_nobody_held_is_not_ranked():
    ranking = fit(poll([[0, 0, 0], [30, 60, 10], [30, 60, 10]])).ranking
    assert ranking.verdict.startswith("These data cannot rank Agree. As for the rest: Disagree has")


@pytest.mark.parametrize("truth", TRUTHS)
@pytest.mark.parametrize(("size", "heads"), [(5, 40), (9, 200), (11, 1e7)])
def test_no_process_is_denied_or_made_up(truth, size, heads):
    U = np.linspace(-0.6, 0.6, size)
    fits = [
        fit(counts, model="full", loss=LOSSES[k % 2], starts=2)
        for k, counts in enumerate(tables(8, U, heads, **TRUTHS[truth]))
    ]
    assert_rare([each.processes.separable and truth == "neither" for each in fits], 0.05)
    assert_rare([each.processes.identified and truth != "both" for each in fits], 0.05)
    assert_rare(
        [f"R{size - 1}" not in it.ranking.highest + it.ranking.unranked for it in fits], 0.05
    )
    for found in fits:
        assert ("avoidance" in found.processes.shares) == found.processes.identified
        assert ("cannot tell" in found.notes[-1]) != found.processes.identified
    comparison = fits[0].compare()
    assert comparison.imitation_helps or "cannot tell" in comparison.verdict
    assert comparison.imitation_helps is not False
    assert max(score.error for score in comparison.scores) <= 10
    assert not re.search(r"[\d,]{4} %|nothing", comparison.verdict)


def test_where_nobody_meets_the_comparison_seldom_finds_imitation():
    U = np.linspace(-0.6, 0.6, 9)
    found = [
        fit(counts, loss=LOSSES[k % 2], starts=1).compare().imitation_helps
        for k, counts in enumerate(tables(20, U, 1e5, misfit=0.1))
    ]
    assert_rare([bool(each) for each in found], 0.025)


@pytest.mark.parametrize(
    ("avoidance", "names"), [(0, ["imitation or avoidance"]), (5, ["imitation", "avoidance"])]
)
def test_large_tables_tell_the_processes_as_far_as_any_can(avoidance, names):
    truth = world(12, 1, imitation=[[10]], avoidance=[[avoidance]], heads=1e10)
    found = fit(truth.noisy(), model="full", loss="poisson")
    assert list(found.processes.shares) == ["spontaneous", *names, "unexplained"]


def test_pooled_groups_that_differ_are_not_taken_for_imitation():
    counts = world(14, 2, imitation=np.zeros((2, 2)), heads=1e8).noisy()
    found = fit(counts, model="full", loss="poisson", starts=2)
    assert not found.processes.separable
    assert found.compare().imitation_helps is None


def test_a_back_test_of_many_regions_finds_unchanged_rates_exact():
    moves = np.random.default_rng(0).poisson(50, (45, 45))
    counts = Counts(range(45), ["May", "June"], [moves, moves], np.full((2, 45), 1e5))
    assert fit(counts).back_test().same_rates.moves == pytest.approx([0])


def test_a_back_test_does_not_let_rounding_pick_a_winner():
    moves = np.random.default_rng(0).poisson(30, (6, 2, 2))
    counts = Counts("ab", range(6), moves, np.full((6, 2), 500))
    assert fit(counts).back_test().verdict.endswith("0 of 5 periods, and just as well in 5.")
    assert "says nothing in its favour" in " ".join(fit(counts).notes)
