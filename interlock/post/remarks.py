"""Remarks and corrections erase nothing and leave the interlocking unchanged (ours)."""

from collections.abc import Iterable

from interlock.model.articles import ours
from interlock.model.clock import time_of_day
from interlock.model.fields import TEXT, EntryNumber
from interlock.model.operation import Cited
from interlock.model.rulebook import Guard, InBook, Move, Note, Step, in_own_book
from interlock.model.state import PostState
from interlock.model.words import Phrase
from interlock.model.words import gettext_noop as _
from interlock.section.stops import STAFF

RULE = ours(_("Remarks and corrections"))

REMARK = Step[PostState](
    op="remark",
    label=_("Write a remark"),
    says=_("Remark:"),
    fields=(TEXT,),
    roles=STAFF,
    notes=(in_own_book,),
)


def _cited(move: Move[PostState]) -> Cited:
    assert move.operation.cited is not None
    return move.operation.cited


def _in_cited_books(move: Move[PostState]) -> Iterable[Note]:
    yield InBook(_cited(move).books or (move.post,))


def _made_elsewhere(move: Move[PostState]) -> Phrase:
    if (maker := _cited(move).post) not in move.layout.posts:
        return move.say(_("Entry {entry} was not made at any post that the line has now."))
    text = _("Entry {entry} was made at {maker}, and can only be corrected there.")
    return move.say(text, maker=move.name(maker))


CORRECTION = Step[PostState](
    op="correction",
    label=_("Correct an entry"),
    says=lambda m: m.say(
        _("Correction of the entry of {time}:"),
        time=time_of_day(_cited(m).time, m.layout.zone),
    ),
    fields=(EntryNumber("entry", _("Entry")), TEXT),
    roles=STAFF,
    guards=(
        Guard(
            "no_such_entry",
            RULE,
            _("the entry was accepted"),
            lambda m: m.operation.cited is not None and m.operation.cited.accepted,
            _("The journal has no accepted entry {entry}."),
        ),
        Guard(
            "not_own_entry",
            RULE,
            _("the entry was made at this post"),
            lambda m: _cited(m).post == m.post,
            _made_elsewhere,
        ),
    ),
    notes=(_in_cited_books,),
)
