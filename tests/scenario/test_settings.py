import pytest

from socialfield import ScenarioError
from socialfield.scenario.settings import read_setting


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("8", 8),
        (" 8.5 ", 8.5),
        ("8,5", 8.5),
        ("0,125", 0.125),
        (",5", 0.5),
        ("1,5e3", 1500),
        ("auto", "auto"),
        ('"auto"', "auto"),
        ("fokker-planck", "fokker-planck"),
        ("[[1,0],[0.5,1]]", [[1, 0], [0.5, 1]]),
        ("[{at=3, set={L1=2}}]", [{"at": 3, "set": {"L1": 2}}]),
        ("1\nother = 2", "1\nother = 2"),
    ],
)
def test_a_value_is_read_as_it_was_meant(typed, value):
    assert read_setting(f"name ={typed}") == ("name", value)


@pytest.mark.parametrize("setting", ["L1", "L1=", "=8", ""])
def test_half_a_setting_is_refused(setting):
    with pytest.raises(ScenarioError, match="must be NAME=VALUE"):
        read_setting(setting)


def test_a_comma_that_may_mark_thousands_is_not_guessed():
    with pytest.raises(ScenarioError, match=r"Write 1500 or 1\.500"):
        read_setting("duration=1,500")
