"""Files and links that people have kept must go on meaning the same. Never edit the samples."""

import json
from pathlib import Path

import numpy as np
import pytest

import socialfield
from socialfield.formats.links import from_short, from_token

STORED = Path(__file__).parent / "version_1"
EVERY_KEY = json.loads((STORED / "every-key.json").read_bytes())


def restricted(data, like):
    """Only the keys that version 1 had, since later releases may add others."""
    if isinstance(like, dict):
        return {key: restricted(data[key], like[key]) for key in like}
    if isinstance(like, list):
        return [restricted(*pair) for pair in zip(data, like, strict=True)]
    return data


@pytest.mark.parametrize("name", ["every-key.toml", "every-key.json"])
def test_a_stored_file_keeps_its_meaning(name):
    data = socialfield.load(STORED / name).model_dump(mode="json")
    assert restricted(data, EVERY_KEY) == EVERY_KEY


def test_a_stored_link_keeps_its_meaning():
    token = (STORED / "every-key.token").read_text()
    assert from_token(token) == socialfield.load(STORED / "every-key.json")


def test_the_defaults_stay():
    expected = {
        "version": 1,
        "equation": "boltzmann",
        "duration": "auto",
        "frames": 201,
        "points": 96,
        "memory": 0,
        "seed": 0,
        "changes": [],
        "groups": [
            {
                "name": "",
                "imitation": 1,
                "avoidance": 0,
                "spontaneous": 0,
                "size": 1,
                "individuals": 1000,
                "start": {"shape": "gaussian", "center": 0.525, "width": 0.2},
            }
        ],
    }
    data = socialfield.load(STORED / "fewest-keys.toml").model_dump(mode="json")
    assert restricted(data, expected) == expected


@pytest.mark.parametrize("file", sorted(STORED.glob("kinds/*.toml")), ids=lambda file: file.stem)
def test_each_kind_gives_the_run_that_it_gave(file):
    """`.end` is the last frame as version 1 computed it. Other tests show that it is right."""
    scenario = socialfield.load(file)
    assert from_token(file.with_suffix(".token").read_text()) == scenario
    then = np.loadtxt(file.with_suffix(".end"), ndmin=2)
    assert socialfield.simulate(scenario).P[-1].reshape(then.shape) == pytest.approx(then, abs=1e-4)


def test_presets_keep_their_values_since_short_links_and_lessons_name_them():
    for name, token in map(str.split, (STORED / "presets.tokens").read_text().splitlines()):
        assert from_short(f"{name},v1,frames:7")[1] == from_token(token).with_values(frames=7)
