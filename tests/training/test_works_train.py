"""The newcomer's works train."""

from datetime import timedelta

import pytest
from django.db import transaction

from blockbook.demo.morning import open_demo_line
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.training import robots
from tests.railway import new_person
from tests.training.test_robots import run, staffed, train

pytestmark = pytest.mark.django_db


def test_the_demo_has_a_free_track_at_every_minute_of_its_half_hour(client):
    start = line_clock(open_demo_line(timedelta()))
    client.force_login(new_person("visitor", is_admin=True))
    assert "Send out a works train" in client.get("/lines/demo/dashboard/").text
    for minutes in range(31):
        now = start + timedelta(minutes=minutes)
        robots.work(Line.objects.get(), at=now)
        with transaction.atomic():
            assert "/posts/" in client.post("/lines/demo/training/works-train/").url
            robots.work(Line.objects.get(), at=now)
            sections = snapshot_of(Line.objects.get()).state.sections.values()
            assert [each.stage for s in sections for each in s.closures] == ["closed"]
            transaction.set_rollback(True)


def test_a_signaller_is_told_when_no_track_is_free(client):
    line = staffed("telephone", train("1", p1=0, p2=3))
    client.force_login(new_person("newcomer", line, "signaller"))
    seq = run(0).seq
    answer = client.post("/lines/line/training/works-train/", follow=True)
    assert "No track is free just now" in answer.text
    assert Line.objects.get().seq == seq
    run(3)
    assert client.post("/lines/line/training/works-train/").url == "/lines/line/posts/p1/#p1--s"
