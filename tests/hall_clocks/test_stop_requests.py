import pytest
from django.test import Client

from tests.railway import new_person

ASK, ANSWER = "/lines/line/hall-clock/ask/", "/lines/line/hall-clock/answer/"
DESK = "/lines/line/posts/p1/"


@pytest.fixture
def people(line):
    clients = Client(), Client()
    clients[0].force_login(new_person("ann", line, "signaller"))
    clients[1].force_login(new_person("boss", line, "supervisor"))
    return clients


def test_only_the_organiser_sees_a_request_and_a_new_reason_is_not_dismissed_unseen(line, people):
    ann, boss = people
    assert {ann.post(ASK, {"reason": bad}).status_code for bad in (" ", "x" * 121, "\0")} == {400}
    ann.post(ASK, {"reason": "Tea"})
    seen = line.clock_stop_requests.get().pk
    ann.post(ASK, {"reason": "<b>Derailed"})
    assert boss.post(ANSWER, {"dismiss": seen}).status_code == 204
    assert "<b>Ann</b>: &lt;b&gt;Derailed" in boss.get(DESK).text
    assert "Derailed" not in ann.get(DESK).text
    boss.post(ANSWER, {"stop": "yes"})
    assert not line.clock_stop_requests.exists()
    assert "already stopped" in ann.post(ASK, {"reason": "Tea"}).text


def test_the_halls_pause_answers_a_request(line, people, hall):
    ann, boss = people
    hall.says("06:00:00")
    ann.post(ASK, {"reason": "Derailed"})
    assert "stop following it first" in boss.post(ANSWER, {"stop": "yes"}).text
    hall.says("06:01:00")
    assert line.clock_stop_requests.exists()
    hall.says("06:01:00", active="no")
    assert not line.clock_stop_requests.exists()
