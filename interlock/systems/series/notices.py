"""Standing notices. While a post is out, its nearest neighbours in service give them out."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.fields import TEXT
from interlock.model.rulebook import Guard, InBook, Note, Step
from interlock.model.words import gettext_noop as _
from interlock.systems.series.boxes import TOWARDS, InSeries, Notice, Place, SeriesState

RULE = ours(_("Notices"))
MOST_A_POST = 20


def holders_towards(state: SeriesState, notice: Notice, towards: str) -> tuple[str, ...]:
    if notice.towards not in ("", towards):
        return ()
    place = Place(state, towards, notice.post)
    return place.neighbours if place.own.out else (notice.post,)


def holders(state: SeriesState, notice: Notice) -> tuple[str, ...]:
    each = (holders_towards(state, notice, chain[-1].post) for chain in state.chains)
    return tuple(dict.fromkeys(post for posts in each for post in posts))


def _new(move: InSeries) -> Notice:
    return Notice(move.post, move.given("text"), move.given("towards") or "")


def _in_their_books(move: InSeries, notice: Notice) -> Iterable[Note]:
    yield InBook((move.post, notice.post, *holders(move.state, notice)))


POST_NOTICE = Step[SeriesState](
    op="post_notice",
    label=_("Post a notice"),
    says=_("Standing notice of {post}:"),
    fields=(replace(TEXT, label=_("Words of the notice")), TOWARDS.optional()),
    guards=(
        Guard(
            "too_many_notices",
            RULE,
            _("the post has fewer than 20 notices"),
            lambda m: sum(notice.post == m.post for notice in m.state.notices) < MOST_A_POST,
            _("{post} has 20 standing notices. Withdraw one first."),
        ),
    ),
    effect=lambda m: replace(m.state, notices=tuple(dict.fromkeys((*m.state.notices, _new(m))))),
    notes=(lambda m: _in_their_books(m, _new(m)),),
)


def _meant(move: InSeries) -> list[Notice]:
    return [
        notice
        for notice in move.state.notices
        if move.post in (notice.post, *holders(move.state, notice))
        and move.given("text") in (None, notice.text)
        and (not notice.towards or move.given("towards") in (None, notice.towards))
    ]


def _withdraw(move: InSeries) -> SeriesState:
    gone = _meant(move)[0]
    return replace(move.state, notices=tuple(n for n in move.state.notices if n is not gone))


WITHDRAW_NOTICE = Step[SeriesState](
    op="withdraw_notice",
    label=_("Withdraw a notice"),
    says=lambda m: m.say(
        _("Notice withdrawn:") if m.given("text") else _("Notice withdrawn: {notice}"),
        notice=_meant(m)[0].text,
    ),
    fields=(replace(TEXT, label=_("Words of the notice"), required=False), TOWARDS.optional()),
    guards=(
        Guard(
            "no_such_notice",
            RULE,
            _("the post has a notice in those words, or only one"),
            lambda m: len(_meant(m)) == 1 or bool(_meant(m) and m.given("text")),
            _("Give the words of one of the standing notices of {post}."),
        ),
    ),
    effect=_withdraw,
    notes=(lambda m: _in_their_books(m, _meant(m)[0]),),
)
