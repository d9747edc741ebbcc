"""What must hold for somebody in the middle of a shift."""

import time
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.utils import timezone

from blockbook.journal.state import snapshot_of
from blockbook.journal.verification import verify
from blockbook.people.rights import rights_on
from tests.api.calls import Api
from tests.railway import work

DESK = "/lines/live/posts/p1/"
STOP = {"post": "p1", "op": "stop_traffic", "reason": "other"}


def test_a_sign_in_in_use_is_renewed_once_a_day(client, cast, monkeypatch):
    client.force_login(cast.signaller_1)
    soon = timezone.now() + timedelta(hours=1)
    Session.objects.update(expire_date=soon)
    client.get(DESK)
    assert Session.objects.get().expire_date == soon

    later = time.time() + 25 * 3600
    monkeypatch.setattr(time, "time", lambda: later)
    assert client.get(DESK).cookies["sessionid"]["max-age"] == 14 * 24 * 3600
    assert Session.objects.get().expire_date > soon + timedelta(days=13)
    assert "sessionid" not in client.get(DESK).cookies


def test_a_press_on_a_page_drawn_for_somebody_else_enters_nothing(client, cast, live_line):
    client.force_login(cast.signaller_2)
    pressed, drawn = {"steps": '[{"op": "sign_on"}]'}, {"Blockbook-Person": cast.signaller_1.pk}
    assert client.post(DESK + "operation/", pressed, headers=drawn).status_code == 409
    assert not live_line.entries.filter(op="sign_on")


@pytest.mark.parametrize(("who", "status"), [("signaller_1", 201), ("viewer", 403)])
def test_staff_stop_traffic_without_signing_on(cast, who, status):
    api = Api(person=getattr(cast, who))
    assert api.post("/lines/live/operations/", STOP).status_code == status
    remark = {"post": "p1", "op": "remark", "text": "fog"}
    assert api.post("/lines/live/operations/", remark).status_code == 403


@pytest.mark.parametrize("way", ["page", "command"])
def test_a_deactivated_person_is_relieved_in_the_journal(committing, client, cast, live_line, way):
    for post, person in (("p1", cast.signaller_1), ("p2", cast.signaller_2)):
        work(live_line, post, "sign_on", rights_on("live", person))
    if way == "page":
        client.force_login(cast.administrator)
        client.post(f"/lines/live/people/{cast.signaller_1.pk}/", {"roles": "signaller"})
    else:
        call_command("person", "signaller-1", "--no-active")
    live_line.refresh_from_db()
    posts = snapshot_of(live_line).state.posts
    assert (posts["p1"].on_duty, posts["p2"].on_duty) == (None, cast.signaller_2.actor)
    assert live_line.entries.latest("seq").op == "relieve"
    verify("live")
