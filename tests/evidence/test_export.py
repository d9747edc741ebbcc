import json

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from blockbook.evidence import export_file, progress
from blockbook.evidence.download import AT_ONCE
from blockbook.evidence.jobs import make_checkpoints
from blockbook.evidence.keys import fingerprint, own_public_key
from tests.api.calls import Api, bearer
from tests.conftest import lift_journal_guards
from tests.railway import new_line, work


def test_the_api_gives_an_export_and_checkpoints_that_verify_it(worked, check, keep):
    make_checkpoints()
    api = Api(bearer())
    content = api.get("/lines/line/export/").getvalue()
    first = json.loads(content.splitlines()[1])
    assert (first["seq"], first["op"], first["post"], first["train"]) == (1, "A", "p1", "3020")
    assert first["hash"] == worked.entries.get(seq=1).hash
    listed = api.get("/lines/line/checkpoints/")
    assert "agree: 1" in check(content, "--checkpoint", keep(listed.text))
    row = listed.json()["results"][0]
    assert "agree: 1" in check(content, "--checkpoint", keep(json.dumps(row)))
    assert Api().get("/lines/line/export/").status_code == 401


def test_the_command(worked, run, check, tmp_path):
    assert "whole up to entry 5" in check(run("export", "line").encode())
    run("export", "line", tmp_path / "out")
    assert "whole up to entry 5" in run("verify", "--file", tmp_path / "out")
    with pytest.raises(CommandError, match="No such file"):
        run("export", "line", tmp_path / "absent" / "out")


def test_long_commands_show_progress(worked, tmp_path, monkeypatch, run, capsys):
    monkeypatch.setattr(progress, "monotonic", iter(range(0, 1000, 10)).__next__)
    call_command("export", "line", str(tmp_path / "out"))
    assert capsys.readouterr().err == "at entry 5 of 5\n"
    call_command("verify", "--file", tmp_path / "out")
    assert "at entry 3\n" in capsys.readouterr().err


def test_damage_in_the_database_shows_in_the_export(worked, run, check):
    lift_journal_guards()
    body = worked.entries.get(seq=2).body
    worked.entries.filter(seq=2).update(body=body.replace("3020", "3021"))
    with pytest.raises(CommandError, match="entry 2:"):
        check(run("export", "line").encode())


def test_it_holds_nothing_between_chunks_and_ends_where_it_began(committing, monkeypatch, tmp_path):
    monkeypatch.setattr(export_file, "CHUNK", 2)
    line = new_line()
    for _ in range(4):
        work(line, "p1", "remark", text="Fog.")
    line.refresh_from_db()
    runs = []
    for run in export_file.export(line):
        assert not connection.in_atomic_block
        if connection.vendor == "postgresql" and len(runs) < 3:
            assert connection.connection is None
        runs.append(run.splitlines())
        work(line, "p1", "remark", text="Meanwhile.")
    assert list(map(len, runs)) == [2, 2, 1, 1]
    assert json.loads(runs[-1][0])["checkpoint"]["head"] == json.loads(runs[2][0])["hash"]


def test_downloads_leave_threads_for_entries(worked):
    api = Api(bearer())
    running = [api.get("/lines/line/export/") for _ in range(AT_ONCE)]
    refused = api.get("/lines/line/export/")
    assert (refused.status_code, refused.json()["code"]) == (503, "unavailable")
    assert all(response.getvalue() for response in running)
    assert b"checkpoint" in api.get("/lines/line/export/").getvalue()


def test_the_page_and_its_downloads(worked, live_line, cast, client, check, keep):
    make_checkpoints()
    page, own = "/lines/live/evidence/", live_line.checkpoints.get().pk
    paths = [page + path for path in ("", "export/", "public-key/", f"checkpoints/{own}/")]
    backend = "django.contrib.auth.backends.ModelBackend"
    client.force_login(cast.outsider, backend)
    assert {client.get(path).status_code for path in paths} == {403}

    client.force_login(cast.viewer, backend)
    assert page in client.get("/lines/live/").text
    shown, export, key, checkpoint = (client.get(path).getvalue().decode() for path in paths)
    assert all(part in shown for part in [*paths[1:], fingerprint(own_public_key())])
    words = ("--public-key", keep(key, "key"), "--checkpoint", keep(checkpoint))
    assert "agree: 1" in check(export.encode(), *words)
    assert client.get(f"{page}checkpoints/{worked.checkpoints.get().pk}/").status_code == 404
