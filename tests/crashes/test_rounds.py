"""One kill of each kind. `make crash` runs many."""

import shutil
import sys

import pytest

from tests.conftest import needs

if sys.platform != "linux":
    pytest.skip("the crash tests need Linux", allow_module_level=True)

from tests.crashes import postgres
from tests.crashes.checks import faults
from tests.crashes.rounds import Round

pytestmark = pytest.mark.slow


def test_nothing_is_lost_on_postgresql():
    needs("PostgreSQL", postgres.programs())
    needs("redis-server", shutil.which("redis-server"))
    short = Round("PostgreSQL", kills=4, seed=1)
    assert faults(short.run()) == {}
    assert set(short.blows) == {"server", "PostgreSQL", "Redis", "worker", "freeze"}


def test_nothing_is_lost_on_sqlite():
    short = Round("SQLite", kills=1, seed=1)
    assert faults(short.run()) == {}
    assert set(short.blows) == {"server", "full disk"}
