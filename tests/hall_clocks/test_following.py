import random
import socket
from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from blockbook.alerts.watchdog_alerts import watch
from blockbook.hall_clocks import jobs, lease, sockets
from blockbook.hall_clocks.keeper import Keeper
from blockbook.hall_clocks.readings import read_mrclock
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.training.clock import set_clock
from blockbook.training.clock_times import read_setting
from tests.api.calls import problem
from tests.hall_clocks.hall import CLOCK, packet
from tests.railway import INSTRUCTOR, new_line, new_person, work


def test_it_follows_only_its_own_clock_and_pauses_with_it(hall, wait):
    hall.sends(b"fastclock\r\nclock=")
    assert hall.says("09:00:00", name="Yard") == "12:00:00"
    assert hall.says("06:00:00") == "06:00:00"
    wait(15)
    assert hall.says("14:12:00", clocktype="realclock") == "06:01:00"
    wait(15)
    assert hall.says("06:01:10", active="no") == "06:01:10"
    assert (hall.reading["rate"], hall.reading["paused"], hall.state) == (4, True, "following")


@pytest.mark.parametrize(("clock", "active"), [("06:00:41", "yes"), ("06:00:00", "no")])
def test_an_unchanged_reading_writes_nothing(hall, wait, clock, active):
    hall.says("06:00:00", active=active)
    wait(10)
    with CaptureQueriesContext(connection) as queries:
        hall.sends(packet(clock, active=active))
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_a_line_that_is_ahead_stands_still_and_then_runs_on_by_itself(hall, wait):
    hall.says("06:02:00")
    assert hall.says("06:00:20") == "06:02:00"
    wait(20)
    pulse = Line.objects.get().pulse
    assert hall.says("06:01:40") == "06:02:00"
    wait(10)
    assert (hall.shown, Line.objects.get().pulse) == ("06:02:20", pulse)


def test_midnight_is_crossed_once(hall, wait):
    hall.says("23:59:50")
    wait(5)
    hall.says("23:59:58")
    wait(10)
    hall.says("0:0:40")
    assert hall.reading["time"].startswith("2031-03-20T00:00:38")


def test_it_is_lost_after_a_minute_and_runs_on(hall, wait, line, client):
    client.force_login(new_person("ann", line, "signaller"))
    hall.says("06:00:00")
    for seconds, state in ((59, "following"), (1, "lost")):
        wait(seconds)
        lease.take("keeper")
        hall.keeper.round()
        assert hall.state == state
    assert "clock lost" in client.get("/lines/line/posts/p1/").text
    assert (hall.shown, hall.says("06:04:00"), hall.state) == ("06:04:00", "06:04:00", "following")
    wait(80)
    assert hall.state == "lost", "no process is listening"


def test_a_pause_that_is_heard_late_is_no_jump_even_for_the_next_keeper(hall, wait):
    hall.says("06:00:00", speed=64)
    wait(5)
    assert hall.says("06:01:00", speed=64, active="no") == "06:05:20"
    hall.keeper.heard.clear()
    hall.says("06:01:00", speed=64)
    wait(5)
    assert (hall.shown, hall.state) == ("06:06:20", "following")


def test_a_jump_back_waits_for_a_fresh_start(hall, wait, line, client):
    client.force_login(new_person("boss", line, "supervisor"))
    hall.says("19:00:00")
    assert hall.says("06:00:10") == "19:00:00"
    wait(30)
    assert (hall.says("06:02:10"), hall.state) == ("19:00:00", "went_back")
    for page in ("posts/p1/", "posts/p1/officer/", "dashboard/", "training/", "hall-clock/"):
        assert "/lines/line/fresh-start/?time=06:00" in client.get(f"/lines/line/{page}").text
    set_clock(line, INSTRUCTOR, time=read_setting(Line.objects.get(), "06:00"), paused=True)
    assert hall.says("06:02:10") == "06:02:10"
    assert (hall.state, hall.reading["paused"]) == ("following", False)


def test_a_line_with_traffic_is_not_set_back_by_the_first_reading(hall, line):
    work(line, "p1", "A", train="7")
    assert (hall.says("06:00:00"), hall.state) == ("12:00:00", "went_back")


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "form"), [(0.5, "%T"), (6, "%R"), (64, "%T"), (64, "%R")])
def test_late_readings_and_pauses_never_step_the_line_back(hall, wait, rate, form):
    dice, true, running = random.Random(7), datetime.fromisoformat("2031-03-19T23:50"), True
    hall.says("23:50:00", speed=rate)
    for _reading in range(40):
        wait(seconds := dice.uniform(2, 20))
        was, running = running, dice.random() < 0.8
        true += timedelta(seconds=seconds * rate * (was + running) / 2)
        before = line_clock(Line.objects.get())
        hall.says(true.strftime(form), speed=rate, active="yes" if running else "no")
        assert line_clock(Line.objects.get()) >= before
        assert Line.objects.get().followed_clock.went_back_to is None
        assert line_clock(Line.objects.get()).replace(tzinfo=None) > true - timedelta(minutes=2)


