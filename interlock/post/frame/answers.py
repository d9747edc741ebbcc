"""Answering an E.S. 460 message, with its number read back."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.fields import WholeNumber
from interlock.model.frame_state import Message, Round, Stage, Works
from interlock.model.layout import Layout
from interlock.model.operation import Operation, Role
from interlock.model.rulebook import Fact, Guard, Note, Step
from interlock.model.state import LineState, PostState
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.levers import AtPost
from interlock.post.frame.message_forms import FORMS, FREE, form_words
from interlock.post.frame.message_numbers import number_field, unused, used
from interlock.post.frame.messages import ARTICLES, OFFICER, RULE
from interlock.post.frame.route_table import BOLT, NORMAL
from interlock.post.frame.works import with_works, works_named


def _quoted(state: PostState, number: int) -> Message | None:
    return next((message for message in state.waiting if message.number == number), None)


def _answered(move: AtPost) -> Message:
    message = _quoted(move.state, move.given("answers"))
    assert message is not None
    return message


def _works_of(state: PostState, message: Message) -> Works:
    works = works_named(state, message.works)
    assert works is not None
    return works


def words_of(layout: Layout, post: str, state: PostState, message: Message, answer: bool) -> Phrase:
    """Return the text of a waiting message or its answer."""
    if message.form == FREE:
        return say(_("Understood: “{text}”") if answer else "{text}", text=message.text)
    form, asked = FORMS[message.form], _works_of(state, message).round
    return form_words(
        layout.posts[post].levers, form.answer if answer else form.message, message, asked
    )


def _reply(move: AtPost) -> PostState:
    message = _answered(move)
    state = replace(move.state, waiting=tuple(m for m in move.state.waiting if m is not message))
    if message.form != FREE:
        works, stage = _works_of(state, message), FORMS[message.form].answered
        ground = move.facts.get("ground", works.ground)
        after = Round() if stage is Stage.WORKING else replace(works.round, stage=stage)
        state = with_works(state, replace(works, round=after, ground=ground))
    return used(state, message.listener, move.given("number"))


def _ground(move: AtPost) -> Iterable[Note]:
    """A bolt is drawn by hand before its lever goes back (art. 105). Points stay as they lie."""
    message = _answered(move)
    if form := FORMS.get(message.form):
        if form.answered is Stage.RELEASED:
            yield Fact("ground", _works_of(move.state, message).round.position)
        elif form.exchange == BOLT:
            yield Fact("ground", NORMAL)


def _lots_for_an_answer(line: LineState, operation: Operation) -> list[int]:
    state = line.posts[operation.post]
    message = _quoted(state, operation.fields["answers"])
    return unused(state, message.listener if message else OFFICER)


def _whose_answer(move: AtPost) -> Role | None:
    message = _quoted(move.state, move.given("answers"))
    return Role(message.listener) if message else None


REPLY_MESSAGE = Step[PostState](
    op="reply_message",
    label=_("Answer"),
    says=lambda m: words_of(m.layout, m.post, m.state, _answered(m), answer=True),
    fields=(
        WholeNumber("answers", _("The message's number"), least=0, most=99_999),
        number_field(_lots_for_an_answer),
    ),
    roles=(Role.OFFICER, Role.SIGNALLER),
    whose=_whose_answer,
    guards=(
        Guard(
            "wrong_read_back",
            joined(ARTICLES, RULE, by="; "),
            _("it quotes the number of a message that is waiting"),
            lambda m: _quoted(m.state, m.given("answers")) is not None,
            _("No message numbered {answers} waits here. Read the number back again."),
        ),
    ),
    effect=_reply,
    notes=(lambda m: [Fact("to_post", _answered(m).post)], _ground),
    rings=1,
)
