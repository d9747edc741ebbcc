import socket
from datetime import timedelta

import pytest
from django.utils import timezone

from tests.api.calls import Api, bearer
from tests.hall_clocks.hall import Hall


@pytest.fixture
def api(line):
    return Api(bearer())


@pytest.fixture
def wait(monkeypatch):
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return lambda seconds: now.insert(0, now[0] + timedelta(seconds=seconds))


@pytest.fixture
def port(settings):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        number = probe.getsockname()[1]
    settings.MRCLOCK = f"127.0.0.1:{number}"
    return number


@pytest.fixture
def hall(api, port, wait):
    """The line follows the MRClock `Hall`, which has not spoken yet."""
    follow = {"source": "mrclock", "name": "Hall"}
    answer = api.post("/lines/line/clock/", {"time": "2031-03-19T12:00", "follow": follow})
    assert answer.json()["follow"]["state"] == "waiting"
    hall = Hall(api)
    hall.keeper.round()
    yield hall
    hall.keeper.close()
