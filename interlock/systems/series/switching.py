"""Switching a block post out and in, for one direction: propose, agree, and turn the key."""

from collections.abc import Callable, Iterable

from interlock.model.fields import Named
from interlock.model.rulebook import Guard, InBook, Note, Step
from interlock.model.state import including
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.section import stops
from interlock.systems.series.boxes import (
    IN_SERVICE,
    NO_ORDER,
    OWES_NOTHING,
    TOWARDS,
    InSeries,
    Place,
    SeriesState,
    condition,
    course_text,
    here,
    worded_here,
)
from interlock.systems.series.notices import holders_towards

SWITCHING_TEXT = RULE = course_text("Uitschakelen van blokposten")

SUBJECT = Named(
    "subject",
    _("The post that switches"),
    options=lambda layout, post, section: {
        each: layout.posts[each].name for each in layout.sections[section].posts
    },
)


def _subject(move: InSeries) -> Place:
    return Place(move.state, move.given("towards"), move.given("subject"))


def _in_three_books(move: InSeries) -> Iterable[Note]:
    place = _subject(move) if move.given("subject") else here(move)
    yield InBook((place.own.post, *place.neighbours))


def _out_or_in(out: str, back_in: str) -> Callable[[InSeries], Phrase]:
    def wording(move: InSeries) -> Phrase:
        place = _subject(move) if move.given("subject") else here(move)
        text = back_in if place.own.out else out
        return worded_here(move, text, subject=move.name(place.own.post))

    return wording


PROPOSED = condition(
    "not_proposed",
    RULE,
    _("the post has proposed it"),
    lambda at: at.own.proposes,
    _("{post} has not proposed to switch."),
)

PROPOSE_SWITCH = Step[SeriesState](
    op="propose_switch",
    label=_("Propose switching"),
    says=_out_or_in(
        _("{post} proposes to switch out for trains towards {end}."),
        _("{post} proposes to switch in for trains towards {end}."),
    ),
    fields=(TOWARDS,),
    guards=(
        condition(
            "end_post",
            RULE,
            _("this is no end post"),
            lambda at: at.rear and at.next,
            _("An end post cannot be switched."),
        ),
        condition(
            "already_proposed",
            RULE,
            _("the post has no proposal open"),
            lambda at: not at.own.proposes,
            _("{post} has proposed it already."),
        ),
    ),
    effect=lambda m: here(m).changed(agreed=()).state,
    notes=(_in_three_books,),
    rings=1,
)

WITHDRAW_SWITCH = Step[SeriesState](
    op="withdraw_switch",
    label=_("Withdraw the proposal"),
    says=_("{post} withdraws its proposal to switch."),
    fields=(TOWARDS,),
    guards=(PROPOSED,),
    effect=lambda m: here(m).changed(agreed=None).state,
    notes=(_in_three_books,),
    rings=1,
)


def _agree(move: InSeries) -> SeriesState:
    place = _subject(move)
    return place.changed(agreed=including(place.own.agreed or (), move.post)).state


def _of_the_subject(text: str) -> Callable[[InSeries], Phrase]:
    return lambda move: move.say(text, subject=move.name(move.given("subject")))


AGREE_SWITCH = Step[SeriesState](
    op="agree_switch",
    label=_("Agree to switching"),
    says=_out_or_in(
        _("{post} agrees that {subject} switches out for trains towards {end}."),
        _("{post} agrees that {subject} switches in for trains towards {end}."),
    ),
    fields=(TOWARDS, SUBJECT),
    guards=(
        Guard(
            "not_proposed",
            RULE,
            _("that post has proposed it"),
            lambda m: _subject(m).own.proposes,
            _of_the_subject(_("{subject} has not proposed to switch.")),
        ),
        Guard(
            "not_a_neighbour",
            RULE,
            _("this is its nearest post in service, in rear or ahead"),
            lambda m: m.post in _subject(m).neighbours,
            _of_the_subject(_("Only the posts in service on each side of {subject} are asked.")),
        ),
        Guard(
            "already_agreed",
            RULE,
            _("this post has not agreed yet"),
            lambda m: m.post not in (_subject(m).own.agreed or ()),
            _("{post} has agreed already."),
        ),
    ),
    effect=_agree,
    notes=(_in_three_books,),
    rings=1,
)


