import socket
import threading
import time

import ntplib
import pytest

from blockbook.alerts import jobs
from blockbook.alerts.signals import alert_changed
from blockbook.journal.verification import rebuild, verify
from blockbook.lines.models import Line
from tests.alerts.running import UNDER_WAY, worked
from tests.railway import new_line
from tests.rules.bench import TRAIN_7

pytestmark = pytest.mark.django_db

BAD_TRACK = "p1 report_bad_track text=x"


def open_alerts(line):
    jobs.watch_the_lines()
    return [alert.kind for alert in line.alerts.open().worst_first()]


@pytest.mark.parametrize(
    ("name", "steps", "in_time", "late", "kinds"),
    [
        ("telephone", UNDER_WAY, {"minutes": 29}, {"minutes": 31}, ["train_overdue"]),
        ("coupled", TRAIN_7[:9], {"minutes": 29}, {"minutes": 31}, ["train_overdue"]),
        ("telephone", UNDER_WAY[:1], {"minutes": 2}, {"minutes": 4}, ["unanswered"]),
        ("ns-3", ["a ask_unblock towards=b"], {"minutes": 2}, {"minutes": 4}, ["unanswered"]),
        (
            "frame",
            ["p1 send_message form=free text=x"],
            {"minutes": 2},
            {"minutes": 4},
            ["unanswered"],
        ),
        ("telephone", [BAD_TRACK], {"hours": 23}, {"hours": 25}, ["drivers_not_told"]),
        (
            "telephone",
            [BAD_TRACK],
            {"hours": 23},
            {"hours": 73},
            ["drivers_not_told", "three_days_passed"],
        ),
        ("telephone", [BAD_TRACK, "p1 place_speed_boards"], {"hours": 1}, {"hours": 73}, []),
    ],
)
def test_what_waits_too_long_gives_one_alert(name, steps, in_time, late, kinds):
    assert open_alerts(worked(new_line(name, id="early"), *steps, **in_time)) == []
    line = worked(new_line(name), *steps, **late)
    assert open_alerts(line) == open_alerts(line) == kinds
    assert line.alerts.count() == len(kinds)
    assert all(str(alert).endswith(".") for alert in line.alerts.all())


def test_the_limit_is_the_line_s_own_and_the_alert_ends_with_its_cause():
    line = worked(new_line("telephone", limits={"running_minutes": 5}), *UNDER_WAY, minutes=6)
    assert open_alerts(line) == ["train_overdue"]
    worked(line, "p2 D train=7 complete=true")
    assert open_alerts(line) == []
    assert Line.objects.get().pulse == 2


def test_in_a_series_each_post_that_a_train_passes_starts_its_time_again():
    steps = ("a clear_signal", "a train_passes train=1", "m clear_signal")
    line = worked(new_line("ns-1"), *(f"{step} towards=b" for step in steps), minutes=40)
    assert open_alerts(line) == ["train_overdue"]
    worked(line, "m train_passes train=1 complete=true towards=b")
    assert open_alerts(line) == []


def test_a_seal_that_stays_broken():
    steps = [f"a {op} towards=b" for op in ("clear_signal", "replace_signal", "hand_release")]
    assert open_alerts(worked(new_line("ns-1", id="early"), *steps, hours=23)) == ["seal_broken"]
    line = worked(new_line("ns-1"), *steps, hours=25)
    assert open_alerts(line) == ["seal_overdue", "seal_broken"]
    worked(line, "a repair")
    assert open_alerts(line) == []


def test_watchdogs_alerts_are_no_fault_in_the_journal_and_outlive_a_rebuild():
    line = worked(new_line("telephone"), *UNDER_WAY, hours=1)
    assert open_alerts(line) == ["train_overdue"]
    assert verify(line.pk).seq == rebuild(line.pk).seq == 4
    assert line.alerts.open().count() == 1


def test_each_change_of_an_alert_is_announced_once():
    line, heard = new_line("telephone"), []

    def listen(alert, change, **kwargs):
        heard.append((alert.kind, change))

    alert_changed.connect(listen)
    worked(line, "p1 report_fault", "p1 report_fault", "p1 repair", *UNDER_WAY, hours=1)
    open_alerts(line)
    rebuild(line.pk)
    assert heard == [("fault", "opened"), ("fault", "closed"), ("train_overdue", "opened")]


def ask_a_time_server(settings, off, stratum=2):
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        settings.NTP_SERVER = f"127.0.0.1:{server.getsockname()[1]}"

        def answer():
            data, client = server.recvfrom(256)
            asked, packet = ntplib.NTPPacket(), ntplib.NTPPacket(4, 4)
            asked.from_data(data)
            packet.stratum, packet.orig_timestamp = stratum, asked.tx_timestamp
            packet.recv_timestamp = packet.tx_timestamp = ntplib.system_to_ntp_time(
                time.time() + off
            )
            server.sendto(packet.to_data(), client)

        threading.Thread(target=answer).start()
        jobs.check_the_server_clock()


def test_the_server_s_clock_is_checked_against_the_time_server(line, settings):
    ask_a_time_server(settings, -90)
    assert open_alerts(line) == ["server_clock"]
    ask_a_time_server(settings, 0, stratum=0)
    assert open_alerts(line) == ["server_clock"]
    ask_a_time_server(settings, 0)
    assert open_alerts(line) == []


def test_without_a_time_server_none_is_asked(line, monkeypatch):
    monkeypatch.setattr(ntplib, "NTPClient", None)
    jobs.check_the_server_clock()
    assert open_alerts(line) == []


def test_the_24_hours_for_the_drivers_run_from_the_telegram_to_the_depots():
    for hours, kinds in ((23, []), (25, ["drivers_not_told"])):
        line = worked(new_line("telephone", id=f"told-{hours}"), BAD_TRACK, hours=30)
        line = worked(line, "p1 tell_of_bad_track told=depots", hours=hours)
        assert open_alerts(line) == kinds
