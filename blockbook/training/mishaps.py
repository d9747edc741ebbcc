"""Stages a fault, a wrong clock or a failed train, and follows its outcome in the journal.

The journal is read only when a page is requested, so writing an entry costs nothing extra.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

import msgspec
from django.db.models import QuerySet

from blockbook.db.prepared import prepared
from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import touch
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.training import failed_trains
from blockbook.training.clock import must_instruct
from blockbook.training.models import Mishap
from interlock import Layout, Malformed, Section, evolve
from interlock.engine.catalogue import POST_STEPS, declaration_for, system_of
from interlock.model.fields import quoted
from interlock.model.state import SectionState
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.section.faults import REPORT_FAULT
from interlock.section.timekeeping import CLOCKS_CORRECTED
from interlock.systems import SYSTEMS

Stage = Mishap.Stage
OPEN = (Stage.ARMED, Stage.SHOWING)
BELL, TELEPHONE, CLOCK, FAILED_TRAIN = "bell", "telephone", "clock", "train"
TABLE = {each.article: each for system in SYSTEMS.values() for each in system.symptoms}
LEAST_OFF, MOST_OFF = 2, 60
"""These are minutes. Art. 411 tolerates a difference of one."""
FOLLOWED = (
    *("stage", "shown_at", "noticed_at", "noticed_seq"),
    *("reported_as", "followed_state", "train", "track"),
)
"""Following the journal may change these fields."""
MOST_UNSAVED_ENTRIES = 200
"""Pages may reread up to this many entries before one of them saves its position."""


def instruments(layout: Layout) -> list[tuple[str, Section]]:
    """List the ends of the sections whose block system declares faults to stage."""
    return [
        (post, section)
        for section in layout.sections.values()
        if system_of(layout, section.id).symptoms
        for post in section.ends
    ]


def _has_place(layout: Layout, post: str, section: str, kind: str) -> bool:
    if kind == CLOCK:
        return post in layout.posts
    if kind == FAILED_TRAIN:
        return section in layout.sections
    return (post, layout.sections.get(section)) in instruments(layout)


def spring(
    line: Line, rights: Rights, post: str, kind: str, *, section: str = "", minutes: int = 0
) -> Mishap:
    must_instruct(rights, line.layout)
    if kind not in (*TABLE, BELL, TELEPHONE, CLOCK):
        raise Malformed("kind", say(_("The fault table has no such row.")))
    if kind == CLOCK and not LEAST_OFF <= abs(minutes) <= MOST_OFF:
        cause = _("A wrong clock is {least} to {most} minutes fast or slow.")
        raise Malformed("minutes", say(cause, least=LEAST_OFF, most=MOST_OFF))
    with locked(line.pk) as line:
        if not _has_place(line.layout, post, section, kind):
            raise Malformed("post", say(_("The line has no such post or instrument.")))
        mishap = Mishap(line=line, post=post, section=section, kind=kind, minutes=minutes)
        if any(_place(other) == _place(mishap) for other in current(line)):
            raise Malformed("kind", say(_("That part already has a fault. Withdraw it first.")))
        mishap.armed_at, mishap.followed_seq = line_clock(line), line.seq
        if kind in TABLE:
            state = snapshot_of(line).state.sections[section]
            _show_if_due(line.layout, mishap, state, mishap.armed_at)
        elif kind != BELL:
            mishap.stage, mishap.shown_at = Stage.SHOWING, mishap.armed_at
        mishap.save()
        touch(line)
    return mishap


def fail_train(line: Line, rights: Rights, section: str, train: str = "") -> Mishap:
    """Fail a train that is inside the section, or without `train` the next to enter it."""
    must_instruct(rights, line.layout)
    with locked(line.pk) as line:
        if section not in line.layout.sections:
            raise Malformed("train", say(_("The line has no such section.")))
        if any((each.section, each.kind) == (section, FAILED_TRAIN) for each in current(line)):
            cause = _("That section already has a train to fail. Withdraw it first.")
            raise Malformed("train", say(cause))
        now = line_clock(line)
        mishap = Mishap(line=line, section=section, kind=FAILED_TRAIN, train=train)
        mishap.armed_at, mishap.followed_seq = now, line.seq
        if train:
            inside = failed_trains.running(line.layout, snapshot_of(line).state, section)
            if train not in inside:
                cause = _("Train {train} is not running in that section.")
                raise Malformed("train", say(cause, train=quoted(train)))
            mishap.stage, mishap.shown_at, mishap.track = Stage.SHOWING, now, inside[train]
        mishap.save()
        touch(line)
    return mishap


def stranded(mishaps: Iterable[Mishap], section: str) -> list[Mishap]:
    """Pick the failed trains that stand in the section, with their track not yet closed."""
    wanted = FAILED_TRAIN, section, Stage.SHOWING
    return [each for each in mishaps if (each.kind, each.section, each.stage) == wanted]


def withdraw(line: Line, rights: Rights, mishap_id: int) -> None:
    must_instruct(rights, line.layout)
    with locked(line.pk) as line:
        for mishap in current(line):
            if mishap.pk == mishap_id:
                mishap.stage = Stage.WITHDRAWN
                mishap.save()
                touch(line)


def withdraw_all(line: Line) -> None:
    """The line must be locked. Those that have been noticed meanwhile stay so, for the report."""
    line.mishaps.filter(pk__in=[each.pk for each in current(line)]).update(stage=Stage.WITHDRAWN)


def part_of(mishap: Mishap) -> str:
    return TABLE[mishap.kind].part if mishap.kind in TABLE else mishap.kind


def _place(mishap: Mishap) -> tuple[str, str, str]:
    return mishap.post, mishap.section, part_of(mishap)


@prepared
def _open_on(line_id: str) -> QuerySet[Mishap]:
    return Mishap.objects.filter(line=line_id, stage__in=OPEN)


def current(line: Line) -> list[Mishap]:
    """Return the mishaps that are armed or showing as of the line's latest entry."""
    if not line.layout.training:
        return []
    mishaps = _open_on(line.pk)
    for mishap in mishaps:
        _follow(line, mishap)
    return [mishap for mishap in mishaps if mishap.stage in OPEN]


