from io import StringIO

import pytest
from django.core.management import call_command


@pytest.fixture
def run(db, monkeypatch):
    """Run a command and return its lines. The test's database needs no migrating."""
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)

    def run(*words, typed=""):
        monkeypatch.setattr("sys.stdin", StringIO(typed))
        call_command(*map(str, words), stdout=(out := StringIO()))
        return out.getvalue().splitlines()

    return run
