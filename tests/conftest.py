import pytest


@pytest.fixture
def _two_cores(monkeypatch):
    """Keep a sweep within this process, where a test's patches hold."""
    monkeypatch.setattr("socialfield.parallel.cores.usable_cores", lambda: 2)
    monkeypatch.setattr("socialfield.parallel.cores.can_fork", lambda: False)
