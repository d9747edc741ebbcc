import json
from io import StringIO

import pytest
from django.core.management import call_command

from blockbook.evidence.export_file import export
from blockbook.lines.models import Line
from tests.railway import work


def exported(line):
    return "".join(export(Line.objects.get(pk=line.pk)))


@pytest.fixture
def run(db, monkeypatch):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)

    def run(*words):
        call_command(*map(str, words), stdout=(out := StringIO()), stderr=StringIO())
        return out.getvalue()

    return run


@pytest.fixture
def worked(line):
    """Entries 0 to 5, of which 3 is a refusal."""
    work(line, "p1", "A", train="3020", time="08:05")
    work(line, "p2", "B", train="3020", time="08:09")
    assert work(line, "p1", "A", train="3022").record.refused
    work(line, "p1", "remark", text="Brouillard à Liège 🚂\nsecond line")
    work(line, "p2", "stop_traffic", reason="other", km=1.5)
    line.refresh_from_db()
    return line


@pytest.fixture
def rows(worked):
    return [json.loads(text) for text in exported(worked).splitlines()]


@pytest.fixture
def check(run, tmp_path):
    """Verify an export, given as its bytes or its objects."""

    def check(content, *words):
        if isinstance(content, list):
            content = "".join(json.dumps(row) + "\n" for row in content).encode()
        (tmp_path / "export.jsonl").write_bytes(content)
        return run("verify", "--file", tmp_path / "export.jsonl", *words)

    return check


@pytest.fixture
def keep(tmp_path):
    def keep(text, name="kept.json"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return keep
