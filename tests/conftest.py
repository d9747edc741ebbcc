import gc
import os
import shutil
import threading

import pytest
from django.db import connection
from hypothesis import settings

from blockbook.asgi import application
from blockbook.evidence import checkpoint_store
from blockbook.journal import triggers
from blockbook.server import runner
from blockbook.server.rate_limits import RateLimiter
from tests.railway import Cast, new_line
from tests.services import Redis

# With Django and two thousand tests in memory, frequent collections take much of the time.
gc.set_threshold(50_000)
pytest.register_assert_rewrite("tests.api.calls")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker("slow")
        if {"db", "transactional_db"} & {*item.fixturenames} or item.get_closest_marker(
            "django_db"
        ):
            item.add_marker("database")


def needs(service, present):
    """Skip a test whose service is missing, except in CI, where that is a failure."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{service} is not available")


def lift_journal_guards():
    """What only the database's owner can do. `migrate` and `flush` put them back."""
    table = f" ON {triggers.TABLE}" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for name in triggers.TRIGGERS[connection.vendor]:
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{table}")


@pytest.fixture(autouse=True)
def _no_checkpoints_left():
    """Their files outlive a test's database, and would bear witness against the next test's."""
    yield
    shutil.rmtree(checkpoint_store.folder(), ignore_errors=True)


@pytest.fixture
def committing(transactional_db):
    """Real commits, for tests with threads or a server."""
    yield
    lift_journal_guards()


@pytest.fixture
def site(committing, monkeypatch):
    """The address of a real server in this process, on the test's database."""
    monkeypatch.setattr(application.limits, "rates", RateLimiter())
    listener = runner.listen(runner.LOOPBACK, 0)
    running = runner.Server(application, jobs=False)
    thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
    thread.start()
    yield runner.address(listener)
    running.should_exit = True
    thread.join(10)


@pytest.fixture
def redis_server(tmp_path):
    """A real Redis of the test's own."""
    needs("redis-server", shutil.which("redis-server"))
    with Redis(tmp_path) as redis:
        yield redis


@pytest.fixture
def line(db):
    """A training line with coupled instruments: posts p1 and p2, section s."""
    return new_line()


@pytest.fixture
def live_line(db):
    return new_line(id="live", kind="live")


@pytest.fixture
def cast(live_line):
    return Cast.on(live_line)
