"""Sentences and notices for own utilities, kernels, contacts, ramps and broadcasters."""

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.registry import model_of
from tests.models.sentences import test_line as line
from tests.models.sentences.reading import Sentence, assert_prints, log_uniform, runs

UTILITIES = [
    "-{h} * (20 * (x - 0.3) * (x - 0.75))^2 + {c} * x",
    "-8 * {h} * abs(x - {c})",
    "-40 * {h} * (x - {c})^2",
    "-40 * {h} * (x - {c} * t / {end})^2",
    "min(0, 4 * {h} * (x - {c}))",
    "0",
]


def scenario(chance, **settings):
    data = line.scenario(chance, points=48, duration=log_uniform(chance, 30, 1e3)).model_dump()
    groups = data["groups"] = list(data["groups"])
    count, end = len(data["groups"]), data["duration"]
    for group in groups:
        numbers = {"h": chance.uniform(0.5, 2), "c": chance.uniform(0.2, 0.9), "end": end}
        if chance.random() < 0.35:
            key = "utility" if chance.random() < 0.8 else "interaction_utility"
            group[key] = str(chance.choice(UTILITIES)).format(**numbers)
        if chance.random() < 0.2:
            group["range"] = log_uniform(chance, 0.3, 4)
        if chance.random() < 0.2:
            group["start"] = {
                "shape": "histogram",
                "values": [*chance.integers(0, 3, 4).tolist(), 1],
            }
    if count > 1 and chance.random() < 0.5:
        b = chance.integers(count)
        groups[b] |= {"broadcaster": True, "indifference": 1, "utility": None}
        ramp = {"at": 0.05 * end, "over": end * chance.choice([0, 0.02, 0.4, 2])}
        data["changes"] = [ramp | {"set": {f"x{b + 1}": chance.uniform(0.1, 0.9)}}]
    if chance.random() < 0.3:
        data["contacts"] = chance.choice([0, 1, 3], (count, count)).tolist()
    return load(data | {"kernel": chance.choice(["exponential", "gaussian", "bounded"])} | settings)


def check_audiences(result, sentence):
    P, x, groups = result.P, result.x, result.scenario.groups
    for shares, name, place in sentence.take(r"((?:\d+ % of .(?:, | and )?)+) are near (.) at #"):
        b = line.NAMES.index(name)
        assert groups[b].broadcaster
        assert abs(x[P[-1, b].argmax()] - place) < 0.02
        for percent, _, _, who in map(str.split, shares.replace(" and", ",").split(", ")):
            a = line.NAMES.index(who)
            assert not groups[a].broadcaster
            low, high = (line.within(result, P[-1, a], place, it) for it in (0.09, 0.11))
            assert low - 0.01 <= int(percent) / 100 <= high + 0.01
    for name, who, place in sentence.take("(.) last had most of (.) with it at #"):
        a, b = map(line.NAMES.index, (who, name))
        stands = x[P[:, b].argmax(axis=1)]
        had = np.array(
            [line.within(result, p, it, 0.13) for p, it in zip(P[:, a], stands, strict=True)]
        )
        assert (had[abs(stands - place) < 0.02] >= 0.5).any()
        assert line.within(result, P[-1, a], stands[-1], 0.07) < 0.5
    for (name,) in sentence.take("Nobody heeds (.)"):
        b, people = line.NAMES.index(name), line.people(result)
        louder = simulate(result.scenario.with_values(**{f"size{b + 1}": 50}))
        assert abs(louder.P - P)[:, people].max() < 1e-3 or result.scenario.has_individuals


def check(result, check_people):
    sentence = Sentence(result)
    check_audiences(result, sentence)
    for b in result.scenario.broadcasters:
        assert f"{line.NAMES[b]} at" not in sentence.unread, sentence
    if len(line.people(result)) == 1:
        assert sentence.name not in ("Compromise", "Polarization"), sentence
    for notice in model_of(result.scenario).display(result).notices:
        result.scenario.with_values(**notice.values or {})  # no remedy is refused
    return check_people(result, sentence)


@pytest.mark.parametrize(("equation", "count"), [("boltzmann", 250), ("fokker-planck", 25)])
def test_what_is_said_of_a_smooth_run_is_true(equation, count):
    results = runs(lambda chance: scenario(chance, equation=equation), count)
    names = {check(result, line.check) for result in results}
    assert names >= {"Two camps", "Still moving"}
    assert equation != "boltzmann" or names >= {"Compromise", "Following", "Nothing moves"}


def test_what_is_said_of_individuals_is_true():
    results = runs(lambda chance: scenario(chance, equation="jumps", duration=60), 30)
    assert any(result.scenario.broadcasters for result in results)
    for result in results:
        check(result, line.check_crowd)


