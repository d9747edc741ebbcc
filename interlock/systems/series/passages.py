"""Signals and trains, which are the same in the three systems."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.fields import COMPLETE, TRAIN, YesNo
from interlock.model.rulebook import Fact, Grant, Guard, Meaning, Note, Step, in_own_book
from interlock.model.words import Phrase, joined
from interlock.model.words import gettext_noop as _
from interlock.section import stops
from interlock.systems.series.boxes import (
    AT_DANGER,
    IN_SERVICE,
    NO_ORDER,
    OWES_NOTHING,
    SERIES,
    SYSTEMS_TEXT,
    TOWARDS,
    InSeries,
    Place,
    SeriesState,
    condition,
    here,
    says,
    worded_here,
)
from interlock.systems.series.kinds import REAR
from interlock.systems.series.switching import SWITCHING_TEXT

SPLIT = ours(_("Trains that start or end at a post"))
SPLIT_BUTTON = YesNo("split_button", _("Trains may start or end here (system II)"), required=False)
STARTS_HERE = YesNo("starts_here", _("The train starts here"), required=False)

SIGNAL_CLEAR = condition(
    "signal_at_danger",
    SERIES,
    _("the signal is clear"),
    lambda at: at.own.clear,
    _("The signal at {post} is at danger."),
)


def _clear(move: InSeries) -> SeriesState:
    place = here(move)
    return place.changed(clear=True, pulled=place.rear is None).state


CLEAR_SIGNAL = Step[SeriesState](
    op="clear_signal",
    label=_("Clear the signal"),
    says=says(_("The signal for trains towards {end} is cleared.")),
    fields=(TOWARDS,),
    guards=(
        IN_SERVICE,
        AT_DANGER,
        OWES_NOTHING,
        NO_ORDER,
        stops.NOT_STOPPED.unless(lambda m: here(m).next is None),
        condition(
            "block_window_red",
            SYSTEMS_TEXT,
            _("the block window is white, or this is the last post"),
            lambda at: not at.own.locked,
            _("The block window is red: {next} has not freed the block."),
        ),
        condition(
            "one_pull_lock",
            SYSTEMS_TEXT,
            _("at the first post: not cleared since it last blocked"),
            lambda at: not at.own.pulled,
            _("The signal has been cleared once since {post} last blocked, and is now locked."),
        ),
    ),
    effect=_clear,
    gives=Grant.SIGNAL,
)

REPLACE_SIGNAL = Step[SeriesState](
    op="replace_signal",
    label=_("Put the signal to danger"),
    says=says(_("The signal for trains towards {end} is put to danger.")),
    fields=(TOWARDS,),
    guards=(
        IN_SERVICE,
        SIGNAL_CLEAR,
        condition(
            "signal_stays_clear",
            SWITCHING_TEXT,
            _("after switching in: a train has passed, or traffic is stopped"),
            lambda at: not at.own.stays_clear or at.state.stop,
            _("After switching in, the signal stays clear until a train has passed."),
        ),
    ),
    effect=lambda m: here(m).changed(clear=False, stays_clear=False).state,
)


def _is_new(move: InSeries) -> bool:
    return bool(move.given(STARTS_HERE.name)) or here(move).rear is None


def _left_behind(place: Place, train: str) -> Place:
    rest = tuple(other for other in place.coming if other != train)
    return place.changed(REAR, ahead=rest).changed(owes_behind=True, owed_for=train, divided="")


def _left_divided(move: InSeries) -> SeriesState:
    place = here(move).changed(divided=move.facts.get("front_part", ""))
    return stops.stopped_as_divided(place.state)


def _passes(move: InSeries) -> SeriesState:
    place, divided = here(move), stops.is_divided(move)
    if not _is_new(move):
        if divided:
            return _left_divided(move)
        place = _left_behind(place, move.train)
    if place.next:
        ahead = (*place.own.ahead, move.train)
        place = place.changed(ahead=ahead, owes_ahead=True, owed_for=move.train, stays_clear=False)
    return stops.stopped_as_divided(place.state) if divided else place.state


def _passes_says(move: InSeries) -> Phrase:
    if _is_new(move):
        said = worded_here(move, _("Train {train} has left {post} for {next}."))
        return joined(said, stops.divided_says(move)) if stops.is_divided(move) else said
    if stops.is_divided(move):
        return stops.divided_says(move)
    return worded_here(move, _("Train {train} from {rear} has passed {post} complete."))


def _noted(move: InSeries) -> Iterable[Note]:
    yield from stops.divided_notes(move) if stops.is_divided(move) else in_own_book(move)
    if stops.is_divided(move) and not _is_new(move):
        yield Fact("front_part", move.train)


def _entering_during_a_stop(move: InSeries) -> Iterable[Note]:
    if here(move).next and (_is_new(move) or not stops.is_divided(move)):
        yield from stops.flag_entry_during_stop(move)


IN_REAR = Guard[SeriesState](
    "wrong_train",
    SERIES,
    _("it is the train in the block in rear"),
    lambda m: m.train in here(m).coming,
    lambda m: m.say(
        _("Train {train} is not in the block in rear of {post}. On record there: {trains}."),
        trains=", ".join(here(m).coming) or "–",
    ),
)
NO_SPLIT_BUTTON = Guard[SeriesState](
    "no_split_button",
    SPLIT,
    _("the post has a split button"),
    lambda m: bool(m.layout.posts[m.post].marks.get(SPLIT_BUTTON.name)),
    _("No train can start or end at {post} in this direction."),
)


NO_FRONT_PART = Guard[SeriesState](
    "divided_train_ahead",
    SERIES,
    _("no other train was seen here divided"),
    lambda m: here(m).own.divided in ("", m.train),
    lambda m: m.say(
        _("The front part of train {divided} is beyond {post}."), divided=here(m).own.divided
    ),
)


def _holds_the_order(move: InSeries) -> bool:
    """A train that has ended here still holds its order, and may start again on it."""
    place = here(move)
    if place.order is None or place.order.train != move.train:
        return False
    if _is_new(move):
        return place.order.starts or move.train not in place.coming
    return not place.order.starts


def train_passes(*, may_start: bool) -> Step[SeriesState]:
    """Set `may_start` if the system has the N.C.S. variant."""

    def can_start(move: InSeries) -> bool:
        place = here(move)
        return not place.rear or (may_start and bool(place.next) and NO_SPLIT_BUTTON.holds(move))

    return Step(
        op="train_passes",
        label=_("Train passes"),
        says=_passes_says,
        fields=(TOWARDS, TRAIN, COMPLETE, STARTS_HERE),
        guards=(
            IN_SERVICE,
            replace(
                NO_SPLIT_BUTTON,
                needs=_("for a train that starts here: the post has a split button (system II)"),
                holds=lambda m: not m.given(STARTS_HERE.name) or can_start(m),
            ),
            replace(
                SIGNAL_CLEAR, needs=_("the signal is clear, or the post has given an order")
            ).unless(lambda m: here(m).order),
            replace(NO_ORDER, needs=_("no other train holds an order from this post")).unless(
                _holds_the_order
            ),
            OWES_NOTHING,
            IN_REAR.unless(_is_new),
            Guard(
                "train_on_this_track",
                SERIES,
                _("a new train is not yet on this track"),
                lambda m: not _is_new(m) or all(m.train not in b.ahead for b in here(m).chain),
                _("Train {train} is already on record on this track."),
            ),
            # An order that is older than the report may have been used, and must be written down.
            NO_FRONT_PART.unless(lambda m: not _is_new(m) or _holds_the_order(m)),
            stops.TAIL_REPORTED.unless(_is_new),
        ),
        effect=_passes,
        notes=(_noted, _entering_during_a_stop),
        means=Meaning.PASSES,
    )


def _ends(move: InSeries) -> SeriesState:
    if stops.is_divided(move):
        return _left_divided(move)
    return _left_behind(here(move), move.train).state


TRAIN_ENDS = Step[SeriesState](
    op="train_ends",
    label=_("Train ends here"),
    says=lambda m: (
        stops.divided_says(m)
        if stops.is_divided(m)
        else worded_here(m, _("Train {train} from {rear} has ended complete at {post}."))
    ),
    fields=(TOWARDS, TRAIN, COMPLETE),
    guards=(IN_SERVICE, NO_SPLIT_BUTTON, AT_DANGER, OWES_NOTHING, IN_REAR, stops.TAIL_REPORTED),
    effect=_ends,
    notes=(_noted,),
    means=Meaning.LEAVES,
)
