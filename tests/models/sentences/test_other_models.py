"""Each claim of the other models' sentences, checked against the arrays and against longer runs."""

import re
from itertools import combinations

import numpy as np
import pytest

from socialfield import load, simulate
from tests.models.sentences.reading import (
    ROUNDING,
    Sentence,
    assert_prints,
    log_uniform,
    numbers,
    run_on,
    runs,
    sometimes,
)

GROUPS, CHOICES = "AB", "WXYZ"


def starts(chance, count):
    """Shares, some of them thin enough to take long to grow."""
    return [
        10.0 ** -chance.choice([0, 0, 0.5, 1, 6]) * chance.uniform(0.5, 1) for _ in range(count)
    ]


def choices(chance):
    count, size = chance.integers(1, 3), chance.integers(2, 5)
    groups = [
        {
            "name": name,
            "utilities": (log_uniform(chance, 0.003, 1) * chance.normal(size=size)).tolist(),
            "imitation": sometimes(chance, 0.9, log_uniform(chance, 0.01, 3)),
            "avoidance": sometimes(chance, 0.3, log_uniform(chance, 0.01, 3)),
            "spontaneous": sometimes(chance, 0.4, log_uniform(chance, 0.001, 1)),
            "start": starts(chance, size),
        }
        for name in GROUPS[:count]
    ]
    sympathy = np.maximum(chance.choice([0, 0.5, 1], (count, count)), np.eye(count)).tolist()
    data = {"model": "choices", "choices": list(CHOICES[:size]), "sympathy": sympathy}
    return load(data | {"groups": groups, "duration": log_uniform(chance, 0.3, 3000)})


def gravity(chance):
    utilities = (log_uniform(chance, 0.003, 1) * chance.normal(size=4)).tolist()
    data = {"model": "gravity", "places": list(CHOICES), "utilities": utilities}
    return load(data | {"start": starts(chance, 4), "duration": log_uniform(chance, 1, 3000)})


def weidlich_haag(chance, size=2):
    count = chance.integers(1, 3)
    groups = [
        {
            "name": name,
            "preferences": [sometimes(chance, 0.4, chance.normal(0, 0.3)) for _ in range(size)],
            "spontaneous": log_uniform(chance, 0.1, 2),
            "start": chance.uniform(0.1, 1, size).tolist(),
        }
        for name in GROUPS[:count]
    ]
    coupling = chance.uniform(-1.5, 1.5, (count, count)) + chance.uniform(0, 1.5) * np.eye(count)
    data = {"model": "weidlich-haag", "choices": list(CHOICES[:size]), "groups": groups}
    return load(data | {"coupling": coupling.tolist(), "duration": log_uniform(chance, 0.3, 40)})


def check_choices(result, times=1000):
    sentence, P = Sentence(result), result.P[-1]
    sentence.check_time(result)
    for tied, who in sentence.take(r"([W-Z, and]+) (?:leads|tie) (?:among|with) ([^;]*)"):
        for name, percent in re.findall(r"(?:(.) \()?(\d+) %", who):
            p = P[GROUPS.index(name)]
            leading = [CHOICES[x] for x in np.flatnonzero(p > p.max() - 1e-9)]
            assert re.findall("[W-Z]", tied) == leading
            assert_prints(float(percent) / 100, p.max())
    sentence.assert_all_is_read()
    if sentence.name == "At rest":
        assert abs(run_on(result, times) - P).max() < 0.015, sentence
    else:
        assert abs(run_on(result, times) - P).max() > 1e-6 or thin_tail_grows(result), sentence
    return sentence.name


def thin_tail_grows(result):
    return (result.P[-1] > result.P[-2]).any()


@pytest.mark.parametrize("draw", [choices, gravity])
def test_choices_are_at_rest_only_if_a_longer_run_leaves_them_so(draw):
    assert {*map(check_choices, runs(draw, 12))} == {"At rest", "Still moving"}


def test_so_are_three_choices_under_social_pressure():
    results = runs(lambda chance: weidlich_haag(chance, 3), 15)
    assert {check_choices(result, 10) for result in results} == {"At rest", "Still moving"}


def logistic(chance):
    rates = {
        key: sometimes(chance, 0.85, chance.uniform(0, 2)) for key in ("imitation", "giving_up")
    }
    start = sometimes(chance, 0.9, chance.random())
    return load(
        {"model": "logistic", "duration": log_uniform(chance, 1, 30), "start": start} | rates
    )


