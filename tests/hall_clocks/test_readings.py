import json
import random
from datetime import time, timedelta
from zoneinfo import ZoneInfo

import pytest

from blockbook.hall_clocks.readings import Reading, read_jmri, read_mrclock, read_tellurian
from tests.hall_clocks.hall import packet

ZONE = ZoneInfo("Europe/Berlin")
JMRI = {"type": "time", "data": {"time": "2031-03-19T05:00:07.000+0000", "rate": 4.0, "state": 2}}
TELLURIAN = {"Time": "06:05", "speed": 5.5, "IsRunning": True, "isRealtime": False}


def test_the_forms_that_senders_use():
    loose = (
        b"fastclock\r\nspeed=5.5\r\n\r\ntext=\r\nactive=no\r\nclock=6:5:3\r\nname=S\xfcd\r\n\r\n"
    )
    assert read_mrclock(loose) == Reading(time(6, 5, 3), 5.5, False, "Süd")
    assert read_mrclock(packet(clocktype="realclock")) == Reading(None, None, False, "Hall")
    for answer in (JMRI, [JMRI]):
        assert read_jmri(json.dumps(answer).encode(), ZONE) == Reading(time(6, 0, 7), 4, True)
    vague = Reading(time(6, 5), 5.5, True, vague=timedelta(minutes=1))
    assert read_tellurian(json.dumps(TELLURIAN).encode()) == vague
    assert not read_tellurian(json.dumps(TELLURIAN | {"isRealtime": True}).encode()).running


@pytest.mark.parametrize(
    "change",
    [
        *({"clock": clock} for clock in ("", "24:00:00", "6:60:0", "٦:٠:٠", "-1:0:0")),
        *({"speed": speed} for speed in ("", "nan", "inf", "-4", "0.4", "65", "1e1")),
        *({"active": "perhaps"}, {"clocktype": "sundial"}, {"name": "a\0b"}, {"text": "x" * 3000}),
    ],
)
def test_a_malformed_packet_is_no_reading(change):
    assert read_mrclock(packet(**change)) is None


@pytest.mark.parametrize(
    ("read", "sound"),
    [
        (read_mrclock, packet(clocktype="fastclock", version=2)),
        (lambda body: read_jmri(body, ZONE), json.dumps(JMRI).encode()),
        (read_tellurian, json.dumps(TELLURIAN).encode()),
    ],
    ids=["mrclock", "jmri", "tellurian"],
)
def test_fuzzed_input_is_ignored_or_gives_a_usable_reading(read, sound):
    dice, outcomes = random.Random(16), set()
    pieces = [b"", b"\0", b"\r\n", b"=", b":", b"9" * 400, b"NaN", b"[" * 2000, b"\xff", b"null"]
    for _case in range(4000):
        data = bytearray(sound)
        for _change in range(dice.randint(1, 3)):
            at = dice.randrange(len(data) + 1)
            piece = dice.choice([*pieces, dice.randbytes(2), b"%d" % dice.randrange(100)])
            data[at : at + dice.randint(0, 4)] = piece
        reading = read(bytes(data))
        outcomes.add(reading is None)
        if reading:
            assert reading.name.isprintable()
            assert 0.5 <= reading.rate <= 64 if reading.rate else not reading.running
    assert outcomes == {True, False}
