"""A damaged line is logged, and holds up no other. Line “a” is damaged, and comes before “b”."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from blockbook.alerts import jobs, server_clock
from blockbook.evidence.checkpoint_store import folder
from blockbook.evidence.jobs import make_checkpoints
from blockbook.inquiry import past
from blockbook.inquiry.jobs import keep_states
from blockbook.journal import state
from blockbook.lines.models import Line
from blockbook.training import robots
from blockbook.training.jobs import work_the_robots
from tests.alerts.running import UNDER_WAY, worked
from tests.api.calls import Api, bearer
from tests.railway import new_line, new_person

DAMAGE = {
    "description is not JSON": lambda line: Line.objects.filter(pk=line.pk).update(description="{"),
    "description is no line": lambda line: Line.objects.filter(pk=line.pk).update(description="{}"),
    "state is not JSON": lambda line: line.state_parts.update(value="{"),
    "state is missing": lambda line: line.state_parts.all().delete(),
}


@pytest.fixture(params=DAMAGE)
def sound(db, request):
    damaged, sound = (worked(new_line("telephone", id=pk), *UNDER_WAY, hours=1) for pk in "ab")
    DAMAGE[request.param](damaged)
    state._cache.clear()
    return sound


def test_the_watchdogs_go_on(sound, caplog):
    jobs.watch_the_lines()
    assert sound.alerts.get().kind == "train_overdue"
    assert "lines.Line a" in caplog.text


def test_escalation_goes_on(sound, settings, mailoutbox):
    settings.EMAIL_URL = "memorymail://"
    new_person("master", sound, "supervisor", email="master@example.org")
    worked(sound, "p1 stop_traffic reason=obstruction", minutes=11)
    jobs.escalate()
    assert len(mailoutbox) == 1


def test_a_bad_address_does_not_keep_the_mail_from_others(line, settings, mailoutbox):
    settings.EMAIL_URL = "memorymail://"
    new_person("first", line, "supervisor", email="two\nlines@example.org")
    new_person("second", line, "supervisor", email="second@example.org")
    worked(line, "p1 stop_traffic reason=obstruction", minutes=11)
    jobs.escalate()
    assert [mail.to for mail in mailoutbox] == [["second@example.org"]]


def test_the_check_of_the_server_s_clock_goes_on(sound, settings, monkeypatch):
    settings.NTP_SERVER = "127.0.0.1"
    monkeypatch.setattr(server_clock, "seconds_off", lambda: 900)
    jobs.check_the_server_clock()
    assert sound.alerts.get().kind == "server_clock"


def test_checkpoints_go_on(sound):
    make_checkpoints()
    assert sound.checkpoints.get().filed


def test_a_damaged_checkpoint_does_not_keep_later_ones_from_their_files(line):
    line.checkpoints.create(occasion="earlier", seq=0, text="{")
    make_checkpoints()
    assert len(list((folder() / line.pk).iterdir())) == 1


def test_states_are_still_kept(sound, monkeypatch):
    monkeypatch.setattr(past, "EVERY", 4)
    stood_at = past.stood_at
    monkeypatch.setattr(past, "stood_at", lambda line, *more: line.layout and stood_at(line, *more))
    keep_states()
    assert sound.kept_states.get().seq == 4


def test_the_robots_go_on(sound, monkeypatch):
    for line in Line.objects.all():
        line.robots.create(post="p1")
    visited = []
    monkeypatch.setattr(
        robots, "work", lambda line, **more: visited.append(state.snapshot_of(line).head)
    )
    work_the_robots()
    assert visited == [sound.head]


def test_verify_reports_it_and_goes_on(sound, monkeypatch):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    with pytest.raises(CommandError, match=r"^a: "):
        call_command("verify", stdout=(out := StringIO()))
    assert "b: whole up to entry 4" in out.getvalue()


def test_verify_goes_on_after_an_error_that_it_does_not_know(db, monkeypatch):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    damaged, _sound = new_line(id="a"), new_line(id="b")
    worked(damaged, "p1 stop_traffic reason=obstruction")
    monkeypatch.setattr("blockbook.alerts.models.Alert.from_db", lambda *row: 1 / 0)
    with pytest.raises(CommandError, match=r"^a: .*ZeroDivisionError"):
        call_command("verify", stdout=(out := StringIO()))
    assert "b: whole up to entry 0" in out.getvalue()


def test_rebuild_mends_it(sound, monkeypatch):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    call_command("rebuild", "a")
    call_command("verify")


def test_metrics_are_still_given(sound, client):
    assert client.get("/metrics", headers=bearer()).status_code == 200


def test_the_api_still_lists_the_others(sound):
    assert "b" in Api(bearer()).column("/lines/?limit=1", "id")


@pytest.mark.parametrize("name", ["lines", "all-lines", "all-figures"])
def test_the_pages_of_all_lines_still_show_the_others(sound, client, name):
    new_line(id="c")
    client.force_login(new_person("administrator", is_admin=True))
    page = client.get(reverse(name)).text
    assert "/lines/b/" in page
    assert ("/lines/a/" in page) != ("The line “a” is not shown" in page)


def test_the_api_gives_a_problem_document_for_its_state(sound):
    client = Client(raise_request_exception=False, headers=bearer())
    answer = client.get("/api/v1/lines/a/state/")
    assert answer["Content-Type"] == "application/problem+json"
    assert answer.json()["code"] in ("server_error", "malformed")
