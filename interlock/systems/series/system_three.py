"""System III opens each block on request, so fog or a bridge can keep it closed."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.fields import Choice, YesNo
from interlock.model.layout import Layout
from interlock.model.operation import Role
from interlock.model.rulebook import Guard, InBook, Kind, Note, Step, in_every_book, in_own_book
from interlock.model.state import including
from interlock.model.words import Phrase
from interlock.model.words import gettext_noop as _
from interlock.section import stops
from interlock.systems.series.boxes import (
    IN_SERVICE,
    NO_ORDER,
    NOT_THE_LAST,
    SERIES,
    SYSTEMS_TEXT,
    TOWARDS,
    InSeries,
    Place,
    SeriesState,
    condition,
    here,
    says,
)
from interlock.systems.series.kinds import BLOCK, OWN, PASSAGE, REAR, UNBLOCK, WHITE
from interlock.systems.series.switching import SWITCHING_TEXT

FOG, BRIDGE = ours(_("Fog")), ours(_("Bridge or siding"))
COUPLING = Choice(
    "coupling",
    _("Coupled to the windows (system III)"),
    {"bridge": _("bridge"), "siding": _("siding")},
    required=False,
)


def is_closed_behind(place: Place) -> bool:
    return not place.rear or {UNBLOCK, PASSAGE} <= {*place.own.red}


def _coupled(move: InSeries) -> str:
    return str(move.layout.posts[move.post].marks.get(COUPLING.name, ""))


def open_bridges(layout: Layout, state: SeriesState) -> list[str]:
    return [post for post in state.unlocked if layout.posts[post].marks[COUPLING.name] == "bridge"]


def _about_it(move: InSeries, text: str) -> Phrase:
    return move.say(text, coupling=COUPLING.word(_coupled(move)))


COUPLING_LOCKED = Guard[SeriesState](
    "coupling_unlocked",
    BRIDGE,
    _("the post's bridge or siding is locked"),
    lambda m: m.post not in m.state.unlocked,
    lambda m: _about_it(m, _("The {coupling} at {post} is unlocked.")),
)
NOTHING_COUPLED = Guard[SeriesState](
    "post_has_coupling",
    BRIDGE,
    _("no bridge or siding is coupled to the post"),
    lambda m: not _coupled(m),
    lambda m: _about_it(m, _("{post} guards a {coupling}, and cannot switch out.")),
)

ASK_UNBLOCK = Step[SeriesState](
    op="ask_unblock",
    label=_("Ask for unblocking"),
    says=says(_("{post} asks {next} for unblocking.")),
    fields=(TOWARDS,),
    guards=(
        IN_SERVICE,
        NOT_THE_LAST,
        stops.NOT_STOPPED,
        condition(
            "block_window_white",
            SERIES,
            _("the block window is red"),
            lambda at: at.own.locked,
            _("The block window at {post} is white."),
        ),
        condition(
            "already_asked",
            SERIES,
            _("no request is waiting"),
            lambda at: at.own.asked is None,
            _("{post} has asked already, and {next} has yet to answer."),
        ),
    ),
    effect=lambda m: here(m).changed(asked=m.operation.now).state,
    rings=1,
)


def _unblock(move: InSeries) -> SeriesState:
    turnings = ((OWN, UNBLOCK, WHITE), (OWN, PASSAGE, WHITE), (REAR, BLOCK, WHITE))
    return here(move).turned(turnings).changed(REAR, asked=None).state


def _in_both_books(move: InSeries) -> Iterable[Note]:
    yield InBook((move.post, here(move).neighbours[0]))


UNBLOCK_STEP = Step[SeriesState](
    op="unblock",
    label=_("Unblock"),
    kind=Kind.PERMISSION,
    says=says(_("{post} has unblocked {rear}.")),
    fields=(TOWARDS,),
    guards=(
        IN_SERVICE,
        stops.NOT_STOPPED,
        condition(
            "not_asked",
            SYSTEMS_TEXT,
            _("the post in rear has asked"),
            lambda at: at.rear and at.rear.asked,
            _("Nobody has asked {post} for unblocking."),
        ),
        condition(
            "block_not_closed",
            SYSTEMS_TEXT,
            _("the unblock and passage windows are both red"),
            is_closed_behind,
            _("{rear} and {post} must both have blocked behind the last train."),
        ),
        COUPLING_LOCKED,
        condition(
            "fog_working",
            FOG,
            _("in fog: the post's own block window is white, or it is the last"),
            lambda at: not (at.state.fog and at.own.locked),
            _("In fog, trains keep two blocks apart: {next} must first unblock {post}."),
        ),
        condition(
            "switching_order",
            SWITCHING_TEXT,
            _("while the post proposes to switch out: its own block window is white"),
            lambda at: not (at.own.proposes and at.own.locked),
            _("To switch out, {post} is first unblocked by {next}, and then unblocks {rear}."),
        ),
    ),
    effect=_unblock,
    notes=(_in_both_books,),
    answer_to=(ASK_UNBLOCK.op,),
    rings=1,
)

SET_FOG = Step[SeriesState](
    op="set_fog",
    label=_("Fog working"),
    says=lambda m: m.say(
        _("Fog working: trains keep two blocks apart.")
        if m.given("on")
        else _("Fog working has ended.")
    ),
    fields=(YesNo("on", _("Fog working applies")),),
    roles=(Role.SIGNALLER, Role.SUPERVISOR),
    effect=lambda m: replace(m.state, fog=m.given("on")),
    notes=(in_every_book,),
    rings=1,
)


def _both_tracks(move: InSeries) -> list[Place]:
    return [Place(move.state, end, move.post) for end in move.section.ends]


UNLOCK_COUPLING = Step[SeriesState](
    op="unlock_coupling",
    label=_("Unlock the bridge or siding"),
    kind=Kind.PERMISSION,
    says=lambda m: _about_it(m, _("The {coupling} at {post} is unlocked.")),
    guards=(
        Guard(
            "no_coupling",
            BRIDGE,
            _("the post has a bridge or siding"),
            lambda m: bool(_coupled(m)),
            _("{post} has no bridge or siding."),
        ),
        COUPLING_LOCKED,
        Guard(
            "block_not_closed",
            BRIDGE,
            _("on both tracks, the unblock and passage windows are red"),
            lambda m: all(map(is_closed_behind, _both_tracks(m))),
            _("A block towards {post} is open, or has a train in it."),
        ),
        Guard(
            "signal_clear",
            BRIDGE,
            _("on both tracks, the signal is at danger"),
            lambda m: not any(place.own.clear for place in _both_tracks(m)),
            _("The signal at {post} stands clear."),
        ),
        Guard(
            "movement_inside",
            BRIDGE,
            _("for a bridge: no closed track has a movement inside"),
            lambda m: _coupled(m) != "bridge" or not m.state.movements,
            _("A movement is inside a closed track, and may reach the bridge."),
        ),
        replace(
            NO_ORDER,
            needs=_("on both tracks, no E.S. 422 of this post stands"),
            holds=lambda m: not any(place.order for place in _both_tracks(m)),
        ),
    ),
    effect=lambda m: replace(m.state, unlocked=including(m.state.unlocked, m.post)),
    notes=(in_own_book,),
)

LOCK_COUPLING = Step[SeriesState](
    op="lock_coupling",
    label=_("Lock the bridge or siding"),
    says=lambda m: _about_it(m, _("The {coupling} at {post} is locked.")),
    guards=(
        Guard(
            "coupling_locked",
            BRIDGE,
            _("it is unlocked"),
            lambda m: m.post in m.state.unlocked,
            _("Nothing is unlocked at {post}."),
        ),
    ),
    effect=lambda m: replace(m.state, unlocked=including(m.state.unlocked, m.post, False)),
    notes=(in_own_book,),
)

STEPS = (ASK_UNBLOCK, UNBLOCK_STEP, SET_FOG, UNLOCK_COUPLING, LOCK_COUPLING)
