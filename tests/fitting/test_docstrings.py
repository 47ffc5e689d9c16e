import doctest

import pytest

import socialfield


@pytest.mark.parametrize("name", ["read_counts", "Counts", "fit", "Fit"])
def test_the_examples_of_a_public_name_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        getattr(socialfield, name).__doc__, {}, name, None, 0
    )
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed
