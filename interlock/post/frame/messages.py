"""Sends E.S. 460 messages. Message and answer each take a number from their speaker's book, and
the answer quotes the message's number."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours, works_article
from interlock.model.fields import TEXT, TRAIN, Choice, Label, Malformed, unknown
from interlock.model.frame_state import Message, Round, Stage, Works
from interlock.model.layout import Layout
from interlock.model.operation import Operation, Role
from interlock.model.rulebook import Fact, Guard, Note, Step
from interlock.model.state import LineState, PostState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.kinds import KINDS
from interlock.post.frame.levers import AtPost, frame_of
from interlock.post.frame.message_forms import FORMS, FREE, Form, form_words
from interlock.post.frame.message_numbers import number_field, unused, used
from interlock.post.frame.route_table import BOLT, LEVER, POSITION, heads_a_route, route
from interlock.post.frame.works import NOT_YET_ACKNOWLEDGED, with_works

RULE = ours(_("E.S. 460 messages"))
SIGNALLER, OFFICER = Role.SIGNALLER.value, Role.OFFICER.value
MOST_WAITING = 20


def _addressed(operation: Operation) -> tuple[str, str, str]:
    """Return the speaker, the receiving post and the listener."""
    to = operation.fields.get("to", OFFICER) if operation.fields["form"] == FREE else OFFICER
    if to == SIGNALLER:
        return OFFICER, operation.post, SIGNALLER
    return (SIGNALLER, operation.post, OFFICER) if to == OFFICER else (SIGNALLER, to, SIGNALLER)


def _lots_for_a_message(line: LineState, operation: Operation) -> list[int]:
    speaker, post, _listener = _addressed(operation)
    return unused(line.posts[operation.post], speaker, (m.number for m in line.posts[post].waiting))


def _check(layout: Layout, operation: Operation) -> None:
    given = {*operation.fields, *(["train"] if operation.train else [])}
    form = operation.fields["form"]
    for name in FORMS[form].needs if form in FORMS else ("text",):
        if name not in given:
            raise Malformed(name, say(_("This is required.")))
    listeners = {OFFICER, SIGNALLER, *layout.neighbours(operation.post)}
    if form == FREE and operation.fields.get("to", OFFICER) not in listeners:
        raise unknown("to", operation.fields["to"], listeners)


def _form(move: AtPost) -> Form:
    return FORMS[move.given("form")]


def _find_works(move: AtPost) -> Works | None:
    """A bolt's works may also be named by the points that it holds."""
    frame, lever = frame_of(move), move.given("lever")
    fitting = [w for w in move.state.works if KINDS[w.kind].exchange == _form(move).exchange]
    named = [w for w in fitting if w.name == lever]
    holding = [w for w in fitting if frame[w.name].kind == BOLT and lever in frame[w.name].needs]
    return next(iter(named or holding), None)


def _works(move: AtPost) -> Works:
    works = _find_works(move)
    assert works is not None
    return works


def _is_free(move: AtPost) -> bool:
    return bool(move.given("form") == FREE)


def _asks(move: AtPost) -> bool:
    return not _is_free(move) and _form(move).sent is Stage.ASKED


def _in_route_table(move: AtPost) -> bool:
    frame, signal = frame_of(move), move.given("signal")
    needed = route(frame, signal)
    as_asked = needed.get(move.given("lever")) == move.given("position")
    return heads_a_route(frame, signal) and as_asked and _works(move).name in needed


def _still_reversed(move: AtPost) -> list[str]:
    works = _works(move)
    levers = [works.round.signal, *([works.name] if _form(move).exchange == "bolt" else [])]
    return [lever for lever in levers if lever in move.state.reversed]


def _article(move: AtPost) -> Phrase:
    return works_article("103" if _form(move).exchange == "points" else "105")


ARTICLES = works_article("103, 105")
_OF_ANY_FORM = (
    Guard[PostState](
        "no_such_works",
        ARTICLES,
        _("works that call for this form are open on the lever"),
        lambda m: _find_works(m) is not None,
        _("No works that call for this message are open on lever {lever}."),
    ),
    Guard[PostState](
        "not_acknowledged",
        ARTICLES,
        _("the works are acknowledged"),
        lambda m: _works(m).acknowledged,
        NOT_YET_ACKNOWLEDGED,
    ),
)
_OF_A_REQUEST = (
    Guard[PostState](
        "exchange_unfinished",
        ARTICLES,
        _("for a request: the exchange for the last train is finished"),
        lambda m: _works(m).round.stage is Stage.WORKING,
        _("The exchange for the last train is not finished."),
    ),
    Guard[PostState](
        "not_in_route_table",
        ARTICLES,
        _("for a request: the route table gives that position for that signal"),
        _in_route_table,
        _("The route table does not give that position of {lever} for signal lever {signal}."),
    ),
)
_OF_A_REPORT = (
    Guard[PostState](
        "nothing_released",
        ARTICLES,
        _("for a report: the officer has released that signal lever"),
        lambda m: (
            _works(m).round.stage in (Stage.RELEASED, Stage.PULLED)
            and m.given("signal") in (None, _works(m).round.signal)
        ),
        _("The officer has not released that signal lever."),
    ),
    Guard[PostState](
        "lever_not_restored",
        ARTICLES,
        _("for a report: the levers are back at normal"),
        lambda m: not _still_reversed(m),
        lambda m: m.say(_("Still reversed: {levers}."), levers=", ".join(_still_reversed(m))),
    ),
)


