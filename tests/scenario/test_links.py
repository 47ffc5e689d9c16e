import base64
import re
import zlib

import pytest

from socialfield import ScenarioError, load
from socialfield.formats.links import from_token, to_token
from socialfield.formats.presets import PRESETS

SCENARIO = load("polarization")
TOKEN = to_token(SCENARIO)


def token_of(content):
    return "1." + base64.urlsafe_b64encode(zlib.compress(content)).decode()


@pytest.mark.parametrize("name", PRESETS)
def test_a_token_is_short_needs_no_escaping_and_gives_the_scenario_back(name):
    token = to_token(load(name))
    assert re.fullmatch(r"1\.[A-Za-z0-9_-]{1,500}", token)
    assert from_token(token) == load(name)


def test_a_token_cut_anywhere_is_refused():
    for length in range(len(TOKEN)):
        with pytest.raises(ScenarioError, match="damaged or cut short"):
            from_token(TOKEN[:length])


def test_a_mistyped_letter_never_gives_another_scenario():
    outcomes = set()
    for place, letter in enumerate(TOKEN):
        try:
            outcomes.add(from_token(TOKEN[:place] + "AB"[letter == "A"] + TOKEN[place + 1 :]))
        except ScenarioError:
            outcomes.add("refused")
    assert outcomes - {SCENARIO} == {"refused"}


@pytest.mark.parametrize(
    ("token", "words"),
    [
        ("2" + TOKEN[1:], "newer socialfield"),
        ("1.é", "damaged"),
        (token_of(b" " * 20_000_000), "at most 500,000 bytes"),
        (token_of(b'{"range": 99}'), "from 0.1 to 20, not 99"),
    ],
    ids=["newer", "not ASCII", "huge when unpacked", "out of range"],
)
def test_a_bad_token_is_explained(token, words):
    with pytest.raises(ScenarioError, match=words):
        from_token(token)
