"""Raises the watchdogs' alerts. They follow from the time, so they are no part of the journal."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from datetime import datetime
from functools import partial
from math import ceil

from blockbook.alerts.models import Alert
from blockbook.alerts.signals import CLOSED, OPENED, announce
from blockbook.journal.locks import locked
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import touch
from blockbook.lines.clock import leeway, line_clock
from blockbook.lines.models import Line
from blockbook.traffic.reports import last_movement
from interlock import Phrase
from interlock.engine import watchdogs
from interlock.model.operation import Alert as Cause

Causes = Callable[[Line], Iterable[Cause]]


def _differences(
    line: Line, kinds: Collection[str], causes: Causes
) -> tuple[list[Cause], list[Alert]]:
    found = {(each.kind, each.section, each.subject): each for each in causes(line)}
    raised = {alert.cause: alert for alert in line.alerts.open().filter(kind__in=kinds)}
    new = [cause for key, cause in found.items() if key not in raised]
    return new, [alert for key, alert in raised.items() if key not in found]


def sync_alerts(line: Line, kinds: Collection[str], causes: Causes) -> None:
    """Leaves one open alert of these kinds for each cause, and closes the others."""
    # Nearly always nothing has changed, and finding that out needs no lock.
    if not any(_differences(line, kinds, causes)):
        return
    with locked(line.pk) as line:
        (new, gone), now = _differences(line, kinds, causes), line_clock(line)
        for alert in gone:
            alert.closed_at, alert.closed_seq = now, line.seq
            alert.save()
            announce(alert, CLOSED)
        for cause in new:
            alert = line.alerts.create(
                kind=cause.kind,
                section=cause.section,
                subject=cause.subject,
                says=cause.says.to_json(),
                opened_at=now,
                opened_seq=line.seq,
            )
            announce(alert, OPENED)
        touch(line)


def _last_moved(line: Line, section: str, train: str) -> datetime | None:
    last = last_movement(line, section, train)
    return last.entered_at if last else None


def _too_long(line: Line) -> Iterable[Cause]:
    raised = [
        (Cause(*alert.cause, Phrase.from_json(alert.says)), alert.opened_at)
        for alert in line.alerts.open().exclude(latest=None)
    ]
    state, now = snapshot_of(line).state, line_clock(line)
    layout, limits = line.layout, line.layout.limits
    if (minutes := ceil(limits.answer_minutes * leeway(line))) != limits.answer_minutes:
        layout = replace(layout, limits=replace(limits, answer_minutes=minutes))
    return watchdogs.too_long(layout, state, now, partial(_last_moved, line), raised)


def watch(line: Line) -> None:
    sync_alerts(line, watchdogs.KINDS, _too_long)
