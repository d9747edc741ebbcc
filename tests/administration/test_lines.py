from datetime import UTC, datetime

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from blockbook.alerts import jobs as alert_jobs
from blockbook.evidence.checkpoint_store import folder
from blockbook.evidence.database_check import verify_checkpoints
from blockbook.evidence.jobs import make_checkpoints
from blockbook.journal import triggers
from blockbook.journal.archiving import archive, bring_back
from blockbook.journal.deletion import delete_line
from blockbook.journal.locks import Archived
from blockbook.journal.state import snapshot_of
from blockbook.journal.verification import verify
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.models import Person
from blockbook.people.rights import rights_on
from blockbook.training import jobs as training_jobs
from blockbook.training.clock import set_clock
from tests.api.calls import REMARK, Api, bearer, request
from tests.railway import INSTRUCTOR, new_line, new_person, work
from tests.robustness.world import STAFF, furnished

ARCHIVE, DELETE = "/lines/line/archive/", "/lines/line/delete/"


@pytest.fixture
def root(client, db):
    client.force_login(new_person("root", is_admin=True))
    return client


def test_an_archived_line_is_read_and_verified_but_not_listed_or_written(root):
    line, _values = furnished("training")
    assert "Traffic is stopped" in root.get(ARCHIVE).text
    root.post(ARCHIVE, {"do": "archive"})
    home = root.get("/").context
    assert (home["lines"], home["archived"]) == ([], [line])
    api = Api(bearer())
    assert api.rows("/lines/") == []
    assert "archived" in api.post("/lines/line/operations/", REMARK).json()["detail"]
    for page in ("", "journal/", "posts/p1/", "posts/p1/books/block/", "evidence/", "dashboard/"):
        assert "This line is archived" in root.get(f"/lines/line/{page}").text
    assert verify(line.pk).seq == 3
    root.post(ARCHIVE, {"do": "bring-back"})
    assert work(line, "p1", "remark", text="Back.").seq == 4


def test_nothing_runs_on_an_archived_line(line, monkeypatch):
    set_clock(line, INSTRUCTOR, time=datetime(2026, 6, 1, tzinfo=UTC), rate=12)
    line.robots.create(post="p2", duty="timetable")
    archive(line.pk, INSTRUCTOR)
    visited = []
    monkeypatch.setattr("blockbook.training.robots.work", visited.append)
    monkeypatch.setattr("blockbook.alerts.watchdog_alerts.watch", visited.append)
    training_jobs.work_the_robots()
    alert_jobs.watch_the_lines()
    line.refresh_from_db()
    assert (visited, line_clock(line)) == ([], line.clock_showed)
    with pytest.raises(Archived):
        set_clock(line, INSTRUCTOR, paused=False)


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([("p1", "stop_traffic", {"reason": "obstruction"})], "Traffic is stopped"),
        (
            [(post, op, {"train": "7"}) for post, op in (("p1", "A"), ("p2", "B"), ("p1", "C"))],
            "Train 7 is in",
        ),
    ],
)
def test_a_live_line_with_traffic_is_not_archived(root, steps, cause):
    line = new_line("telephone", kind="live")
    for post, op, fields in steps:
        assert not work(line, post, op, STAFF, **fields).record.refused
    page = root.post(ARCHIVE, {"do": "archive"})
    assert (page.status_code, Line.objects.in_use().count()) == (409, 1)
    assert cause in page.text


def test_somebody_deactivated_meanwhile_is_relieved_when_the_line_comes_back(line):
    person = new_person("an", line, "signaller")
    work(line, "p1", "sign_on", rights_on(line.pk, person))
    archive(line.pk, INSTRUCTOR)
    Person.objects.update(is_active=False)
    bring_back(line.pk, INSTRUCTOR)
    assert snapshot_of(Line.objects.get()).state.posts["p1"].on_duty is None


def counts():
    return {model: model._base_manager.count() for model in apps.get_models()}


@pytest.mark.parametrize("kind", ["training", " Meeting\n"])
def test_deleting_leaves_only_accounts_and_the_next_line_inherits_nothing(root, kind):
    work(new_line(id="other"), "p1", "A", train="1")
    make_checkpoints()
    before = counts()
    line, _values = furnished(kind)
    token = Api(bearer(line=line))
    for wrong in ({"name": "other", "stamp": line.stamp}, {"name": line.name, "stamp": "old"}):
        assert root.post(DELETE, wrong).status_code == 400
    root.post(DELETE, {"name": line.name.upper().replace("–", "-"), "stamp": line.stamp})
    connection.check_constraints()
    assert counts() == before | {Person: before[Person] + 1}
    assert [path.name for path in folder().iterdir()] == ["other"]

    line = new_line()
    assert not work(line, "p1", "A", train="3020").record.refused
    assert (verify(line.pk).seq, verify_checkpoints(line, [], [])) == (1, [])
    assert token.get("/lines/line/").status_code == 401


def test_a_live_journal_stays_even_if_its_row_calls_it_training(live_line):
    work(live_line, "p1", "A", STAFF, train="1")
    with pytest.raises(PermissionDenied):
        delete_line("live", INSTRUCTOR)
    Line.objects.update(description=live_line.description.replace('"live"', '"training"'))
    with pytest.raises(IntegrityError, match="append-only"):
        delete_line("live", INSTRUCTOR)
    live_line.entries.create(seq=2, op=triggers.LAST_WORD, day=timezone.localdate())
    for seq in range(3):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            connection.cursor().execute("DELETE FROM journal_entry WHERE seq = %s", [seq])


def test_an_upgrade_replaces_the_trigger_that_let_nothing_go(line):
    old = {
        "sqlite": "journal_no_delete BEFORE DELETE ON journal_entry "
        "BEGIN SELECT RAISE(ABORT, 'no'); END",
        "postgresql": "journal_no_change BEFORE UPDATE OR DELETE ON journal_entry "
        "FOR EACH ROW EXECUTE FUNCTION journal_refuse()",
    }
    connection.check_constraints()
    with connection.cursor() as cursor:
        table = " ON journal_entry" if connection.vendor == "postgresql" else ""
        cursor.execute(f"DROP TRIGGER journal_kept{table}")
        cursor.execute(f"CREATE TRIGGER {old[connection.vendor]}")
    call_command("migrate", verbosity=0, skip_checks=True)
    delete_line(line.pk, INSTRUCTOR)
    assert not Line.objects.exists()


def test_an_open_stream_ends_and_never_hears_the_next_line(site):
    line, token = new_line(), bearer()
    with request(site, "/lines/line/events/", token) as old:
        work(line, "p1", "remark", text="Old.")
        next(text for text in old if b"Old." in text)
        with transaction.atomic():
            delete_line(line.pk, INSTRUCTOR)
            line = new_line()
        with request(site, "/lines/line/events/", token) as new:
            for _ in range(2):
                work(line, "p1", "remark", text="New.")
            assert next(text for text in new if text.startswith(b"id:")) == b"id: 1\n"
        assert b"New." not in old.read()
