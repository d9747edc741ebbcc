"""Reads what the three kinds of clock say. Each reader gives None for anything malformed."""

import json
import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta, tzinfo
from typing import Any

from blockbook.hall_clocks.models import LONGEST_NAME, Source
from blockbook.training.clock import RATE

LONGEST_PACKET = 2048
JMRI_RUNS, JMRI_STOPPED = 2, 4

_TIME = re.compile(r"(\d{1,2}):(\d{1,2})(?::(\d{1,2}))?", re.ASCII)
_SPEED = re.compile(r"\d{1,3}(?:[.,]\d{1,20})?", re.ASCII)


@dataclass(frozen=True)
class Reading:
    time: time | None
    """It is None while the clock shows the wall time."""
    rate: float | None
    """It is None if a stopped clock gives no speed."""
    running: bool
    name: str = ""
    vague: timedelta = timedelta(0)
    """The true time is up to this much later, because the clock gives no seconds."""


def is_name(name: object) -> bool:
    return isinstance(name, str) and 0 < len(name) <= LONGEST_NAME and name.isprintable()


def _reading(dial: str, rate: object, running: bool, real: bool, name: str = "") -> Reading | None:
    if real:
        return Reading(None, None, False, name)
    if not (match := _TIME.fullmatch(dial)):
        return None
    hour, minute, second = (int(part or 0) for part in match.groups())
    if hour > 23 or minute > 59 or second > 59:
        return None
    if isinstance(rate, bool) or not isinstance(rate, int | float):
        return None
    if rate != 0 and not RATE.least <= rate <= RATE.most:
        return None
    vague = timedelta(minutes=match[3] is None)
    return Reading(time(hour, minute, second), rate or None, running and rate > 0, name, vague)


def read_mrclock(packet: bytes) -> Reading | None:
    if len(packet) > LONGEST_PACKET:
        return None
    try:
        text = packet.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = packet.decode("latin-1")  # Older senders write a name's umlauts in this.
    lines = [line for each in text.split("\n") if (line := each.strip(" \t\r\0"))]
    if lines[:1] != ["fastclock"] or not all("=" in line for line in lines[1:]):
        return None
    pairs = (line.split("=", 1) for line in lines[1:])
    said = {key.strip().lower(): value.strip() for key, value in pairs}
    name, speed = said.get("name") or Source.MRCLOCK.label, said.get("speed", "")
    active, kind = said.get("active", "").lower(), said.get("clocktype", "").lower()
    if not (is_name(name) and active in ("yes", "no") and kind in ("", "fastclock", "realclock")):
        return None
    rate = float(speed.replace(",", ".")) if _SPEED.fullmatch(speed) else None
    return _reading(said.get("clock", ""), rate, active == "yes", kind == "realclock", name)


def mrclock_packet(name: str, shown: datetime, rate: float, running: bool, every: int) -> bytes:
    fields = {
        "version": 2,
        "name": name,
        "clocktype": "fastclock",
        "active": "yes" if running else "no",
        "speed": f"{rate:g}",
        "clock": f"{shown:%H:%M:%S}",
        "weekday": "none",
        "interval": every,
        "text": "",
    }
    lines = ["fastclock", *(f"{key}={value}" for key, value in fields.items())]
    return "".join(f"{line}\r\n" for line in lines).encode()


def _json(body: bytes) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        return None


def read_jmri(body: bytes, zone: tzinfo) -> Reading | None:
    """JMRI gives an instant, mostly in UTC, and shows it in its computer's time zone."""
    match _json(body):
        case {"type": "time", "data": dict(data)} | [{"type": "time", "data": dict(data)}]:
            state = data.get("state")
        case _:
            return None
    try:
        moment = datetime.fromisoformat(data["time"])
        local = moment.astimezone(zone) if moment.tzinfo else moment
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    if state not in (JMRI_RUNS, JMRI_STOPPED):
        return None
    return _reading(f"{local:%H:%M:%S}", data.get("rate"), state == JMRI_RUNS, real=False)


def read_tellurian(body: bytes) -> Reading | None:
    if not isinstance(found := _json(body), dict):
        return None
    said = {"isrealtime": False} | {key.lower(): value for key, value in found.items()}
    match said:
        case {"time": str(dial), "isrunning": bool(running), "isrealtime": bool(real)}:
            return _reading(dial, said.get("speed"), running, real)
    return None


def read_names(body: bytes) -> list[str] | None:
    found = _json(body)
    return [name for name in found if is_name(name)] if isinstance(found, list) else None
