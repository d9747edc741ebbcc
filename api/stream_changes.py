"""The alerts and the clock, for a reader of the stream who asks for them.

Each event tells how a thing stands now, so a reader who comes back needs no history. The events
have a name and no id, which leaves `Last-Event-ID` to the entries.
"""

import json

from django.db.models import Q

from blockbook.alerts.presenters import as_data
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line


def _event(name: str, data: object) -> str:
    return f"event: {name}\ndata: {json.dumps(data)}\n\n"


def clock_reading(line: Line) -> dict[str, object]:
    time = line_clock(line).isoformat(timespec="seconds")
    return {"time": time, "rate": line.clock_rate, "paused": line.clock_paused}


class AlertsAndClock:
    """Remembers what one stream has been told, and gives the events for what has changed."""

    def __init__(self, line: Line, after: int | None, *, alerts: bool, clock: bool) -> None:
        self.alerts, self.clock = alerts, clock
        self.seq, self.pulse = line.seq if after is None else after, line.pulse
        self.is_new = after is None
        self.held_back = False
        self.told: dict[int, tuple[object, ...]] = {}
        self.setting: tuple[object, ...] = ()

    def are_due(self, line: Line, seq: int, alerted: int) -> bool:
        by_entries = self.alerts and seq > self.seq and (self.held_back or alerted > self.seq)
        return by_entries or line.pulse != self.pulse

    def events(self, line: Line, seq: int) -> str:
        events = self._of_clock(line) if self.clock else ""
        events += self._of_alerts(line, seq) if self.alerts else ""
        self.seq, self.pulse, self.is_new = seq, line.pulse, False
        return events

    def _of_clock(self, line: Line) -> str:
        before = self.setting
        self.setting = line.clock_showed, line.clock_set_at, line.clock_rate, line.clock_paused
        return "" if self.setting == before else _event("clock", clock_reading(line))

    def _of_alerts(self, line: Line, seq: int) -> str:
        before, self.told, self.held_back, events = self.told, {}, False, ""
        # A watchdog closes an alert between entries, so one closed at `self.seq` may be news.
        for alert in line.alerts.filter(Q(closed_at=None) | Q(closed_seq__gte=self.seq)):
            if max(alert.opened_seq, alert.closed_seq or 0) > seq:
                self.held_back = True  # It follows the entry that caused it.
                continue
            self.told[alert.pk] = alert.closed_at, alert.acknowledged_at, alert.says
            if self.told[alert.pk] != before.get(alert.pk) and not (
                self.is_new and alert.closed_at
            ):
                events += _event("alert", as_data(alert))
        return events
