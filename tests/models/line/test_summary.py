import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.line.outcome.notices import compare_equations, notices
from socialfield.models.line.outcome.regimes import outcome_of
from socialfield.models.line.outcome.summary import summarise

REGIMES = {
    "one-sided-sympathy": "two camps",
    "trendsetters": "following",
    "mutual-sympathy": "two camps",
    "compromise": "compromise",
    "polarization": "polarization",
    "one-sided-dislike": "overlapping",
}
DRIFTERS = {"preferred": 0.3, "indifference": 10, "imitation": 0, "spontaneous": 1}


def run(name, **values):
    return simulate(load(name).with_values(**values))


def sentence(name, **values):
    return ": ".join(summarise(run(name, **values))).replace("\u00a0", " ")


@pytest.mark.parametrize("grid", [{}, {"points": 48}, {"points": 381}, {"frames": 2}], ids=str)
@pytest.mark.parametrize("name", REGIMES)
def test_the_regime_of_a_preset_does_not_depend_on_the_grid(name, grid):
    assert outcome_of(run(name, **grid)).regime == REGIMES[name]


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("trendsetters", {}, "Following: 58 % of Followers follow Trendsetters to 0.75"),
        ("compromise", {}, "gather at 0.37, nearer to the preference of Firm"),
        ("polarization", {}, "Polarization: Firm at 0.45"),
        ("one-sided-dislike", {}, "the overlap is 69 %"),
        ("compromise", {"duration": 5}, "Still moving: at t = 5"),
        ("compromise", {"duration": 1e-3}, "Still moving"),
        ("compromise", {"imitation1": 0, "imitation2": 0}, "Nothing moves"),
        (
            "trendsetters",
            {"L1": 20, "R": 5, "duration": 3000},
            "with Followers following Trendsetters",
        ),
        ("compromise", {"changes": [{"at": 588, "set": {"L2": 11.9}}]}, "Compromise"),
        (
            "compromise",
            {"changes": [{"at": 560, "set": {"x1": 1, "spontaneous1": 1}}]},
            "Still moving",
        ),
        ("compromise", {"imitation1": 2.5}, "nearer to the preference of Firm"),
        ("compromise", {"duration": 200}, "Compromise"),
        ("mutual-sympathy", {}, "Left at 0.32 (96 %) and 0.73 (4 %); Right at 0.32 (4 %) and"),
        (
            "mutual-sympathy",
            {"s12": 0, "s21": 0, "R": 20},
            "Two camps: Left at 0.30; Right at 0.75.",
        ),
        (
            "compromise",
            {"groups": [DRIFTERS], "sympathy": [[1]]},
            "Spread out: opinions range widely around 0.30",
        ),
        (
            "compromise",
            {"groups": [{"preferred": 0.4, "indifference": 5}], "sympathy": [[1]]},
            "Consensus: everyone gathers at 0.40",
        ),
    ],
    ids=str,
)
def test_the_sentence_gives_the_outcome_and_its_numbers(name, values, words):
    assert words in sentence(name, **values)


def test_what_the_presets_invite_users_to_try_comes_true():
    def following(name, **values):
        return outcome_of(run(name, **values)).following.share

    assert following("one-sided-sympathy", L1=7) > 2 * following("one-sided-sympathy")
    assert following("trendsetters", L1=5) < 0.2
    assert sentence("mutual-sympathy", L1=7, L2=7).startswith("Compromise")
    assert sentence("compromise", L2=6).startswith("Two camps")


def test_any_run_gets_a_sentence():
    chance = np.random.default_rng(1)
    for _ in range(60):
        count = chance.integers(1, 5)
        groups = [
            {"preferred": chance.uniform(0.05, 1), "indifference": chance.uniform(2, 15)}
            | dict(zip(("imitation", "avoidance", "spontaneous"), rates, strict=True))
            for rates in chance.choice([0.0, 1.0], (count, 3))
        ]
        sympathy = chance.choice([0.0, 1.0], (count, count)).tolist()
        text = sentence("compromise", groups=groups, sympathy=sympathy, points=30, frames=11)
        assert text.endswith(".")
        assert "nan" not in text


def notice_texts(result, comparison=None):
    return " ".join(notice.text for notice in notices(result, comparison))


@pytest.mark.parametrize("name", REGIMES)
def test_the_presets_need_no_notice(name):
    assert not notices(run(name))


def test_an_empty_region_is_explained_unless_it_fills():
    start = {"shape": "drawn", "values": [1, 1, 0, 0, 0, 0]}
    group = {"preferred": 0.8, "indifference": 5, "start": start}
    lone = {"sympathy": [[1]], "duration": "auto"}
    assert "empty from 0.43 to 1.00" in notice_texts(run("compromise", groups=[group], **lone))
    assert not notice_texts(run("compromise", groups=[group | {"spontaneous": 0.1}], **lone))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"R": 0.2}, "so slow"),
        ({"R": 0.1, "duration": "auto"}, "shorter than a step of the grid"),
        ({"R": 20, "duration": 50_000}, "so fast"),
        ({"changes": [{"at": 900, "set": {"R": 1}}]}, "before the change at t = 900"),
    ],
    ids=str,
)
def test_a_notice_has_a_remedy_that_works(values, words):
    notice, *_ = notices(run("compromise", **values))
    assert words in notice.text
    # An automatic duration may leave one more step, to an outcome that comes later.
    for later in notices(run("compromise", **(values := values | dict(notice.values)))):
        assert "further to go" in later.text
        assert not notices(run("compromise", **values | dict(later.values)))


def test_the_taylor_warning_comes_with_long_jumps_only():
    smooth = {"imitation1": 0, "imitation2": 0, "spontaneous1": 1, "spontaneous2": 1}
    short = run("compromise", R=0.3, duration="auto", **smooth)
    assert compare_equations(short).distance.max() < 0.02
    assert not notice_texts(short, compare_equations(short))
    long = run("compromise")
    assert "Taylor approximation fails" in notice_texts(long, compare_equations(long))