def _follow(line: Line, mishap: Mishap) -> None:
    layout, stage, since = line.layout, mishap.stage, mishap.followed_seq
    if since >= line.seq:
        return
    if _has_place(layout, mishap.post, mishap.section, mishap.kind):
        at_post = layout.sections_at(mishap.post) if mishap.post else ()
        sections = [mishap.section] if mishap.section else [each.id for each in at_post]
        entries = line.entries.filter(
            seq__gt=since, seq__lte=line.seq, section__in=sections, outcome=ACCEPTED
        )
        for entry in entries.exclude(op__in=POST_STEPS).order_by("seq"):
            _apply_entry(line, mishap, entry)
            if mishap.stage not in OPEN:
                break
    else:
        mishap.stage = Stage.WITHDRAWN
    if mishap.stage != stage or line.seq - since > MOST_UNSAVED_ENTRIES:
        mishap.followed_seq = line.seq
        found = {name: getattr(mishap, name) for name in FOLLOWED}
        # Another request may have updated the row, or the instructor may have withdrawn it.
        as_read = line.mishaps.filter(pk=mishap.pk, stage=stage, followed_seq=since)
        as_read.update(followed_seq=line.seq, **found)


def _apply_entry(line: Line, mishap: Mishap, entry: Entry) -> None:
    layout, event, now = line.layout, entry.record.event, entry.record.operation.now
    if mishap.kind == FAILED_TRAIN:
        failed_trains.follow(line, mishap, entry)
    elif mishap.stage == Stage.SHOWING:
        if _notices(mishap, entry):
            mishap.stage, mishap.noticed_at, mishap.noticed_seq = Stage.NOTICED, now, entry.seq
            mishap.reported_as = str(event.facts.get("article", ""))
    elif mishap.kind == BELL:
        if entry.post != mishap.post and declaration_for(layout, entry.op, entry.section).rings:
            mishap.stage, mishap.shown_at = Stage.SHOWING, now
    else:
        whole = snapshot_of(line).state
        kind = type(whole.sections[mishap.section])
        before = msgspec.json.decode(mishap.followed_state, type=kind)
        whole = replace(whole, sections={**whole.sections, mishap.section: before})
        after = evolve(layout, whole, event).sections[mishap.section]
        _show_if_due(layout, mishap, after, now)


def _show_if_due(layout: Layout, mishap: Mishap, state: SectionState, now: datetime) -> None:
    """Show the fault once a report would fall under its row of the fault table."""
    mishap.followed_state = msgspec.json.encode(state).decode()
    if TABLE[mishap.kind].arises(layout.sections[mishap.section], state, mishap.post):
        mishap.stage, mishap.shown_at = Stage.SHOWING, now


def _notices(mishap: Mishap, entry: Entry) -> bool:
    if mishap.kind == CLOCK:
        return entry.op == CLOCKS_CORRECTED.op
    reported = entry.post, entry.section, entry.record.operation.fields.get("part")
    return entry.op == REPORT_FAULT.op and reported == _place(mishap)