def check_logistic(result):
    sentence, last = Sentence(result), run_on(result)[-1, 0, 1]
    sentence.check_time(result)
    for (percent,) in sentence.take("# % have it"):
        assert_prints(percent / 100, result.P[-1, 0, 1])
    for (percent,) in sentence.take("levels off at # %"):
        assert_prints(percent / 100, last)
    sentence.assert_all_is_read()
    assert sentence.name != "Dying out" or last < 0.01
    assert sentence.name != "Nothing moves" or last == pytest.approx(result.P[0, 0, 1])
    return sentence.name


def test_what_is_said_of_a_habit_is_true():
    assert {*map(check_logistic, runs(logistic, 15))} == {
        "Saturation",
        "Dying out",
        "Nothing moves",
    }


def assert_majorities(words, P, tolerance=ROUNDING):
    choice = None
    for p, (named, percent) in zip(P, re.findall(r"(?:(.) has )?(\d+) %", words), strict=True):
        choice = named or choice
        assert abs(p[CHOICES.index(choice)] - float(percent) / 100) <= tolerance
        assert float(percent) >= 50


def check_weidlich_haag(result):
    sentence, P = Sentence(result), result.P[-1]
    sentence.check_time(result)
    later = run_on(result, max(2, 100 / result.t[-1]))
    for (goal,) in sentence.take("in the end (.*)"):
        assert_majorities(goal, run_on(result, 3000 / result.t[-1])[-1], 1.1 * ROUNDING)
    for (words,) in sentence.take(r"(. has [^.;]*)"):
        assert_majorities(words, P)
    if sentence.name == "Oscillating":
        ((period,),) = sentence.take("period #")
        cycle = simulate(result.scenario.with_values(duration=40 * period, frames=4001))
        share = cycle.P[3000:, 0, 0] - cycle.P[3000:, 0, 0].mean()
        assert np.count_nonzero((share[:-1] < 0) & (share[1:] >= 0)) in (9, 10, 11)
    else:
        assert (abs(later - P).max() < 0.01) or sentence.name == "Still moving"
    if (count := sentence.take("among # stable")) or sentence.take("the only stable"):
        corners = [(a, b)[: len(P)] for a in (0.01, 0.99) for b in (0.01, 0.99)]
        ends = [
            simulate(result.scenario.starting_at(corner).with_values(duration=3000, frames=2)).P[-1]
            for corner in set(corners)
        ]
        found = np.unique(np.round([*ends, run_on(result, 3000 / result.t[-1])[-1]], 4), axis=0)
        assert len(found) == (count[0][0] if count else 1)
    sentence.assert_all_is_read()
    return sentence.name


def test_what_is_said_under_social_pressure_is_true():
    names = {*map(check_weidlich_haag, runs(weidlich_haag, 20))}
    assert names >= {"Still moving", "Balance", "Locked-in majority"}


def game(chance):
    count, size = chance.integers(1, 3), chance.integers(2, 4)
    groups = [
        {
            "name": name,
            "payoffs": chance.integers(-3, 4, (count, size, size)).tolist(),
            "imitation": chance.choice([0, 1e-12, 0.3, 1, 1, 1, 1]),
            "mutation": sometimes(chance, 0.3, log_uniform(chance, 0.002, 0.2)),
            "start": starts(chance, size),
        }
        for name in GROUPS[:count]
    ]
    data = {"model": "game", "strategies": list(CHOICES[:size]), "groups": groups}
    return load(data | {"duration": log_uniform(chance, 1, 60)})


def assert_shares(words, P, tolerance):
    for p, part in zip(P, words.split(";"), strict=True):
        named = {
            choice: float(percent) / 100 for percent, choice in re.findall(r"(\d+) % (.)", part)
        }
        assert [named.get(choice, 0) for choice in CHOICES[: len(p)]] == pytest.approx(
            p, abs=tolerance
        )


def check_game(result):
    sentence, P = Sentence(result), result.P[-1]
    sentence.check_time(result)
    for (words,) in sentence.take("shares (?:are|stay at) (.*)"):
        assert_shares(words, P, ROUNDING)
    for (words,) in sentence.take("settle at (.*)"):
        assert_shares(words, run_on(result, 30)[-1], 2 * ROUNDING)
    for choice, name, low, high in sentence.take(
        r"of (.)(?: among (.))? last swung between # % and # %"
    ):
        share = result.P[:, GROUPS.index(name or "A"), CHOICES.index(choice)]
        rises = np.diff(share) > 0
        turns = share[1:-1][rises[1:] != rises[:-1]]
        assert all(abs(turns - end / 100).min() <= ROUNDING for end in (low, high))
    sentence.assert_all_is_read()
    if sentence.name == "Nothing moves":
        assert abs(run_on(result, 1e9 / result.t[-1] / 2) - P).max() < 1e-9, sentence
    if sentence.name == "At rest":
        assert abs(run_on(result, 100) - P).max() < 0.015, sentence
    if sentence.name == "Still moving":
        assert abs(result.P[-1] / result.P[-10] - 1).max() > 0
    return sentence.name


