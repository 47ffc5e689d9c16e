import shlex
from typing import NamedTuple

import pytest

from socialfield.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def is_refusal_with(self, words):
        return self.status != 0 and self.err.count("\n") == 1 and words in self.err


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as ending:
            main(shlex.split(line))
        return Outcome(ending.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def _no_work(monkeypatch):
    """Fail if a command gets as far as the engine."""
    monkeypatch.setattr(
        "socialfield.solvers.engine.needs_compiling", lambda: pytest.fail("The work began.")
    )
