import pytest

from tests.crashes.in_process import Server


@pytest.fixture
def server(committing):
    server = Server()
    yield server
    server.finish()
