"""Raises alerts when the line's clock passes a time limit (ours, except art. 103, 120, 121).

An alert keeps its kind, section and subject for as long as its cause lasts.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta

from interlock.engine.catalogue import system_of
from interlock.engine.turns import steps_due, whose_step
from interlock.model import detonator_stock
from interlock.model.clock import time_of_day
from interlock.model.layout import Layout
from interlock.model.operation import Alert
from interlock.model.rulebook import Meaning
from interlock.model.state import LineState, Restriction, SectionState
from interlock.model.words import gettext_noop as _
from interlock.model.words import joined, say
from interlock.post.closures.guidance import closure_says
from interlock.section import bad_track

OVERDUE, UNANSWERED, SEAL_OVERDUE = "train_overdue", "unanswered", "seal_overdue"
WORKS_OVERRUN, DRIVERS_UNTOLD, TEST_MISSED = "works_overrun", "drivers_not_told", "detonator_test"
THREE_DAYS, CLOSURE_OVERDUE = "three_days_passed", "closure_overdue"
KINDS = (
    OVERDUE,
    UNANSWERED,
    SEAL_OVERDUE,
    WORKS_OVERRUN,
    DRIVERS_UNTOLD,
    THREE_DAYS,
    TEST_MISSED,
    CLOSURE_OVERDUE,
)
AT_A_POST = (UNANSWERED, WORKS_OVERRUN, TEST_MISSED)
"""If such an alert has no section, its subject starts with its post."""

LastMoved = Callable[[str, str], datetime | None]
"""Takes a section and a train, and returns the line's time of its last report there."""


def _overdue(
    layout: Layout, line: LineState, section: str, now: datetime, moved: LastMoved
) -> Iterable[Alert]:
    minutes = layout.limits.running_minutes
    system, place = system_of(layout, section), (layout.sections[section], line.sections[section])
    trains = [each.train for each in system.inside(*place)]
    if system.omits(layout.sections[section], Meaning.ENTERS):
        trains += [each.train for each in system.authorities(*place) if not each.withdrawn]
    for train in trains:
        if (since := moved(section, train)) and now - since > timedelta(minutes=minutes):
            text = _("Train {train} on {section} has not been reported for over {minutes} minutes.")
            words = say(text, train=train, section=layout.section_name(section), minutes=minutes)
            yield Alert(OVERDUE, section, train, words)


def _unanswered(layout: Layout, line: LineState, section: str, now: datetime) -> Iterable[Alert]:
    minutes = layout.limits.answer_minutes
    for due in steps_due(layout, line, section):
        if due.since and now - due.since >= timedelta(minutes=minutes):
            text = _("A call on {section} has had no answer for {minutes} minutes.")
            words = say(text, section=layout.section_name(section), minutes=minutes)
            subject = f"{due.post}:{due.track}:{due.since.isoformat()}"
            yield Alert(
                UNANSWERED, section, subject, joined(words, whose_step(layout, section, due))
            )


def _closures(layout: Layout, section: str, state: SectionState, now: datetime) -> Iterable[Alert]:
    for closure in state.closures:
        if closure.until and now > closure.until:
            says = say(
                _("A closure on {section} has run over."), section=layout.section_name(section)
            )
            yield Alert(
                CLOSURE_OVERDUE, section, closure.track, joined(says, closure_says(layout, closure))
            )


def _bad_track(
    layout: Layout, section: str, bad: Restriction, now: datetime, foreseen: bool
) -> Iterable[Alert]:
    if bad.boards_stand:
        return
    name = layout.section_name(section)
    if (
        "drivers" not in bad.told
        and now - (bad.depots_told or bad.since) >= bad_track.NOTICE_TO_DRIVERS
    ):
        text = _("The bad track on {section} is 24 hours old, and the drivers are not yet told.")
        yield Alert(DRIVERS_UNTOLD, section, "", say(text, section=name))
    if now - bad.first_reported > bad_track.LONGEST_WITH_HAND_SIGNALS and not foreseen:
        yield Alert(THREE_DAYS, section, "", say(bad_track.BOARDS_DUE_SAYS, section=name))


def _at_a_post(layout: Layout, line: LineState, post: str, now: datetime) -> Iterable[Alert]:
    state, name, minutes = line.posts[post], layout.posts[post].name, layout.limits.answer_minutes
    for message in state.waiting:
        if message.sent and now - message.sent >= timedelta(minutes=minutes):
            text = _("E.S. 460 message {number} at {post} has had no answer for {minutes} minutes.")
            words = say(text, number=message.number, post=name, minutes=minutes)
            yield Alert(UNANSWERED, "", f"{post}:{message.listener}:{message.number}", words)
    for works in state.works:
        if works.ends and now - works.ends > timedelta(minutes=layout.limits.works_minutes):
            text = _("The works on {name} at {post} were to end at {time}.")
            time = time_of_day(works.ends, layout.zone)
            yield Alert(
                WORKS_OVERRUN,
                "",
                f"{post}:{works.name}",
                say(text, name=works.name, post=name, time=time),
            )
    if detonator_stock.test_overdue(state.detonators, now.astimezone(layout.zone).date()):
        text = _("The detonators at {post} have missed their September test.")
        yield Alert(TEST_MISSED, "", post, say(text, post=name))


def too_long(
    layout: Layout,
    line: LineState,
    now: datetime,
    moved: LastMoved,
    raised: Sequence[tuple[Alert, datetime]] = (),
) -> Iterable[Alert]:
    """`raised` holds the open alerts that entries raised, with their opening times."""
    boards_due = {alert.section for alert, _since in raised if alert.kind == bad_track.BOARDS_DUE}
    for section, state in line.sections.items():
        yield from _overdue(layout, line, section, now, moved)
        yield from _unanswered(layout, line, section, now)
        yield from _closures(layout, section, state, now)
        if state.restriction:
            yield from _bad_track(layout, section, state.restriction, now, section in boards_due)
    for post in line.posts:
        yield from _at_a_post(layout, line, post, now)
    for seal, since in raised:
        if seal.kind == "seal_broken" and now - since > timedelta(hours=layout.limits.seal_hours):
            words = say(
                _("It has not been renewed for over {hours} hours."), hours=layout.limits.seal_hours
            )
            yield Alert(SEAL_OVERDUE, seal.section, seal.subject, joined(seal.says, words))
