"""Each claim of a sentence on the line, checked against the arrays and against other runs."""

import re
from itertools import combinations, permutations

import numpy as np
import pytest

from socialfield import load, simulate
from tests.models.sentences.reading import (
    ROUNDING,
    Sentence,
    assert_prints,
    log_uniform,
    numbers,
    runs,
    sometimes,
)

NAMES = "ABC"
PLACES = r"((?:\d\.\d\d(?: \((?:under )?\d+ %\))?(?:, | and )?)+)"


def scenario(chance, **settings):
    count = chance.choice([1, 2, 2, 2, 2, 3])
    imitating, avoiding, drifting = chance.random(3) < (0.85, 0.3, 0.25)
    bell = {
        "shape": "gaussian",
        "center": chance.uniform(0.1, 0.9),
        "width": chance.uniform(0.03, 0.3),
    }
    groups = [
        {
            "name": name,
            "preferred": round(chance.uniform(0.1, 0.95), 2),
            "indifference": log_uniform(chance, 3, 15),
            "imitation": imitating * log_uniform(chance, 0.1, 3),
            "avoidance": avoiding * sometimes(chance, 0.8, log_uniform(chance, 0.3, 3)),
            "spontaneous": drifting * sometimes(chance, 0.7, log_uniform(chance, 0.01, 3)),
            "size": log_uniform(chance, 0.5, 2),
            "individuals": int(log_uniform(chance, 20, 400)),
            "start": bell if chance.random() < 0.25 else {"shape": "uniform"},
        }
        for name in NAMES[:count]
    ]
    sympathy = np.maximum(chance.choice([0, 0, 0.02, 0.5, 1, 1], (count, count)), np.eye(count))
    data = {"range": log_uniform(chance, 0.7, 4), "duration": log_uniform(chance, 30, 3e4)}
    return load(data | {"groups": groups, "sympathy": sympathy.tolist(), "frames": 11} | settings)


def within(result, p, place, reach):
    return p[abs(result.x - place) <= reach + 1e-9].sum()


def assert_peak(result, p, place):
    """The curve has a summit there, or is nearly as high there as anywhere close by."""
    gaps, padded = abs(result.x - place), np.pad(p, 1)
    summits = (p > 0) & (p >= padded[:-2]) & (p >= padded[2:])
    assert summits[gaps <= 0.035].any() or p[gaps <= 0.02].max() >= 0.7 * p[gaps <= 0.1].max(), (
        place
    )


def assert_share(result, p, place, percent, reach=0.1):
    """At least nine in ten of them are close by, and none who are there is left out."""
    assert 0.9 * (percent / 100 - ROUNDING) <= within(result, p, place, reach + 0.01), place
    assert percent / 100 + ROUNDING >= p[abs(result.x - place).argmin()]


def overlap(result, a, b):
    return np.minimum(result.P[-1, a], result.P[-1, b]).sum()


def people(result):
    return [a for a, group in enumerate(result.scenario.groups) if not group.broadcaster]


def foes(scenario):
    return [
        (a, b)
        for a, b in permutations(range(len(scenario.groups)), 2)
        if scenario.groups[a].avoidance and scenario.sympathy[a][b] < 1
        if not {a, b} & {*scenario.broadcasters}
        and (not scenario.contacts or scenario.contacts[a][b])
    ]


def check_following(result, sentence):
    P, scenario = result.P[-1], result.scenario
    found = sentence.take(r"(?:under )?# % of (.) follow (.) to #")
    for percent, follower, leader, place in found:
        a, b = NAMES.index(follower), NAMES.index(leader)
        spread = np.sqrt(P[b] @ (result.x - place) ** 2)
        assert_peak(result, P[b], place)
        if percent > 1:
            assert_share(result, P[a], place, percent, max(0.1, 2 * spread))
        assert (percent >= 50) == (sentence.name == "Following") or percent == 50
        for (others,) in sentence.take(f"stay at {PLACES}"):
            for other in numbers(others):
                assert_peak(result, P[a], other)
    pairs = [(a, b) for _, a, b, _ in found] + sentence.take("with (.) following (.)")
    for a, b in ([NAMES.index(name) for name in pair] for pair in pairs):
        alone = simulate(scenario.with_values(**{f"s{a + 1}{b + 1}": 0})).P[-1]
        assert abs(alone[a] - P[a]).sum() / 2 > (min(0.1, found[0][0] / 400) if found else 0.1)


