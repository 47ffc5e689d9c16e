import doctest
from pathlib import Path


def test_the_example_in_the_manual():
    failed, tried = doctest.testfile(str(Path(__file__).parents[2] / "docs/fitting.md"), False)
    assert (failed, tried > 0) == (0, True)
