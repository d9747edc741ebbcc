"""Closing a post's day (ours).

A close is a statement in the block book. It changes nothing in the interlocking: what is open stays
on record, the post can go on working, and the day can be closed again after a late train.
"""

from datetime import date, datetime, timedelta, tzinfo

from interlock.model.articles import ours
from interlock.model.operation import Role
from interlock.model.rulebook import Fact, Guard, Move, Step, in_own_book
from interlock.model.state import PostState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.countersignatures import Day
from interlock.post.handover import to_hand_over

RULE = ours(_("Closing the day"))
NIGHT_ENDS = 4
"""Until this hour, a close that names no day is for the day before."""


def usual_day(moment: datetime, zone: tzinfo) -> date:
    local = moment.astimezone(zone)
    return local.date() - timedelta(days=local.hour < NIGHT_ENDS)


def _day(move: Move[PostState]) -> str:
    return str(move.given("date") or usual_day(move.operation.time, move.layout.zone))


def _closes(move: Move[PostState]) -> Phrase:
    matters = to_hand_over(move.layout, move.line, move.post, move.operation.now)
    text = _("{person} closes the day of {date} at {post}.")
    return joined(
        move.say(text, person=move.operation.actor.name, date=_day(move)),
        say(_("Still open:") if matters else _("Nothing is open.")),
        *matters,
    )


def _has_begun(move: Move[PostState]) -> bool:
    return date.fromisoformat(_day(move)) <= move.operation.now.astimezone(move.layout.zone).date()


CLOSE_DAY = Step[PostState](
    op="close_day",
    label=_("Close the day"),
    says=_closes,
    fields=(Day("date", _("Day"), required=False),),
    roles=(Role.SIGNALLER, Role.SUPERVISOR),
    guards=(
        Guard(
            "day_ahead",
            RULE,
            _("the day has begun, by the line's clock"),
            _has_begun,
            lambda m: m.say(_("{date} lies ahead, and cannot be closed yet."), date=_day(m)),
        ),
    ),
    notes=(in_own_book, lambda m: [Fact("closes", _day(m))]),
)