def check_overlaps(result, sentence):
    pairs = list(combinations(people(result), 2))
    for one, other, percent in sentence.take(r"dislike of (.) for (.), the\w* overlap is # %"):
        pair = NAMES.index(one), NAMES.index(other)
        assert pair in foes(result.scenario)
        assert_prints(percent / 100, overlap(result, *pair))
        assert percent >= 15
    for (percent,) in sentence.take("those they avoid by up to # %"):
        assert_prints(percent / 100, max(overlap(result, *pair) for pair in foes(result.scenario)))
    for (percent,) in sentence.take("the overlap is # %"):
        (pair,) = pairs
        assert_prints(percent / 100, overlap(result, *pair))
    for (percent,) in sentence.take("average overlap of two groups is # %"):
        assert_prints(percent / 100, np.mean([overlap(result, *pair) for pair in pairs]))
    if sentence.name == "Polarization":
        assert max(overlap(result, *pair) for pair in foes(result.scenario)) < 0.15


def check_terms(result, sentence, place):
    tops, groups = result.x[result.U[-1].argmax(axis=1)], result.scenario.groups
    homes = np.array(
        [tops[a] if groups[a].utility else groups[a].preferred for a in people(result)]
    )
    gaps, names = abs(homes - place), [NAMES[a] for a in people(result)]
    for name, home in sentence.take(r"preference of (.)(?: \(#\))?"):
        assert gaps[names.index(name)] <= gaps.min() + 2 * ROUNDING
        assert_prints(home or homes[names.index(name)], homes[names.index(name)])
        assert home or gaps.min() <= 0.01 + ROUNDING
    for (home,) in sentence.take("although they prefer #"):
        assert abs(homes - home).max() <= 0.01 + ROUNDING
    if sentence.take("as they prefer"):
        assert gaps.max() <= 0.01 + ROUNDING
    if sentence.take("midway"):
        assert abs((homes.min() + homes.max()) / 2 - place) <= 2 * ROUNDING


def check_places(result, sentence):
    P, crowd = result.P[-1], result.P[-1, people(result)]
    for (place,) in sentence.take("(?=everyone gathers at #)"):
        assert within(result, crowd[0], place, 0.1 + ROUNDING) >= 0.99
    for place, percent, reach in sentence.take("around #, with # % within # of it"):
        low, high = (within(result, crowd[0], place, reach + it) for it in (-ROUNDING, ROUNDING))
        assert low - ROUNDING <= percent / 100 <= high + ROUNDING
        assert_peak(result, crowd[0], place)
    for (place,) in sentence.take("(?=range widely around #)"):
        assert abs(crowd @ result.x - place).max() <= 0.2
    for (place,) in sentence.take("(?:groups gather at|gathers at|range widely around) #"):
        for p in crowd:
            spread = np.sqrt(p @ (result.x - p @ result.x) ** 2)
            assert abs(result.x[p.argmax()] - place) <= 0.02 + 0.6 * spread
        check_terms(result, sentence, place)
    for places, shares in sentence.take(f"people gather at {PLACES}, in shares of (.*)"):
        assert len(numbers(places)) == 2 or sentence.name == "Several camps"
        for place, percent, words in zip(
            numbers(places), numbers(shares), re.split(", | and ", shares), strict=True
        ):
            assert_peak(result, crowd.mean(axis=0), place)
            assert_share(
                result, crowd.mean(axis=0), place, percent if "under" not in words else 0.5
            )
    for name, places in sentence.take(f"([ABC]) at {PLACES}"):
        p = P[NAMES.index(name)]
        for place, under, percent in re.findall(r"(\d\.\d\d)(?: \((under )?(\d+))?", str(places)):
            if percent:
                assert_share(result, p, float(place), 0.5 if under else float(percent))
            else:
                assert_peak(result, p, float(place))
    for name, _, first, last in sentence.take("([ABC])? (?:gather |stay )?in # places from # to #"):
        for place in first, last:
            assert_peak(result, P[NAMES.index(name)] if name else crowd.mean(axis=0), place)
    for mean, name in sentence.take(r"# \((.)\)") + sentence.take("mean opinion is #()"):
        assert_prints(mean, (P[NAMES.index(name)] if name else crowd[0]) @ result.x)


