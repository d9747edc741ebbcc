"""Opens, acknowledges and closes works, all in the safety book (E.S. 427)."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from datetime import datetime
from itertools import groupby

from interlock.model.articles import ours, works_article
from interlock.model.clock import time_of_day
from interlock.model.fields import TEXT, Choice, Label, Malformed, Moment, Several, YesNo
from interlock.model.frame_state import AUXILIARY_KEY, Protection, Stage, Works
from interlock.model.layout import Layout
from interlock.model.operation import Operation, Role
from interlock.model.rulebook import Addition, Fact, Guard, Note, Step, in_book
from interlock.model.state import PostState
from interlock.model.words import Phrase, Word, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.kinds import ARTICLES, EQUIPMENT, KINDS
from interlock.post.frame.levers import AtPost, flag_route_of_an_order, frame_of, position
from interlock.post.frame.protection import device_word, protection_for
from interlock.post.frame.route_table import BOLT, KIND, LEVER, POINTS, POSITION
from interlock.section.stops import STAFF

RULE = ours(_("Works"))
IN_SAFETY_BOOK = in_book("es427")
NAMING = (LEVER.optional(), Label("equipment", _("Equipment, if it is no lever"), required=False))


def names_one(layout: Layout, operation: Operation) -> None:
    if ("lever" in operation.fields) == ("equipment" in operation.fields):
        raise Malformed("lever", say(_("Name either the lever or the equipment.")))


def _points_levers(layout: Layout, post: str, section: str) -> dict[str, Word]:
    frame, options = layout.posts[post].levers, LEVER.options(layout, post, section)
    return {lever: word for lever, word in options.items() if frame[lever].kind == POINTS}


def _name(move: AtPost) -> str:
    return str(move.given("lever") or move.given("equipment"))


def works_named(state: PostState, name: str) -> Works | None:
    return next((works for works in state.works if works.name.lower() == name.lower()), None)


def with_works(state: PostState, changed: Works) -> PostState:
    return replace(
        state, works=tuple(changed if w.name == changed.name else w for w in state.works)
    )


def the_works(move: AtPost) -> Works:
    works = works_named(move.state, _name(move))
    assert works is not None
    return works


def cites_its_article(move: AtPost) -> Phrase:
    return works_article(move.given("article") or the_works(move).article)


def _kind(move: AtPost) -> str | None:
    on = frame_of(move)[move.given("lever")].kind if move.given("lever") else EQUIPMENT
    kind = ARTICLES[move.given("article")].kinds.get(on)
    return kind and kind.format("near" if move.given("near") else "far")


def _proposed(move: AtPost) -> tuple[Protection, ...]:
    lever, flank = move.given("lever") or "", move.given("flank") or ()
    return protection_for(frame_of(move), _kind(move) or "", lever, flank)


def _reversed_under_a_device(move: AtPost) -> list[str]:
    frame = frame_of(move)
    protected = (each.lever for each in _proposed(move) if each.device)
    return [
        lever
        for lever in protected
        if lever in move.state.reversed and frame[lever].kind not in (POINTS, BOLT)
    ]


def protection_says(protection: Iterable[Protection]) -> list[Phrase]:
    return [
        say(_("Lever {levers}: {device}."), levers=", ".join(p.lever for p in group), device=device)
        for device, group in groupby(
            (p for p in protection if p.lever != AUXILIARY_KEY), device_word
        )
    ]


def reminders_of(article: str, kind: str) -> list[Phrase]:
    own = ARTICLES[article]
    return [say(own.instead.get(text, text)) for text in (*KINDS[kind].reminders, *own.reminders)]


def _moved_by_hand(move: AtPost) -> list[Phrase]:
    """Art. 118 and 119 have the notice name the bars and rotary switches."""
    if move.given("by_hand"):
        return [move.say(_("Moved by hand: {by_hand}."))]
    unnamed = say(_("What is moved by hand is not named yet. Write it in the safety book first."))
    return [unnamed] if _kind(move) == "by hand" else []


def _notice(move: AtPost) -> Phrase:
    kind, protection = _kind(move) or "", _proposed(move)
    written = move.operation.time.astimezone(move.layout.zone)
    starts = datetime.fromisoformat(move.given("starts") or written.isoformat())
    starts = starts.astimezone(move.layout.zone)
    time = time_of_day(starts, move.layout.zone)
    opening = move.say(
        _("Works on {name} from {starts}, under art. {article}: {work}."),
        name=_name(move),
        starts=time if starts.date() == written.date() else f"{starts.date()} {time}",
        work=say(KINDS[kind].work),
    )
    ban = say(_("These levers are not to be moved without the officer's leave."))
    banned = [ban] if any(each.device for each in protection) else []
    reminders = reminders_of(move.given("article"), kind)
    return joined(opening, *protection_says(protection), *banned, *_moved_by_hand(move), *reminders)


def _opening_facts(move: AtPost) -> Iterable[Note]:
    lever = frame_of(move).get(move.given("lever"))
    yield Fact("kind", _kind(move))
    yield Fact("on_section", (lever and lever.section) or move.operation.section)
    yield Fact("protection", [asdict(each) for each in _proposed(move)])


def _open(move: AtPost) -> PostState:
    protection = tuple(
        Protection(**each | {"before": tuple(each["before"]), "after": tuple(each["after"])})
        for each in move.facts["protection"]
    )
    works = Works(
        name=_name(move),
        article=move.given("article"),
        kind=move.facts["kind"],
        protection=protection,
        section=move.facts["on_section"],
        ends=datetime.fromisoformat(move.given("ends")) if move.given("ends") else None,
    )
    return replace(
        move.state, works=tuple(sorted((*move.state.works, works), key=lambda w: w.name))
    )


OPEN_WORKS = Step[PostState](
    op="open_works",
    label=_("Open works"),
    says=_notice,
    fields=(
        Choice("article", _("Work"), {number: each.title for number, each in ARTICLES.items()}),
        *NAMING,
        YesNo("near", _("It is near the box (art. 105, 106, 121, 127)"), required=False).asked_with(
            "article", "105", "106", "121", "127"
        ),
        Several("flank", _("Flank points to seal"), required=False, options=_points_levers),
        Label(
            "by_hand", _("Bars or switches moved by hand (art. 118, 119)"), required=False
        ).asked_with("article", "118", "119"),
        Moment("starts", _("Starts"), required=False),
        Moment("ends", _("Expected to end"), required=False, ahead=True),
    ),
    roles=(Role.OFFICER,),
    check=names_one,
    guards=(
        Guard(
            "already_under_works",
            RULE,
            _("it is not already under works"),
            lambda m: works_named(m.state, _name(m)) is None,
            lambda m: m.say(_("{name} is already under works."), name=_name(m)),
        ),
        Guard(
            "wrong_kind_of_lever",
            RULE,
            _("the article is about such a lever"),
            lambda m: _kind(m) is not None,
            lambda m: m.say(
                _("Art. {article} is about a lever for: {kinds}."),
                kinds=joined(
                    *(KIND.word(kind) for kind in ARTICLES[m.given("article")].kinds if kind),
                    by=", ",
                ),
            ),
            cites=cites_its_article,
        ),
        Guard(
            "signal_reversed",
            RULE,
            _("no signal or route lever that gets a collar or a plate is reversed"),
            lambda m: not _reversed_under_a_device(m),
            lambda m: m.say(
                _("These must go back to normal before they get a collar or a plate: {levers}."),
                levers=", ".join(_reversed_under_a_device(m)),
            ),
            cites=cites_its_article,
        ),
    ),
    effect=_open,
    notes=(IN_SAFETY_BOOK, _opening_facts, flag_route_of_an_order),
    rings=1,
)

ARE_OPEN = Guard[PostState](
    "no_such_works",
    RULE,
    _("those works are open"),
    lambda m: works_named(m.state, _name(m)) is not None,
    lambda m: m.say(_("No works are open on {name}."), name=_name(m)),
)
NOT_YET_ACKNOWLEDGED = _("The signaller has not yet acknowledged these works.")

ACKNOWLEDGE_WORKS = Step[PostState](
    op="acknowledge_works",
    label=_("Acknowledge the works"),
    says=lambda m: m.say(_("Noted. The work on {name} may begin."), name=_name(m)),
    fields=NAMING,
    check=names_one,
    guards=(
        ARE_OPEN,
        Guard(
            "already_acknowledged",
            RULE,
            _("they are not yet acknowledged"),
            lambda m: not the_works(m).acknowledged,
            _("These works are already acknowledged."),
        ),
    ),
    effect=lambda m: with_works(m.state, replace(the_works(m), acknowledged=True)),
    notes=(IN_SAFETY_BOOK,),
    rings=1,
)


def _lies_astray(move: AtPost) -> bool:
    works = the_works(move)
    return works.ground not in ("", position(move.state, works.name))


def _ground_agrees(move: AtPost) -> Iterable[Note]:
    if _lies_astray(move):
        yield Addition(say(_("The ground has been seen to agree with the lever again.")))


CLOSE_WORKS = Step[PostState](
    op="close_works",
    label=_("Close the works"),
    says=lambda m: m.say(
        _("The work on {name} is finished. Its collars and plates are off."), name=_name(m)
    ),
    fields=(*NAMING, YesNo("agrees", _("Ground and lever are seen to agree"), required=False)),
    roles=(Role.OFFICER,),
    check=names_one,
    guards=(
        ARE_OPEN,
        Guard(
            "exchange_unfinished",
            RULE,
            _("no exchange for a train is under way"),
            lambda m: the_works(m).round.stage is Stage.WORKING,
            _("The exchange for a train is not finished."),
            cites=cites_its_article,
        ),
        Guard(
            "ground_differs",
            RULE,
            _("the lever stands as the ground was last set, or the two are seen to agree"),
            lambda m: bool(m.given("agrees")) or not _lies_astray(m),
            lambda m: m.say(
                _(
                    "On the ground {name} was last set {position}, and its lever stands otherwise."
                    " See that the two agree, and say so."
                ),
                name=_name(m),
                position=POSITION.word(the_works(m).ground),
            ),
        ),
    ),
    effect=lambda m: replace(
        m.state, works=tuple(w for w in m.state.works if w is not the_works(m))
    ),
    notes=(IN_SAFETY_BOOK, _ground_agrees),
    rings=1,
)


SAFETY_NOTICE = Step[PostState](
    op="safety_notice",
    label=_("Write in the safety book"),
    says=_("Notice:"),
    fields=(replace(TEXT, label=_("What to note")),),
    roles=STAFF,
    notes=(IN_SAFETY_BOOK,),
    rings=1,
)