def said(name, **values):
    return Sentence(simulate(load(name).with_values(**{"scale": {}} | values)))


def ramp(over):
    return [{"at": 20, "over": over, "set": {"x2": 0.8}}]


def test_a_campaign_is_followed_or_loses_its_audience():
    slow, sudden = said("slow-campaign"), said("slow-campaign", changes=ramp(0))
    assert slow.name == "Following"
    assert slow.take("# % of Public follow Campaign to #") == [(97, 0.8)]
    assert sudden.name != "Following"
    assert sudden.take("# % of Public are near Campaign at #") == [(0, 0.8)]
    assert sudden.take("last had most of Public with it at #") == [(0.25,)]
    assert "Nobody heeds Campaign" in said("slow-campaign", contacts12=0).details


def test_a_gentle_slope_is_told_by_its_mean():
    sentence = said("double-well", barrier=0, tilt=0.1)
    assert sentence.details == "opinions range widely, and the mean opinion is 0.54."


def test_a_consensus_with_stragglers_is_not_everyone():
    result = simulate(load("slow-campaign").with_values(R=0.5, scale={}))
    ((place, percent),) = Sentence(result).take("gather around #, with # % within 0.1 of it")
    assert percent < 95
    assert percent / 100 == pytest.approx(
        line.within(result, result.P[-1, 0], place, 0.1), abs=0.02
    )


def test_broadcasters_alone_have_no_audience():
    alone = {"groups": [{"broadcaster": True, "preferred": 0.5}], "sympathy": [[1]], "changes": []}
    for more in {}, {"equation": "jumps"}, {"duration": "auto"}:
        assert said("slow-campaign", **alone, **more).name == "No audience"


def test_the_preference_of_an_own_utility_is_its_top():
    sentence = said("compromise", utility1="-20 * (x - 0.9)^2")
    ((name, home),) = sentence.take(r"preference of (\w+) \(#\)")
    assert name == "Firm"
    assert_prints(home, 0.9)


def test_groups_that_never_meet_neither_follow_nor_avoid():
    assert "follow" not in said("trendsetters", contacts12=0).details
    assert said("polarization", contacts12=0, contacts21=0).name == "Nothing moves"
    assert "dislike of Snobs" in said("one-sided-dislike").details
    assert "dislike" not in said("one-sided-dislike", contacts12=0, spontaneous1=1).details


def test_a_rate_that_a_ramp_raises_from_nothing_moves_people():
    rising = [{"at": 0, "over": 1e4, "set": {"imitation1": 1}}]
    values = {"imitation1": 0, "imitation2": 0, "changes": rising, "duration": 1e-6}
    assert said("compromise", **values).name != "Nothing moves"


def remedied(name, start, **values):
    """The run after the remedy of the notice that has these first words."""
    result = simulate(load(name).with_values(**values))
    notices = model_of(result.scenario).display(result).notices
    (notice,) = (it for it in notices if it.text.startswith(start))
    return result, simulate(result.scenario.with_values(**notice.values))


@pytest.mark.parametrize("more", [{}, {"utility1": "1e-4 * t * x"}])
def test_a_run_that_ends_on_a_ramp_can_be_taken_past_it(more):
    _, longer = remedied("slow-campaign", "The run ends on a ramp", duration=100, **more)
    assert longer.t[-1] > 250
    assert Sentence(longer).name == "Following"


def test_a_gap_beyond_the_range_is_crossed_after_the_remedy():
    before, after = remedied("echo-chambers", "The gap from")
    left = before.x < 0.3
    assert np.ptp(before.P[:, 0, left].sum(axis=1)) < 1e-4
    assert after.P[-1, 0, left].sum() < 0.05


def test_a_bounded_range_within_a_step_of_the_grid_moves_nobody_until_it_is_refined():
    before, after = remedied("double-well", "The interaction range", kernel="bounded", R=0.18)
    assert Sentence(before).name == "Nothing moves"
    assert np.ptp(before.P, axis=0).max() < 1e-12 < np.ptp(after.P, axis=0).max()


def test_an_empty_bin_is_explained():
    (notice,) = said("echo-chambers", kernel="exponential").notices
    assert "is empty from" in notice


def test_the_sentence_speaks_in_the_words_of_the_scale():
    scale = {"answers": ["No", "Unsure", "Yes"], "time_unit": "days"}
    assert "gather at “Unsure” (0.3" in said("compromise", scale=scale).details
    assert "at t = 5 days" in said("compromise", scale=scale, duration=5).details
