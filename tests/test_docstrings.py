"""Every public function has an example in its docstring, and every example runs."""

import doctest
import inspect

import pytest

import socialfield

PUBLIC = {name: getattr(socialfield, name) for name in socialfield.__all__}


@pytest.mark.usefixtures("_two_cores")
@pytest.mark.parametrize("name", [name for name in PUBLIC if not name.endswith("Error")])
def test_the_examples_of_a_public_name_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = list(
        map(doctest.DocTestRunner().run, doctest.DocTestFinder().find(PUBLIC[name], globs={}))
    )
    assert sum(each.attempted for each in results)
    assert not any(each.failed for each in results)
    if inspect.isfunction(function := PUBLIC[name]):
        described = function.__doc__.split("Parameters\n")[1].split("Examples\n")[0]
        assert [
            each for each in inspect.signature(function).parameters if each not in described
        ] == []