def test_setting_by_hand_is_refused_until_following_ends(hall, api, client):
    assert "stop following it first" in problem(api.post(CLOCK, {"paused": True}), 400)["detail"]
    client.force_login(new_person("boss", is_admin=True))
    for form in ({"deed": "pace", "rate": 2}, {"deed": "setting", "time": "08:00"}):
        assert "stop following it first" in client.post("/lines/line/training/", form).text
    assert api.post(CLOCK, {"follow": None, "rate": 0.5}).json().keys() == {
        "time",
        "rate",
        "paused",
    }
    assert (hall.keeper.round(), hall.keeper.socket) == (False, None)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"follow": "Hall"}, "follow"),
        ({"follow": {}}, "follow.source"),
        ({"follow": {"source": "jmri"}}, "follow.url"),
        ({"follow": {"source": "mrclock", "nmae": "Hall"}}, "follow.nmae"),
        ({"rate": 2, "serve": {"name": "a\r\nspeed=9"}}, "serve.name"),
        ({"follow": {"source": "mrclock", "name": "A"}, "serve": {"name": "a"}}, "serve.name"),
    ],
)
def test_a_bad_request_names_its_field_and_changes_nothing(api, wait, body, field):
    before = api.get(CLOCK).json()
    assert problem(api.post(CLOCK, body), 400)["field"] == field
    assert api.get(CLOCK).json() == before


def test_it_serves_the_lines_time(api, port, wait):
    api.post(CLOCK, {"time": "06:05", "rate": 5.5, "serve": {"name": "Süd"}})
    keeper = Keeper()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as display:
        display.bind(("127.0.0.1", port))
        display.settimeout(5)
        for paused in (False, True):
            api.post(CLOCK, {"paused": paused})
            keeper.round()
            heard = read_mrclock(display.recv(999))
            assert (heard.name, str(heard.time), heard.rate) == ("Süd", "06:05:00", 5.5)
            assert heard.running != paused
    assert keeper.socket is None


def test_it_never_follows_its_own_packets(hall, api):
    new_line(id="other")
    api.post(CLOCK, {"follow": {"source": "mrclock"}})
    api.post("/lines/other/clock/", {"time": "15:00", "serve": {"name": "Ours"}})
    hall.keeper.round()
    api.post("/lines/other/clock/", {"serve": None})
    hall.sends(b"")
    assert hall.state == "waiting"
    hall.says("06:00:00", name="Theirs")
    assert hall.says("09:00:00", name="Third") == "06:00:00"


def test_nothing_starts_until_it_is_turned_on_and_then_only_once(api, wait, monkeypatch):
    monkeypatch.setattr(Keeper, "run", lambda keeper, holder: None)
    assert (jobs.start_keeper(), lease.ended_at()) == (None, None)
    api.post(CLOCK, {"serve": {"name": "Ours"}})
    assert [bool(jobs.start_keeper()) for _process in range(3)] == [True, False, False]
    wait(13)
    assert [lease.take("second"), lease.take("third"), lease.renew("third")] == [True, False, False]


@pytest.mark.parametrize("address", ["239.50.50.20:2000", "192.168.1.9:2000", "nonsense"])
def test_the_tests_cannot_leave_loopback(settings, monkeypatch, address):
    settings.MRCLOCK = address
    monkeypatch.setattr(socket, "socket", lambda *args: pytest.fail("A socket was opened."))
    for use in (sockets.listener, lambda: sockets.send(b"")):
        with pytest.raises(OSError, match=r"loopback|IPv4"):
            use()


@pytest.mark.parametrize(("rate", "seconds", "alerts"), [(64, 4, 0), (64, 16, 2), (12, 16, 2)])
def test_people_get_as_long_at_64_as_at_12(api, line, wait, rate, seconds, alerts):
    api.post(CLOCK, {"time": "06:00", "rate": rate})
    work(line, "p1", "A", train="7", section="s")
    wait(seconds)
    watch(Line.objects.get())
    written = line_clock(Line.objects.get()) + timedelta(seconds=seconds * rate)
    assert not work(line, "p2", "B", train="7", section="s", time=f"{written:%T}").record.refused
    assert line.alerts.count() == alerts
