"""Models one direction of a block series: trains pass clear signals and are reported.

A train occupies every block from its last complete report to its head, because part of it may
have stayed behind.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations

from interlock.model.layout import DOUBLE
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.proof.attempts import TRAINS
from interlock.proof.case import Case, one_section
from interlock.proof.trains import TWO_TRAINS
from interlock.systems.series.boxes import SeriesState

CLEAR_FOR_A_TAKEN_BLOCK = say(_("A signal stands clear for a block that has a train in it."))
OVER_THE_BRIDGE = say(_("A train is let towards a bridge or siding that is unlocked."))


@dataclass(frozen=True, order=True)
class Train:
    head: int
    """The head last passed this post, counted from 0."""
    tail: int
    """The whole train is known to have passed this post."""
    number: str = ""
    """This is empty until the entry is reported."""

    def is_unreported_at(self, post: int) -> bool:
        return self.tail + bool(self.number) <= post <= self.head


@dataclass(frozen=True)
class Ground:
    trains: tuple[Train, ...] = ()
    used: frozenset[int] = frozenset()
    """These signals are still clear behind a reported train. A clearing serves one train."""

    def with_train(self, old: Train | None, *new: Train) -> "Ground":
        return replace(
            self, trains=tuple(sorted((*(t for t in self.trains if t is not old), *new)))
        )


@dataclass(frozen=True)
class Signals:
    clear: tuple[bool, ...]
    out: tuple[bool, ...]
    unlocked: tuple[bool, ...]

    def block_of(self, post: int) -> int:
        """Return the post in service that guards the stretch beyond `post`."""
        return max(each for each in range(post + 1) if not self.out[each])


@dataclass(frozen=True)
class BySignals:
    posts: tuple[str, ...]
    starts: tuple[int, ...]
    """Trains start at these posts."""

    def start(self) -> Ground:
        return Ground()

    def look(self, line: LineState) -> Signals:
        state = line.sections["s"]
        assert isinstance(state, SeriesState)
        boxes = state.towards(self.posts[-1])
        return Signals(
            tuple(box.clear for box in boxes),
            tuple(box.out for box in boxes),
            tuple(box.post in state.unlocked for box in boxes),
        )

    def _passes(self, world: Ground, operation: Operation, post: int) -> Ground | None:
        new = post == 0 or operation.fields.get("starts_here")
        for train in world.trains:
            if new and not train.number and train.tail == post:
                reported = replace(train, number=operation.train)
            elif not new and train.number == operation.train and train.is_unreported_at(post):
                if not operation.fields.get("complete"):
                    return world
                reported = replace(train, tail=post)
            else:
                continue
            world = replace(world, used=world.used | {post})
            return world.with_train(train, *[reported][: post < len(self.posts) - 1])
        return None

    def after(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        post = self.posts.index(operation.post)
        match operation.op:
            case "train_passes":
                return self._passes(world, operation, post)
            case "train_ends":
                for train in world.trains:
                    if (train.number, train.head) == (operation.train, post - 1):
                        return world.with_train(train) if operation.fields["complete"] else world
                return None
            case "replace_signal" if any(t.is_unreported_at(post) for t in world.trains):
                return None
            case "switch_out" if any(
                train.tail == post and not train.number for train in world.trains
            ):
                return None
            case "replace_signal":
                return replace(world, used=world.used - {post})
            case "resume_traffic" if operation.fields.get("reset"):
                return None if world.trains else Ground()
        return world

    def _beckons(self, world: Ground, view: Signals, post: int) -> bool:
        used = post in world.used or any(train.is_unreported_at(post) for train in world.trains)
        return view.clear[post] and (view.out[post] or not used)

    def moves(self, world: Ground, view: Signals) -> Iterable[tuple[str, Ground]]:
        for post in self.starts if len(world.trains) < len(TRAINS) else ():
            if not view.out[post] and self._beckons(world, view, post):
                yield (
                    f"a train leaves {self.posts[post]}",
                    world.with_train(None, Train(post, post)),
                )
        for train in world.trains:
            if (post := train.head + 1) < len(self.posts) and self._beckons(world, view, post):
                moved = world.with_train(train, replace(train, head=post))
                yield f"a train passes {self.posts[post]}", moved

    def breach(self, world: Ground, view: Signals) -> Phrase | None:
        last = len(self.posts) - 1
        taken = [
            {view.block_of(post) for post in range(train.tail, min(train.head + 1, last))}
            for train in world.trains
        ]
        if any(one & two for one, two in combinations(taken, 2)):
            return TWO_TRAINS
        occupied = {block for blocks in taken for block in blocks}
        inviting = {post for post in range(last) if self._beckons(world, view, post)}
        if occupied & inviting:
            return CLEAR_FOR_A_TAKEN_BLOCK
        for post in (post for post, unlocked in enumerate(view.unlocked) if unlocked):
            if view.clear[post] or view.block_of(post - 1) in occupied | inviting:
                return OVER_THE_BRIDGE
        return None


def _all_agree(state: SeriesState) -> SeriesState:
    """Treat agreements and confirmations as given, since they only allow more."""
    posts = tuple(sorted(box.post for box in state.chains[0]))
    # `seal_broken` and `owed_for` are only displayed, so drop them.
    chain = tuple(
        replace(box, agreed=posts if box.proposes else None, owed_for="")
        if box.proposes or box.owed_for
        else box
        for box in state.chains[0]
    )
    stop = state.stop and replace(state.stop, clear=posts, empty=posts)
    return replace(state, chains=(chain, state.chains[1]), stop=stop, seal_broken=False)


_TOUCH_NO_TRAIN = ("post_notice", "withdraw_notice", "report_fault", "repair", "clocks_corrected")
_GIVEN_AT_ONCE = ("agree_switch", "confirm_clear")


def case(system: str, posts: int, fog: bool = False, stops: bool = True, **marks: object) -> Case:
    layout = one_section(system, DOUBLE, posts, **marks)
    ids = layout.sections["s"].posts
    variants = {
        "set_fog": fog,
        **dict.fromkeys(("stop_traffic", "resume_traffic"), stops),
        "train_ends": "split_button" in marks,
        **dict.fromkeys(("unlock_coupling", "lock_coupling"), "coupling" in marks),
    }

    def skips(operation: Operation) -> bool:
        op, given = operation.op, operation.fields
        if op in ("stop_traffic", "resume_traffic", "set_fog") and operation.post != ids[0]:
            return True
        if op == "train_passes":
            # A train without its tail signal stops traffic too.
            if not stops and given.get("complete") is False:
                return True
            return "starts_here" in given and not (given["starts_here"] and variants["train_ends"])
        return op in (*_TOUCH_NO_TRAIN, *_GIVEN_AT_ONCE) or not variants.get(op, True)

    model = BySignals(ids, starts=(0, 1) if variants["train_ends"] else (0,))
    samples = {"towards": ids[-1:], "subject": ids}
    return Case(layout, model, samples, skips=skips, widened=_all_agree)
