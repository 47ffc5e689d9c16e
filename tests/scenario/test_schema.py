import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from socialfield import ScenarioError, load
from socialfield.scenario.fields import distinct_names
from socialfield.scenario.parameters import parameters, put

BASE = load("compromise")
EVERY_KEY = load(Path(__file__).parent / "version_1" / "every-key.toml")
GROUP = {"preferred": 0.5, "indifference": 5}


def test_only_names_that_clash_are_numbered():
    assert distinct_names(["Bus", "Bus", "Car"], "Choice") == ("Bus (1)", "Bus (2)", "Car")
    assert len(set(distinct_names(["Bus", "Bus", "Bus (2)"], "Choice"))) == 3


def one_group(**keys):
    return {"groups": [GROUP | keys], "sympathy": [[1]]}


def change(**keys):
    return {"changes": [{"at": 1} | keys]}


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"L1": 0}, "indifference of group 1 (L1) must be a number from 1 to 50, not 0."),
        ({"L2": np.int64(99)}, "(L2) must be a number from 1 to 50, not 99."),
        ({"R": math.nan}, "range (R) must be a number from 0.1 to 20, not nan."),
        ({"R": True}, "not true."),
        ({"R": "0,8"}, "not '0,8'. Write it without quotes"),
        ({"R": [1 << 30_000]}, "over 60 digits"),
        ({"s21": 2}, "sympathy of group 2 for group 1 (s21) must be a number from 0 to 1, not 2."),
        ({"points": 9.5}, "points must be a whole number from 2 to 2000, not 9.5."),
        ({"duration": "long"}, "duration must be 'auto' or a number from"),
        ({"frames": 10_000, "points": 2000}, "at most 5,000,000, not 10000 x 2 x 2000"),
        ({"equation": "newton"}, "'fokker-planck', 'jumps' or 'langevin', not 'newton'."),
        ({"version": 2}, "version must be 1, not 2. A scenario from a newer socialfield"),
        ({"memory": -5}, "memory must be a number from 0 to 1000000, not -5."),
        ({"sympathy": [[1, 1]]}, "sympathy must be a 2 x 2 matrix"),
        ({"sympathy": [1, 1]}, "row 1 of sympathy must be a list, not 1."),
        ({"sympathy": 5, "s12": 1}, "sympathy must be a list, not 5."),
        ({"groups": []}, "groups must have 1 or more entries, not 0."),
        ({"groups": [GROUP] * 7}, "groups must have at most 6 entries, not 7."),
        ({"groups": [{}]}, "(x1) is missing. It must be a number from 0.05 to 1."),
        ({"groups": [{"prefered": 1}]}, "key 'prefered' in group 1. Did you mean 'preferred'?"),
        (one_group(L=3), "Did you mean 'indifference'?"),
        (one_group(points=3), "It belongs at the top level"),
        (one_group(name="a\nb"), r"must be one line without control characters, not 'a\nb'."),
        (one_group(name="a" * 61), "name of group 1 must be text of at most 60 characters"),
        (one_group(start="uniform"), "start of group 1 must be a table whose shape is 'uniform'"),
        (one_group(start={"shape": "gauss"}), "'drawn' or 'histogram', not 'gauss'."),
        (one_group(start={"shape": "gaussian", "centre": 1}), "Did you mean 'center'?"),
        (one_group(start={"shape": "drawn", "values": [0, 0]}), "a height above 0 somewhere"),
        (one_group(start={"shape": "drawn", "values": [1, -1]}), "entry 2 of values of the drawn"),
        (
            change(set={"L1": 99}),
            "L1 in change 1 (at t = 1) must be a number from 1 to 50, not 99.",
        ),
        (change(set={"L3": 9}), "In change 1 (at t = 1): Unknown parameter 'L3'"),
        (change(set={"points": 9}), "points cannot be set in change 1 (at t = 1)."),
        (change(L1=9), "New values go inside set"),
        ({"changes": [{"at": 1, "set": {"R": 1}}] * 101}, "at most 100 entries, not 101."),
        ({"L3": 5}, "Unknown parameter 'L3': the scenario has only 2 groups."),
        ({"l1": 5}, "Did you mean 'L1'?"),
        ({"indifference2": 5}, "Did you mean 'L2'?"),
        ({"duraton": 5}, "Did you mean 'duration'?"),
        ({"self": 5}, "Unknown parameter 'self'."),
    ],
)
def test_a_refusal_names_the_field_the_value_and_what_is_allowed(values, words):
    with pytest.raises(ScenarioError) as refusal:
        BASE.with_values(**values)
    assert words in str(refusal.value)


