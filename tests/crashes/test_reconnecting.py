"""The pool, with the product's options, on a PostgreSQL that is killed under it."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from django.db.utils import ConnectionHandler

from blockbook.db import storage
from tests.conftest import needs

if sys.platform != "linux":
    pytest.skip("the crash tests need Linux", allow_module_level=True)

from tests.crashes.postgres import Postgres, programs
from tests.services import eventually

pytestmark = pytest.mark.slow


@pytest.fixture
def postgres():
    needs("PostgreSQL", programs())
    with tempfile.TemporaryDirectory() as folder:
        postgres = Postgres(Path(folder), subprocess.DEVNULL)
        postgres.start()
        yield postgres
        postgres.stop()


def test_a_pool_full_of_dead_connections_serves_the_first_request(postgres, tmp_path):
    own = ConnectionHandler({"default": {}, "crash": storage.database(postgres.url, tmp_path)})
    pool = own["crash"].pool
    try:
        pool.open()
        for each in [pool.getconn() for _ in range(pool.max_size)]:
            pool.putconn(each)
        postgres.kill()
        postgres.start()
        with pool.connection() as connection:
            assert connection.execute("SELECT 1").fetchone() == (1,)

        # With nobody asking, and however often it has failed, it keeps trying.
        postgres.kill()
        pool.check()
        eventually(lambda: pool.get_stats().get("connections_errors", 0) > 2 * pool.max_size + 1)
        postgres.start()
        eventually(lambda: pool.get_stats()["pool_available"])
    finally:
        own["crash"].close_pool()
