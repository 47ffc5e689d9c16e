"""Percentages are never fitted as people."""

import numpy as np
import pytest

from tests.tables.tables import assert_moves, problem, read, text

NAMES = ("Tea", "Coffee", "Milk")
COUNTS = np.array([[31, 4, 2], [7, 12, 3], [1, 5, 8]])
PEOPLE = COUNTS.sum(axis=1)
SHARES = COUNTS / PEOPLE[:, None]
FORMS = ["{:.0%}", "{:.1%}", "{:.3f}", "whole"]


def table(form, shares=SHARES, **margins):
    def cell(share):
        return round(100 * share) if form == "whole" else form.format(share)

    return [["before / after", *NAMES, *margins]] + [
        [name, *map(cell, shares[k]), *(margin[k] for margin in margins.values())]
        for k, name in enumerate(NAMES)
    ]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "margins", [{"N": PEOPLE}, {"Total": PEOPLE}, {"Total": [100] * 3, "Base": PEOPLE}]
)
def test_shares_of_a_known_number_give_counts(form, margins):
    counts = read(text(table(form, **margins)))
    assert_moves(counts, COUNTS * (1 - np.eye(3)), NAMES)
    assert counts.population.ravel().tolist() == [37, 22, 14]
    assert any("multiplied by its number of people" in note for note in counts.notes)


def test_shares_of_columns_and_of_some_answers():
    lines = [*table("whole", COUNTS / COUNTS.sum(axis=0)), ["N", *COUNTS.sum(axis=0)]]
    assert_moves(read(text(lines)), COUNTS * (1 - np.eye(3)), NAMES)
    some = read(text(table("whole", N=PEOPLE)), exclude="Milk")
    assert_moves(some, [[0, 4], [7, 0]], NAMES[:2])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("margins", [{}, {"Total": [100] * 3}])
@pytest.mark.parametrize("shares", [SHARES, COUNTS / COUNTS.sum(axis=0)])
def test_other_shares_end_in_a_request_for_counts(form, margins, shares):
    found = problem(text(table(form, shares, **margins)))
    assert "needs counts" in found
    assert "--missing" not in found


def test_shares_of_everybody_are_known_by_a_title_or_by_their_fractions():
    shares = COUNTS / COUNTS.sum()
    assert "needs counts" in problem("In % of all\n" + text(table("whole", shares)))
    assert "needs counts" in problem(text(table("{:.4f}", shares)))


def test_a_hundred_people_a_row_can_be_vouched_for():
    moves = np.array([[70, 20, 10], [5, 90, 5], [30, 30, 40]])
    flows, expected = text(table("whole", moves / 100)), moves * (1 - np.eye(3))
    assert "--unit 1" in problem(flows)
    assert_moves(read(flows, unit="1"), expected, NAMES)
    assert_moves(read(text(table("whole", moves / 100, N=[100] * 3))), expected, NAMES)


@pytest.mark.parametrize("form", FORMS[:3])
@pytest.mark.parametrize("is_base", [True, False])
def test_a_long_table_has_its_origins_people_or_its_counts_beside_the_shares(form, is_base):
    lines = [["from", "to", "share", "N"]] + [
        [NAMES[i], NAMES[j], form.format(share), PEOPLE[i] if is_base else COUNTS[i, j]]
        for (i, j), share in np.ndenumerate(SHARES)
    ]
    assert_moves(read(text(lines)), COUNTS * (1 - np.eye(3)), NAMES)


def test_a_margin_with_an_unknown_name_does_not_hide_shares():
    assert "needs counts" in problem(text(table("whole", Vastaajia=PEOPLE)))
