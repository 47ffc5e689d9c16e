import pytest

from socialfield.dashboard.factory import create_app


@pytest.fixture
def client():
    return create_app().server.test_client()