def test_what_is_said_of_a_game_is_true():
    names = {*map(check_game, runs(game, 30))}
    assert names >= {"Still moving", "Stable equilibrium", "Nothing moves"}


def plane(chance):
    count = chance.integers(1, 3)
    bell = {"shape": "gaussian", "center": chance.uniform(0.2, 0.8, 2).tolist(), "width": 0.2}
    groups = [
        {
            "name": name,
            "preferred": chance.uniform(0.1, 0.9, 2).tolist(),
            "indifference": log_uniform(chance, 6, 20),
            "avoidance": sometimes(chance, 0.3, 1),
            "spontaneous": sometimes(chance, 0.6, log_uniform(chance, 0.02, 3)),
            "start": bell if chance.random() < 0.5 else {"shape": "uniform"},
        }
        for name in GROUPS[:count]
    ]
    sympathy = np.maximum(chance.choice([0, 1], (count, count)), np.eye(count)).tolist()
    data = {"model": "plane", "points": 8, "range": 4, "sympathy": sympathy, "frames": 11}
    return load(data | {"groups": groups, "duration": log_uniform(chance, 0.03, 3000)})


def check_plane(result):
    sentence, P = Sentence(result), result.P[-1]
    sentence.check_time(result)
    for *place, name in sentence.take(r"\(#, #\) for (.)"):
        p = P[GROUPS.index(name)]
        assert p[abs(result.x - place).sum(axis=1).argmin()] == p.max()
    for (percent,) in sentence.take("overlap # %"):
        assert_prints(percent / 100, np.minimum(*P).sum())
        bounds = {"Common": (70, 100), "Partly": (20, 70), "Two": (20, 70), "Apart": (0, 20)}
        low, high = bounds[sentence.name.split()[0]]
        assert low <= percent <= high
    sentence.assert_all_is_read()
    if sentence.name.startswith("Two camps"):
        everyone, (one, other) = P.sum(axis=0), result.x[P.argmax(axis=1)]
        way = np.linspace(one, other, 50)[:, None]
        heights = everyone[abs(result.x - way).sum(axis=2).argmin(axis=1)]
        assert heights.min() < 0.8 * heights[[0, -1]].min()
    if sentence.name == "Spread out":
        assert (P.max(axis=1) < 1.5 * P.min(axis=1)).all()
    elif not sentence.name.endswith(("so far", "moving")):
        assert abs(run_on(result, 2)[-1] - P).sum(axis=1).max() / 2 < 0.1, sentence
    return sentence.name


def test_what_is_said_of_the_plane_is_true():
    assert {*map(check_plane, runs(plane, 18))} >= {"Nearly at rest", "Still moving", "Apart"}


def network(chance):
    data = {"model": "network", "people": chance.integers(4, 12), "points": 12, "frames": 6}
    data |= {"network": chance.choice(["complete", "ring", "random"]), "density": 0.5}
    data |= {"seed": chance.integers(100), "tolerance": log_uniform(chance, 0.02, 0.5)}
    data |= {"indifference": chance.uniform(10, 25), "avoidance": sometimes(chance, 0.5, 0.3)}
    return load(data | {"duration": log_uniform(chance, 3, 200), "range": 3})


def check_network(result):
    sentence, opinions = Sentence(result), result.P[-1] @ result.x
    sentence.check_time(result)
    liking = np.minimum(result.S[-1], result.S[-1].T)
    friends = (result.adjacency > 0) & (liking >= 0.5)
    for low, high in sentence.take("between # and #"):
        assert_prints(low, opinions.min())
        assert_prints(high, opinions.max())
    assert (sentence.name == "All agree") == (np.ptp(opinions) <= 0.1)
    assert sentence.name != "No friendships" or not friends.any()
    outside = sum(count for (count,) in sentence.take("# (?:is|are) in no clique"))
    assert outside >= (~friends.any(axis=1)).sum() or sentence.name == "No friendships"
    cliques = sentence.take("#(?: people)? around #") + sentence.take("it has # people()")
    for size, mean in cliques:
        assert any(
            friends[np.ix_(some, some)].any(axis=1).all()
            and (mean == "" or abs(opinions[list(some)].mean() - mean) <= ROUNDING)
            for some in combinations(range(len(opinions)), int(size))
        )
    if cliques:
        assert len(cliques) == (numbers(sentence.name) or [1])[0]
        assert sum(size for size, _ in cliques) + outside == len(opinions)
    sentence.assert_all_is_read()
    return sentence.name


def test_what_is_said_of_a_network_is_true():
    assert {*map(check_network, runs(network, 25))} >= {"No friendships", "One clique", "2 cliques"}
