from datetime import timedelta

import pytest

from blockbook.alerts import escalation, jobs
from blockbook.journal.verification import rebuild, verify
from tests.alerts.running import worked
from tests.api.calls import Api, problem
from tests.railway import new_person

STOP = "p1 stop_traffic reason=obstruction"


@pytest.fixture
def master(line, settings):
    settings.EMAIL_URL, settings.PUBLIC_URL = "memorymail://", "https://books.example"
    new_person("viewer", line, "viewer", email="viewer@example.org")
    return new_person("master", line, "supervisor", email="master@example.org")


def acknowledge(line, person):
    return Api(person=person).post(f"/lines/line/alerts/{line.alerts.get().pk}/acknowledge/", {})


def test_an_alert_that_nobody_acknowledges_is_mailed_once(line, master, mailoutbox):
    worked(line, STOP, minutes=11)
    worked(line, "p1 report_fault part=bell", minutes=9)
    jobs.escalate()
    jobs.escalate()
    (mail,) = mailoutbox
    assert (mail.to, mail.subject[:10]) == (["master@example.org"], "[Training]")
    assert "obstruction" in mail.body
    assert "bell" not in mail.body
    assert "https://books.example/lines/line/dashboard/" in mail.body


def test_an_acknowledged_alert_stays_open_and_is_not_mailed(line, master, mailoutbox):
    worked(line, STOP, minutes=11)
    alert = acknowledge(line, master).json()
    assert (alert["acknowledged_by"], alert["open"]) == ("Master", True)
    jobs.escalate()
    assert mailoutbox == []
    verify(line.pk)
    rebuild(line.pk)
    assert line.alerts.get().acknowledged_by == "Master"


def test_only_a_station_master_acknowledges(line):
    worked(line, STOP)
    problem(acknowledge(line, new_person("signaller", line, "signaller")), 403)


def test_mail_that_fails_is_tried_again(line, master, mailoutbox, monkeypatch):
    def refuse(*args):
        raise ConnectionRefusedError

    worked(line, STOP, minutes=11)
    with monkeypatch.context() as patch:
        patch.setattr(escalation, "send_mail", refuse)
        jobs.escalate()
    jobs.escalate()
    assert mailoutbox == []
    monkeypatch.setattr(escalation, "RETRY", timedelta(0))
    jobs.escalate()
    assert len(mailoutbox) == 1


def test_a_live_line_without_a_station_master_mails_its_administrators(live_line):
    admin = new_person("admin", is_admin=True, email="admin@example.org")
    assert escalation.recipients(live_line) == [admin]
