import pytest

from tests.railway import new_line, new_person


@pytest.fixture
def line(db):
    return new_line("telephone")


@pytest.fixture
def viewer(client, line):
    client.force_login(new_person("viewer", line, "viewer"))
    return client
