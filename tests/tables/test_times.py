"""The order of time: words that count from today, the ends of months, and forms sent twice."""

from datetime import datetime, timedelta

import pytest

from tests.tables.people import (
    ANSWERS,
    SCALE,
    SIZE,
    assert_changes,
    changes,
    saved,
    tall,
    wide,
)
from tests.tables.tables import MOVES, assert_moves, long, matrix, problem, read

FROM_TODAY = [
    "Last month|Now",
    "Last|Now",
    "Stance last year|Stance today",
    "Last term|This term",
    "This year|Next year",
    "Then|Now",
    "Earlier|Today",
    "Previous|Current",
    "Current|Next",
    "Current|In a year",
    "Current|Later",
    "Yesterday|Today",
    "Two years ago|Last year",
    "Last year|A week ago",
    "3 weeks ago|1 week ago",
    "Letzte Woche|Jetzt",
    "Meinung vor einem Jahr|Meinung heute",
    "Dieses Jahr|Nächstes Jahr",
    "L'année dernière|Maintenant",
    "Il y a deux ans|Il y a un an",
    "Aujourd'hui|La semaine prochaine",
    "El año pasado|Este año",
    "Hace un mes|Ahora",
    "Actual|El próximo año",
]
OTHERS = [
    "First vote|Last vote",
    "Last week|After",
    "In first year|Now",
    "Current view|Final view",
    "Keep the current law? (before)|Keep the current law? (after)",
    "30.09.2025|01.10.2025",
]


@pytest.mark.parametrize("times", FROM_TODAY + OTHERS)
def test_a_list_runs_forward_in_either_order_of_its_columns(times):
    early, late = times.split("|")
    assert_changes(read(wide(f"Name|{early}|{late}", "{name}|{a}|{b}")))
    assert_changes(read(wide(f"Name|{late}|{early}", "{name}|{b}|{a}")))


@pytest.mark.parametrize("times", FROM_TODAY)
def test_so_do_counts(times):
    early, late = times.split("|")
    assert_moves(read(long(f"{early},{late},n")))
    assert_moves(read(long(f"{late},{early},n", "{b},{a},{n}")))
    assert_moves(read(matrix(corner=f"{early} / {late}")))
    assert_moves(read(matrix(MOVES.T, corner=f"{late} / {early}")))


@pytest.mark.parametrize("times", ["Earlier|Last year", "Some weeks ago|Last month", "Today|Now"])
def test_two_times_of_one_tense_are_asked_about(times):
    assert "--origin" in problem(wide(f"Name|{times}", "{name}|{a}|{b}"))


def test_three_waves_from_today():
    both = [changes(0), changes(1)]
    flows = wide("Name|View now|View next year|View last year", "{name}|{b}|{c}|{a}")
    assert_changes(read(flows), expected=both)
    header, *lines = tall(
        "id|when|view", "{k}|{t}|{w}", ["2 years ago", "1 year ago", "now"]
    ).splitlines()
    assert_changes(read("\n".join([header, *lines[::-1]])), expected=both)


def form(hours, again=(), style="%Y-%m-%d %H:%M:%S", start=datetime(2025, 3, 4, 9)):
    """Those in `again` send another answer 40 seconds before the one that they mean."""
    lines = [["Timestamp", "Email", "View"]]
    for wave, hour in enumerate(hours):
        for k in range(SIZE):
            time, answer = start + timedelta(hours=hour, minutes=k), ANSWERS[k, wave]
            sent = [(time - timedelta(seconds=40), answer - 1)] * ((k, wave) in again)
            lines += [
                [f"{t:{style}}", f"p{k}@x.example", SCALE[a]] for t, a in [*sent, (time, answer)]
            ]
    return lines


@pytest.mark.parametrize("hours", [(0, 168), (0, 1)])
@pytest.mark.parametrize("style", ["%Y-%m-%d %H:%M:%S", "%m/%d/%Y %H:%M:%S"])
def test_a_form_that_is_sent_again_is_no_wave(hours, style):
    flows = saved(form(hours, {(2, 0), (5, 0), (5, 1), (9, 1)}, style))
    assert_changes(counts := read(flows))
    assert any("'p2@x.example'" in note and "later row was used" in note for note in counts.notes)
    assert len(read(flows, repeats="sum").periods) == 3


def test_the_later_row_counts_where_the_newest_comes_first():
    header, *lines = form((0, 168), {(2, 0), (9, 1)})
    assert_changes(read(saved([header, *lines[::-1]])))


def test_a_short_step_that_everybody_takes_is_a_wave():
    assert_changes(read(saved(form((0, 1, 700)))), expected=[changes(0), changes(1)])


@pytest.mark.parametrize("month", [9, 10])
def test_the_last_days_of_a_month_keep_their_order(month):
    assert_changes(read(saved(form((0, 20), start=datetime(2025, month, 30, 14)))))