@pytest.mark.parametrize("parameter", parameters(2).values(), ids=lambda parameter: parameter.name)
def test_a_parameter_reaches_its_limits_and_no_further(parameter):
    quantity = parameter.quantity
    for limit, outward in ((quantity.low, -math.inf), (quantity.high, math.inf)):
        expected = BASE.model_dump(mode="json")
        put(expected, parameter.path, limit)
        assert BASE.with_values(**{parameter.name: limit}).model_dump(mode="json") == expected
        with pytest.raises(ScenarioError, match=parameter.name):
            BASE.with_values(**{parameter.name: math.nextafter(limit, outward)})
    assert quantity.low <= quantity.slider[0] < quantity.slider[1] <= quantity.high


def test_symbols_count_from_one_and_rows_are_those_who_feel():
    scenario = BASE.with_values(s12=0.25, x2=0.9, L1=2)
    assert scenario.sympathy == ((1, 0.25), (1, 1))
    assert (scenario.groups[1].preferred, scenario.groups[0].indifference) == (0.9, 2)


def test_parameters_apply_to_tables_given_in_the_same_call_without_altering_them():
    matrix = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    scenario = BASE.with_values(s13=0.5, L3=7, sympathy=matrix, groups=[GROUP] * 3)
    assert scenario.sympathy[0] == (1, 0, 0.5)
    assert [group.indifference for group in scenario.groups] == [5, 5, 7]
    assert matrix[0] == [1, 0, 0]


def test_numpy_values_are_accepted():
    scenario = BASE.with_values(sympathy=np.eye(2), points=np.int64(20), L1=np.float32(2.5))
    assert scenario == BASE.with_values(sympathy=[[1, 0], [0, 1]], points=20, L1=2.5)


def test_equal_scenarios_have_one_spelling():
    one = BASE.with_values(s12=-0.0, points=20.0, **change(set={"range": 3}))
    other = BASE.with_values(s12=0, points=20, **change(set={"R": 3.0}))
    assert one.model_dump_json() == other.model_dump_json()
    assert hash(one) == hash(other)


def test_a_scenario_is_frozen_and_can_go_to_another_process():
    with pytest.raises(ValueError, match="frozen"):
        EVERY_KEY.groups[0].size = 2
    assert pickle.loads(pickle.dumps(EVERY_KEY)) == EVERY_KEY


@pytest.mark.parametrize(
    ("given_names", "names"),
    [([None, " "], ("Group 1", "Group 2")), (["A", "A "], ("A (1)", "A (2)"))],
)
def test_groups_have_distinct_names(given_names, names):
    assert BASE.with_values(groups=[GROUP | {"name": name} for name in given_names]).names == names


def places_in(data, path=()):
    children = data.items() if isinstance(data, dict) else enumerate(data)
    for key, child in children:
        yield (*path, key)
        if isinstance(child, dict | list):
            yield from places_in(child, (*path, key))


PLACES = list(places_in(EVERY_KEY.model_dump(mode="json")))
WORDS = st.text(st.characters(exclude_categories=()), max_size=8) | st.sampled_from(
    ["shape", "drawn", "values", "at", "set", "L1", "auto", "range", "\ud800"]
)
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=6,
)


def assert_loads_or_explains(data):
    try:
        scenario = load(data)
    except ScenarioError as error:
        message = str(error)
    else:
        assert load(scenario.model_dump()) == scenario
        return
    assert message.isprintable()
    assert message.endswith((".", "?"))


@settings(max_examples=600, deadline=None, derandomize=True)
@given(st.sampled_from(PLACES), ANYTHING)
def test_any_value_in_any_place_loads_or_is_explained(place, value):
    data = EVERY_KEY.model_dump(mode="json")
    put(data, place, value)
    assert_loads_or_explains(data)


def test_any_missing_key_is_filled_in_or_explained():
    for place in PLACES:
        data = parent = EVERY_KEY.model_dump(mode="json")
        for key in place[:-1]:
            parent = parent[key]
        del parent[place[-1]]
        assert_loads_or_explains(data)