def check_motion(result, sentence):
    def way(P, other):
        return abs((P - other).cumsum(axis=1)).sum(axis=1)[people(result)].max() * result.dx

    if sentence.name == "Nothing moves":
        end = result.t[-1] if result.scenario.depends_on_time else 1e9
        longest = simulate(result.scenario.with_values(duration=end))
        assert np.ptp(longest.P[:, people(result)], axis=0).max() < 1e-12
    elif sentence.take("none can be seen"):
        assert way(result.P[0], result.P[-1]) < 1e-4
    elif sentence.name == "Still moving":
        assert way(result.P[8], result.P[-1]) > min(0.02, 0.05 * way(result.P[0], result.P[-1]))
    else:
        assert way(result.P[8], result.P[-1]) <= 0.02


def check(result, sentence=None):
    sentence = sentence or Sentence(result)
    sentence.check_time(result)
    for each in check_motion, check_following, check_overlaps, check_places:
        each(result, sentence)
    sentence.assert_all_is_read()
    return sentence.name


@pytest.mark.parametrize(("equation", "count"), [("boltzmann", 300), ("fokker-planck", 50)])
def test_what_is_said_of_a_smooth_run_is_true(equation, count):
    results = runs(lambda chance: scenario(chance, equation=equation), count)
    assert {*map(check, results)} >= {"Compromise", "Two camps", "Polarization", "Still moving"}


def check_crowd(result, sentence=None):
    sentence, P, groups = sentence or Sentence(result), result.P[-1], result.scenario.groups
    sentence.check_time(result)
    assert sentence.take("# people") == [(sum(groups[a].individuals for a in people(result)),)]
    means = P @ result.x
    for name, mean, spread in sentence.take("(.) at # ± #"):
        a = NAMES.index(name)
        assert_prints(mean, means[a])
        assert_prints(spread, np.sqrt(P[a] @ (result.x - means[a]) ** 2))
    for name, places in sentence.take(f"(.) at {PLACES}"):
        p = P[NAMES.index(name)]
        for place, percent in np.reshape(numbers(places), (-1, 2)):
            assert 2 / 3 * (percent / 100 - ROUNDING) <= within(result, p, place, 0.11)
    for name, _, first, last in sentence.take("(.) in # places from # to #"):
        assert all(within(result, P[NAMES.index(name)], place, 0.05) for place in (first, last))
    sentence.assert_all_is_read()
    if sentence.name == "Polarization":
        assert max(overlap(result, *pair) for pair in foes(result.scenario)) < 0.15
    if sentence.name == "Compromise":
        assert np.ptp(means[people(result)]) < 0.1
    if sentence.name == "Nothing moves":
        assert not np.ptp(result.P[:, people(result)], axis=0).any()
    return sentence.name


def crowd(chance, equation):
    return scenario(chance, equation=equation, duration=log_uniform(chance, 20, 300))


@pytest.mark.parametrize(("equation", "count"), [("jumps", 60), ("langevin", 10)])
def test_what_is_said_of_individuals_is_true(equation, count):
    names = {*map(check_crowd, runs(lambda chance: crowd(chance, equation), count))}
    assert names >= {"Compromise", "Overlapping"}
