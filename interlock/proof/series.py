"""Models one direction of a block series: trains pass on a clear signal or an order.

A train occupies every block from its last complete report to its head, because part of it may
have stayed behind.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from interlock.model.layout import DOUBLE, Layout, Section
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.proof import papers
from interlock.proof.attempts import TRAINS
from interlock.proof.case import Case, one_section
from interlock.proof.papers import BLOCK, END, Lost, Paper, Papers
from interlock.proof.trains import TWO_AUTHORITIES, TWO_TRAINS
from interlock.systems.series.boxes import SeriesState

CLEAR_FOR_A_TAKEN_BLOCK = say(_("A signal stands clear for a block that has a train in it."))
ORDER_FOR_A_TAKEN_BLOCK = say(_("A driver holds an order for a block that has a train in it."))
OVER_THE_BRIDGE = say(_("A train is let towards a bridge or siding that is unlocked."))

_GIVING = ("clear_signal", "issue_order", "switch_out", "switch_in")


@dataclass(frozen=True, order=True)
class Train:
    head: int
    """The head last passed this post, counted from 0."""
    tail: int
    """The whole train is known to have passed this post."""
    number: str = ""
    """This is empty until the entry is reported."""
    ordered: str = ""
    """Until then, this is the number on the order with which it started."""
    divided_at: int = -1
    """It was seen at this post without its tail signal."""
    lost: Lost = Lost.NO
    failed: bool = False
    """It cannot go on, and stays where it is until its track is closed."""

    def is_unreported_at(self, post: int) -> bool:
        return not self.lost and self.tail + bool(self.number) <= post <= self.head


@dataclass(frozen=True)
class Ground:
    trains: tuple[Train, ...] = ()
    used: frozenset[int] = frozenset()
    """These signals are still clear behind a reported train. A clearing serves one train."""
    papers: Papers = ()

    def with_train(self, old: Train | None, *new: Train) -> "Ground":
        return replace(
            self, trains=tuple(sorted((*(t for t in self.trains if t is not old), *new)))
        )

    def with_each(self, change: Callable[[Train], Train]) -> "Ground":
        return replace(self, trains=tuple(sorted(map(change, self.trains))))

    def has_unreported(self, post: int) -> bool:
        return any(train.is_unreported_at(post) for train in self.trains)

    def carries(self, number: str) -> bool:
        return any(number in (train.number, train.ordered) for train in self.trains)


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
    layout: Layout
    section: Section
    towards: str
    slips: bool = False
    """A signaller may report a train out while it is inside."""
    failures: bool = False
    """A train may fail in a block."""

    @property
    def tracks(self) -> tuple[str, ...]:
        return (self.towards,)

    @cached_property
    def posts(self) -> tuple[str, ...]:
        return self.section.posts[:: 1 if self.towards == self.section.posts[-1] else -1]

    @cached_property
    def starts(self) -> tuple[int, ...]:
        """Trains start at these posts."""
        marks = enumerate(self.layout.posts[post].marks for post in self.posts[:-1])
        return tuple(post for post, own in marks if post == 0 or own.get("split_button"))

    @cached_property
    def _levers(self) -> set[tuple[str, str]]:
        """List the levers that are tied to a signal of this direction, each with its post."""
        own = ((self.posts[0], BLOCK), (self.towards, END))
        ties = self.layout.ties[self.section.id]
        return {(post, lever.id) for post, lever in ties if (post, lever.signal) in own}

    def start(self) -> Ground:
        return Ground()

    def look(self, line: LineState) -> Signals:
        state = line.sections[self.section.id]
        assert isinstance(state, SeriesState)
        boxes = state.towards(self.towards)
        pulled = {post for post, lever in self._levers if lever in line.posts[post].reversed}
        return Signals(
            tuple(box.clear or box.post in pulled for box in boxes),
            tuple(box.out for box in boxes),
            tuple(box.post in state.unlocked for box in boxes),
        )

    def _slip(self, world: Ground, operation: Operation) -> Ground | None:
        """Report a train out at the last post, which it has not reached."""
        for train in world.trains if self.slips and operation.fields.get("complete") else ():
            if train.number == operation.train:
                world = replace(world, used=world.used | {len(self.posts) - 1})
                held = papers.without(world.papers, self.towards, train.number)
                lost = Train(train.head, train.tail, lost=Lost.UNNOTICED)
                return replace(world, papers=held).with_train(train, lost)
        return None

    def _passes(self, world: Ground, operation: Operation, post: int) -> Ground | None:
        new, number = post == 0 or operation.fields.get("starts_here"), operation.train
        for train in world.trains:
            if new and train.is_unreported_at(post) and not train.number and train.tail == post:
                if train.ordered != number and (train.ordered or world.carries(number)):
                    continue
                reported = replace(train, number=number, ordered="")
            elif not new and train.number == number and train.is_unreported_at(post):
                if not operation.fields.get("complete"):
                    return world.with_train(train, replace(train, divided_at=post))
                reported = replace(train, tail=post, divided_at=-1)
            else:
                continue
            world = replace(world, used=world.used | {post})
            return world.with_train(train, *[reported][: post < len(self.posts) - 1])
        return self._slip(world, operation) if post == len(self.posts) - 1 else None

    def _ends(self, world: Ground, operation: Operation, post: int) -> Ground | None:
        for train in world.trains:
            if (train.number, train.head) == (operation.train, post - 1) and not train.failed:
                staying = [] if operation.fields["complete"] else [replace(train, divided_at=post)]
                return world.with_train(train, *staying)
        return None

    def _renumbered(self, world: Ground, operation: Operation) -> Ground | None:
        def renamed(train: Train) -> Train:
            number, ordered = (papers.renamed(n, operation) for n in (train.number, train.ordered))
            return replace(train, number=number, ordered=ordered)

        if world.carries(operation.fields["becomes"]):
            return None
        return replace(world, papers=papers.renumbered(world.papers, operation)).with_each(renamed)

    def _written(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        """Hand a paper to a driver, or take it back."""
        post = self.posts.index(operation.post)
        if world.has_unreported(post):
            return None
        if paper := papers.handed(operation):
            coming = any(t.number == paper.train and t.tail < post for t in world.trains)
            starts = post in self.starts and not coming
            paper = replace(paper, with_signal=view.clear[post], starts=starts)
            return replace(world, papers=papers.holding(world.papers, paper))
        return replace(world, papers=papers.without(world.papers, operation.post, operation.train))

    def _op(self, operation: Operation) -> str:
        """Name the step. Moving a tied lever is the same act as working its signal."""
        given = operation.fields
        if operation.op == "move_lever" and (operation.post, given["lever"]) in self._levers:
            return "clear_signal" if given["to"] == "reverse" else "replace_signal"
        ours = given.get("towards", self.towards) == self.towards
        return operation.op if ours and papers.concerns(self.section, operation) else ""

    def after(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        if not (op := self._op(operation)):
            return world
        post = self.posts.index(operation.post)
        if op in _GIVING and any(train.lost is Lost.UNNOTICED for train in world.trains):
            # No book can help unless the slip is corrected before the next authority is given.
            return None
        if papers.handed(operation) or op in papers.HANDING_BACK:
            return self._written(world, operation, view)
        match op:
            case "train_passes":
                # A train that passes at danger, on its order, uses up no later clearing.
                passed = self._passes(world, operation, post)
                return passed if view.clear[post] else passed and replace(passed, used=world.used)
            case "train_ends":
                return self._ends(world, operation, post)
            case "renumber":
                return self._renumbered(world, operation)
            case "correction":
                return world.with_each(lambda t: replace(t, lost=papers.noticed(t.lost, operation)))
            case "replace_signal" if world.has_unreported(post):
                return None
            case "switch_out" if any(
                train.tail == post and not train.number for train in world.trains
            ):
                return None
            case "replace_signal":
                here = operation.post
                held = (
                    replace(p, with_signal=False) if p.post == here else p for p in world.papers
                )
                return Ground(world.trains, world.used - {post}, tuple(held))
            case "resume_traffic" if operation.fields.get("reset"):
                return None if world.trains else Ground(papers=world.papers)
            case "resume_traffic" if any(train.lost for train in world.trains):
                return None
        return world

    def _papers_at(self, world: Ground, post: int) -> list[Paper]:
        return [paper for paper in world.papers if paper.post == self.posts[post]]

    def _beckons(self, world: Ground, view: Signals, post: int) -> bool:
        """Check if the signal calls any train. An order given at a clear signal takes its place."""
        used = post in world.used or world.has_unreported(post)
        taken = any(paper.with_signal for paper in self._papers_at(world, post))
        return view.clear[post] and (view.out[post] or not (used or taken))

    def _starting(self, world: Ground, view: Signals, post: int) -> Iterable[tuple[str, Ground]]:
        name = self.posts[post]
        # A signal that is cleared where a train was seen divided is cleared for that train.
        free = not view.out[post] and all(train.divided_at != post for train in world.trains)
        if free and self._beckons(world, view, post):
            yield f"a train leaves {name}", world.with_train(None, Train(post, post))
        for number in (paper.train for paper in self._papers_at(world, post)):
            if not world.carries(number):
                gone = replace(world, papers=papers.without(world.papers, name, number))
                train = Train(post, post, ordered=number)
                yield f"train {number} leaves {name} on its order", gone.with_train(None, train)

    def moves(self, world: Ground, view: Signals) -> Iterable[tuple[str, Ground]]:
        for post in self.starts if len(world.trains) < len(TRAINS) else ():
            yield from self._starting(world, view, post)
        for train in world.trains:
            if train.lost:
                # It is brought out by hand signals, as the book has no step for it.
                yield "the train that was reported out is brought out", world.with_train(train)
            elif (post := train.head + 1) < len(self.posts) and not train.failed:
                if self.failures:
                    yield "a train fails", world.with_train(train, replace(train, failed=True))
                # An order for a train that starts there is in another driver's hands.
                own = (self.posts[post], train.number, False)
                left = tuple(p for p in world.papers if (p.post, p.train, p.starts) != own)
                if left != world.papers or self._beckons(world, view, post):
                    moved = replace(world, papers=left).with_train(train, replace(train, head=post))
                    yield f"a train passes {self.posts[post]}", moved

    def claimed(self, world: Ground, view: Signals) -> tuple[str, ...]:
        in_service = (post for post in range(len(self.posts) - 1) if not view.out[post])
        beckoned = any(self._beckons(world, view, post) for post in in_service)
        return self.tracks if world.trains or world.papers or beckoned else ()

    def closed(self, world: Ground, view: Signals, track: str) -> tuple[Ground, list[str]] | None:
        if any(train.lost for train in world.trains):
            return None
        unreported = tuple(train for train in world.trains if not train.number)
        used = frozenset(post for post in world.used if view.clear[post] and not view.out[post])
        inside = [train.number for train in world.trains if train.number]
        # An order for the end signal only lets its train out, and goes with that train.
        held = tuple(p for p in world.papers if p.post != self.towards or p.train not in inside)
        return Ground(unreported, used, held), inside

    def bridge_unlocked(self, view: Signals) -> bool:
        unlocked = (post for post, free in zip(self.posts, view.unlocked, strict=True) if free)
        return any(self.layout.posts[post].marks["coupling"] == "bridge" for post in unlocked)

    def breach(self, world: Ground, view: Signals) -> Phrase | None:
        last = len(self.posts) - 1
        taken = [
            {view.block_of(post) for post in range(train.tail, min(train.head + 1, last))}
            for train in world.trains
        ]
        if any(one & two for one, two in combinations(taken, 2)):
            return TWO_TRAINS
        occupied = {block for blocks in taken for block in blocks}
        clear = [post for post in range(last) if self._beckons(world, view, post)]
        written = [post for post in range(last) for _paper in self._papers_at(world, post)]
        holders = [*map(view.block_of, written), *(post for post in clear if not view.out[post])]
        if len(set(holders)) < len(holders):
            return TWO_AUTHORITIES
        if occupied & {*clear}:
            return CLEAR_FOR_A_TAKEN_BLOCK
        if occupied & {*holders}:
            return ORDER_FOR_A_TAKEN_BLOCK
        for post in (post for post, unlocked in enumerate(view.unlocked) if unlocked):
            let_on = view.clear[post] or post in written
            if let_on or view.block_of(post - 1) in {*occupied, *clear, *holders}:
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

    model = BySignals(layout, layout.sections["s"], ids[-1])
    samples = {"towards": ids[-1:], "subject": ids}
    return Case(layout, model, samples, skips=skips, widened=_all_agree)