def _waiting_there(move: AtPost) -> tuple[Message, ...]:
    return move.line.posts[_addressed(move.operation)[1]].waiting


def _message(move: AtPost) -> Message:
    speaker, _post, listener = _addressed(move.operation)
    number, form = move.given("number"), move.given("form")
    message = Message(number, form, move.post, speaker, listener, sent=move.operation.now)
    if _is_free(move):
        return replace(message, text=move.given("text"))
    return replace(message, works=_works(move).name, train=move.train)


def _round(move: AtPost) -> Round:
    if not _asks(move):
        return replace(_works(move).round, stage=Stage.RESTORED)
    signal = move.given("signal")
    position = route(frame_of(move), signal)[_works(move).name]
    return Round(Stage.ASKED, signal, position, move.facts.get("for_train", ""))


def _message_says(move: AtPost) -> Phrase:
    if _is_free(move):
        return say(_("Message:"))
    form, start, end = _form(move), move.given("from"), move.given("to")
    text, journey = form.message, {}
    if form.with_journey and (start or end):
        text, journey = form.with_journey, {"start": start or "…", "end": end or "…"}
    return form_words(frame_of(move), text, _message(move), _round(move), **journey)


def _send(move: AtPost) -> LineState:
    message, own = _message(move), move.state
    if not _is_free(move):
        own = with_works(own, replace(_works(move), round=_round(move)))
    line = move.line.with_post(move.post, used(own, message.speaker, message.number))
    post = _addressed(move.operation)[1]
    waiting = sorted((*line.posts[post].waiting, message), key=lambda each: each.number)
    return line.with_post(post, replace(line.posts[post], waiting=tuple(waiting)))


def _message_facts(move: AtPost) -> Iterable[Note]:
    speaker, post, listener = _addressed(move.operation)
    yield Fact("speaker", speaker)
    yield Fact("to_post", post)
    yield Fact("listener", listener)
    if _asks(move):
        yield Fact("for_train", move.train)


_IN_A_REQUEST = ("form", *(name for name, form in FORMS.items() if form.sent is Stage.ASKED))

SEND_MESSAGE = Step[PostState](
    op="send_message",
    label=_("Send a message"),
    says=_message_says,
    fields=(
        Choice("form", _("Form"), {**{n: f.label for n, f in FORMS.items()}, FREE: _("Free text")}),
        LEVER.optional().asked_with("form", *FORMS),
        POSITION.optional().asked_with(*_IN_A_REQUEST),
        replace(LEVER, name="signal", label=_("Signal lever"))
        .optional()
        .asked_with(*_IN_A_REQUEST),
        TRAIN.optional().asked_with(*_IN_A_REQUEST),
        Label("from", _("From"), required=False).asked_with(*_IN_A_REQUEST),
        Label("to", _("To"), required=False).asked_with(*_IN_A_REQUEST, FREE),
        replace(TEXT, label=_("Words of the message"), required=False).asked_with("form", FREE),
        number_field(_lots_for_a_message),
    ),
    roles=(Role.SIGNALLER, Role.OFFICER),
    whose=lambda m: Role(_addressed(m.operation)[0]),
    check=_check,
    guards=(
        *(replace(g, cites=_article).unless(_is_free) for g in _OF_ANY_FORM),
        *(replace(g, cites=_article).unless(lambda m: not _asks(m)) for g in _OF_A_REQUEST),
        *(
            replace(g, cites=_article).unless(lambda m: _is_free(m) or _asks(m))
            for g in _OF_A_REPORT
        ),
        Guard(
            "number_waiting",
            RULE,
            _("no message with that number waits there for its answer"),
            lambda m: all(each.number != m.given("number") for each in _waiting_there(m)),
            _("A message numbered {number} is still waiting for its answer."),
        ),
        Guard(
            "too_many_waiting",
            RULE,
            _("for free text: fewer than 20 messages wait there"),
            lambda m: len(_waiting_there(m)) < MOST_WAITING or not _is_free(m),
            _("Twenty messages are waiting for an answer already."),
        ),
    ),
    effect=_send,
    notes=(_message_facts,),
    rings=1,
)
