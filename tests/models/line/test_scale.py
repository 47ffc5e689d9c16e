"""A scale that means something."""

import pytest

import socialfield
from socialfield.errors import ScenarioError
from socialfield.formats.links import from_token, to_token
from socialfield.formats.scenario_text import parse, to_toml

PLAIN = socialfield.load("compromise")
ANSWERS = {"question": "Ban cars?", "answers": ["No", "Unsure", "Yes"], "time_unit": "days"}


def test_a_scale_is_kept_in_files_and_links_and_only_if_there_is_one():
    worded = PLAIN.with_values(scale=ANSWERS)
    assert parse(to_toml(worded).encode()) == from_token(to_token(worded)) == worded != PLAIN
    assert "scale" not in PLAIN.with_values(scale={"question": ""}).model_dump()


def test_places_and_times_in_words():
    worded, ends = (PLAIN.with_values(scale=it) for it in (ANSWERS, {"ends": ["No", "Yes"]}))
    assert (PLAIN.place_in_words(0.371), PLAIN.time_in_words(600)) == ("0.37", "600")
    assert PLAIN.place_in_words(0.3, "9 %") == "0.30 (9 %)"
    assert worded.place_in_words(0.9, "9 %") == "“Yes” (0.90, 9 %)"
    assert worded.time_in_words(600) == "600 days"
    assert [ends.place_in_words(x) for x in (0.1, 0.53, 0.8)] == [
        "0.10 (nearer “No”)",
        "0.53 (mid-scale)",
        "0.80 (nearer “Yes”)",
    ]


@pytest.mark.parametrize("points", [20, 96])
def test_an_answer_has_the_points_that_a_histogram_start_gives_it(points):
    group = {"preferred": 0.5, "indifference": 5}
    group["start"] = {"shape": "histogram", "values": [0, 1, 0]}
    scenario = PLAIN.with_values(scale=ANSWERS, points=points, groups=[group], sympathy=[[1]])
    result = socialfield.simulate(scenario)
    unsure = ["Unsure" in scenario.place_in_words(x) for x in result.x]
    assert unsure == (result.P[0, 0] > 0).tolist()


@pytest.mark.parametrize(
    ("scale", "message"),
    [
        ({"ends": ["No"]}, "ends of scale must have 2 or more entries"),
        ({"answers": ["No", " "]}, "entry 2 of answers of scale must not be empty"),
        ({"ends": ["a", "b"], "answers": ["a", "b"]}, "either ends or answers"),
        ({"question": "a\nb"}, "question of scale must be one line"),
        ({"questoin": "a"}, "Did you mean 'question'"),
    ],
)
def test_a_bad_scale_is_named(scale, message):
    with pytest.raises(ScenarioError, match=message):
        PLAIN.with_values(scale=scale)