def yet_to_agree(place: Place) -> list[str]:
    return [post for post in place.neighbours if post not in (place.own.agreed or ())]


_TO_TURN_THE_KEY = (
    PROPOSED,
    Guard[SeriesState](
        "not_agreed",
        RULE,
        _("the posts in rear and ahead have agreed"),
        lambda m: not yet_to_agree(here(m)),
        lambda m: m.say(
            _("Still to agree: {posts}."), posts=", ".join(map(m.name, yet_to_agree(here(m))))
        ),
    ),
    stops.NOT_STOPPED,
    condition(
        "train_between",
        RULE,
        _("no train is between the posts in rear and ahead"),
        lambda at: not (at.coming or at.own.ahead),
        _("A train is between {rear} and {next}."),
    ),
    condition(
        "rear_owes_block",
        RULE,
        _("the post in rear owes no block"),
        lambda at: at.rear and not at.rear.owes,
        _("{rear} has yet to block behind the last train."),
    ),
    condition(
        "rear_locked",
        RULE,
        _("the block window in rear is white"),
        lambda at: at.rear and not at.rear.locked,
        _("The block window at {rear} is red."),
    ),
)


def _turn_the_key(move: InSeries, out: bool) -> SeriesState:
    return here(move).changed(out=out, red=(), clear=True, stays_clear=not out, agreed=None).state


def _switched(move: InSeries, out: bool, text: str, handed: str) -> Phrase:
    in_service = move.state if out else _turn_the_key(move, out)
    notices = (
        say(handed, notice=notice.text)
        for notice in move.state.notices
        if move.post in holders_towards(in_service, notice, move.given("towards"))
    )
    return joined(worded_here(move, text), *notices)


SWITCH_OUT = Step[SeriesState](
    op="switch_out",
    label=_("Switch out"),
    says=lambda m: _switched(
        m,
        True,
        _("{post} is switched out: one block runs from {rear} to {next}."),
        _("Notice handed over: “{notice}”"),
    ),
    fields=(TOWARDS,),
    guards=(
        IN_SERVICE,
        *_TO_TURN_THE_KEY,
        NO_ORDER,
        OWES_NOTHING,
        condition(
            "block_window_red",
            RULE,
            _("the post's own block window is white"),
            lambda at: not at.own.locked,
            _("The block window is red: {next} has not freed the block."),
        ),
        condition(
            "switching_order",
            RULE,
            _("the next post has no proposal open"),
            lambda at: at.next and not at.next.proposes,
            _("Posts switch out against the direction of running: {next} goes first."),
        ),
    ),
    effect=lambda m: _turn_the_key(m, out=True),
    notes=(_in_three_books,),
    rings=1,
)

SWITCH_IN = Step[SeriesState](
    op="switch_in",
    label=_("Switch in"),
    says=lambda m: _switched(
        m,
        False,
        _("{post} is switched in between {rear} and {next}."),
        _("Notice taken back: “{notice}”"),
    ),
    fields=(TOWARDS,),
    guards=(
        condition(
            "post_in_service",
            RULE,
            _("the post is switched out"),
            lambda at: at.own.out,
            _("{post} is in service for trains towards {end}."),
        ),
        *_TO_TURN_THE_KEY,
        condition(
            "switching_order",
            RULE,
            _("the post just before it is not out with a proposal open"),
            lambda at: not (at.chain[at.index - 1].out and at.chain[at.index - 1].proposes),
            _("Posts switch in with the direction of running: the one before {post} goes first."),
        ),
    ),
    effect=lambda m: _turn_the_key(m, out=False),
    notes=(_in_three_books,),
    rings=1,
)
