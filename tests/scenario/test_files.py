import json
import tomllib
from pathlib import Path

import pytest

from socialfield import ScenarioError, load, save
from socialfield.formats import presets

EVERY_KEY = load(Path(__file__).parent / "version_1" / "every-key.toml")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "read"), [("a.toml", tomllib.loads), ("a.JSON", json.loads), ("a", tomllib.loads)]
)
def test_a_saved_file_holds_every_key_and_loads_again(name, read):
    save(EVERY_KEY, name)
    assert read(Path(name).read_text(encoding="utf-8")) == EVERY_KEY.model_dump(mode="json")
    assert load(name) == EVERY_KEY


def test_a_presets_name_means_the_preset_and_a_path_means_the_file():
    save(EVERY_KEY, "compromise")
    assert load("compromise").names == ("Firm", "Flexible")
    assert load("./compromise") == load(Path("compromise")) == EVERY_KEY


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("compromize", "no file or preset called 'compromize'. Did you mean 'compromise'?"),
        ("compromise.toml", "Did you mean 'compromise'?"),
        ("mine.toml", "no file or preset called 'mine.toml'."),
        (".", "Cannot read '.'"),
        ("a\0b", "cannot be the name of a file"),
        (None, "must be a table of keys and values"),
    ],
)
def test_a_bad_source_is_explained(source, words):
    with pytest.raises(ScenarioError) as refusal:
        load(source)
    assert words in str(refusal.value)


def test_a_fault_in_a_file_names_the_file():
    Path("mine.toml").write_text("rnage = 1")
    with pytest.raises(ScenarioError, match=r"^mine\.toml: Unknown key 'rnage'"):
        load("mine.toml")


def test_there_is_a_preset_for_each_figure_and_each_file():
    assert [entry.figure for entry in presets.PRESETS.values()] == [1, 2, 3, 4, 5, 6]
    files = Path(presets.__file__).parents[1].glob("models/*/presets/[!_]*.toml")
    assert {file.stem: load(file) for file in files} == {
        name: load(name) for name in presets.ALL_PRESETS
    }


def test_an_unknown_preset_suggests_the_nearest():
    with pytest.raises(ScenarioError, match="Did you mean 'polarization'"):
        presets.preset("polarisation")


def test_a_file_of_another_kind_that_lost_its_model_is_told_so(tmp_path):
    (file := tmp_path / "lost.toml").write_text("duration = 5\nimitation = 1\ngiving_up = 0.2\n")
    with pytest.raises(ScenarioError, match=r"model is missing.*model = 'logistic'"):
        load(file)
