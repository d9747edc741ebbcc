"""Models a section between two posts, under telephone block or with coupled instruments.

A driver goes on an open block signal, on a written order, or under telephone block on the B, even
for a train accepted before the change. A signal is open if its instrument or its lever says so.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from interlock.model.layout import SINGLE, Layout, Section
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.proof import papers
from interlock.proof.case import Case, Request, one_section
from interlock.proof.papers import BLOCK, END, Lost, Paper, Papers
from interlock.proof.trains import (
    Stage,
    Train,
    Trains,
    announced,
    changed,
    conflict,
    may_confirm,
    named,
    report_entry,
    seen_arriving,
    slipped,
    told_to_go,
)
from interlock.systems.coupled.instruments import CoupledState

NOT_ACCEPTED = say(_("A block signal is open for a train that was not accepted."))
ON_A_DRY_RUN = say(_("An opening under art. 419 a, which is for no train, meets a train."))
BOTH_OPEN = say(_("Both block signals of a single track are open."))


@dataclass(frozen=True)
class Signals:
    """Lists the posts whose signals are open."""

    block: frozenset[str]
    end: frozenset[str]
    in_use: bool
    """The section has instruments, and they are in use."""
    by_lever: frozenset[str]
    """Only their levers say that these block signals are open."""

    def at_danger(self, post: str) -> bool:
        """Return False under telephone block, where only the signaller knows."""
        return self.in_use and post not in self.block


@dataclass(frozen=True)
class Ground:
    trains: Trains = ()
    papers: Papers = ()
    served: frozenset[str] = frozenset()
    """The block levers of these posts are still over, though their opening has been used."""
    dry_run: str = ""
    """This post must open its signal once without a train (art. 419 a)."""
    strayed: bool = False
    """A train has gone on that opening."""
    by_wrong_line: frozenset[str] = frozenset()
    """These posts have offered a train by the wrong line, and wait for the answer."""

    def holds(self, train: Train, post: str, signal: str) -> bool:
        return Paper(post, train.number, signal) in self.papers

    def lets_in(self, train: Train, view: Signals) -> bool:
        beckoned = train.origin in view.block or self.holds(train, train.origin, BLOCK)
        return train.stage is Stage.TOLD or (train.stage is Stage.WAITING and beckoned)

    def with_every_holder(self) -> Trains:
        """Add a train for each driver who holds a paper and no acceptance."""
        waiting = {(t.number, t.origin) for t in self.trains if not t.has_left}
        holders = ((paper.train, paper.post) for paper in self.papers if paper.signal == BLOCK)
        others = (Train(*holder, Stage.WAITING) for holder in holders if holder not in waiting)
        return (*self.trains, *others)


def just_left(trains: Iterable[Train], post: str) -> bool:
    return any(t.origin == post and t.has_left and not t.entry_reported for t in trains)


@dataclass(frozen=True)
class BetweenTwoPosts:
    layout: Layout
    section: Section
    slips: bool = False
    """A signaller may report a train out while it is inside."""
    confirmed_at_once: bool = False
    """Both ends confirm at the moment when traffic is resumed."""
    failures: bool = False
    """A train may fail in the block."""

    @property
    def tracks(self) -> tuple[str, ...]:
        return ("",) if self.section.track == SINGLE else self.section.ends

    def start(self) -> Ground:
        return Ground()

    def _levers(self, signal: str) -> list[tuple[str, str]]:
        ties = self.layout.ties[self.section.id]
        return [(post, lever.id) for post, lever in ties if lever.signal == signal]

    def look(self, line: LineState) -> Signals:
        state = line.sections[self.section.id]
        block = frozenset(p for p, lever in self._levers(BLOCK) if lever in line.posts[p].reversed)
        if not isinstance(state, CoupledState):
            return Signals(block, frozenset(), in_use=False, by_lever=block)
        posts = list(zip(self.section.posts, state.instruments, strict=True))
        arms = {post for post, at in posts if at.block_signal_open}
        return Signals(
            block=block | arms,
            by_lever=block - arms,
            end=frozenset(post for post, at in posts if at.end_signal_open),
            in_use=not state.by_telephone,
        )

    def _as_a_step(self, operation: Operation, view: Signals) -> Operation:
        """Moving a tied lever is the same act as working the instrument's signal."""
        given = operation.fields
        tied = (operation.post, given.get("lever")) in self._levers(BLOCK)
        if view.in_use and tied and operation.op == "move_lever":
            opens = given["to"] == "reverse"
            return replace(operation, op="open_block_signal" if opens else "close_block_signal")
        return operation

    def _trains_after(self, world: Ground, operation: Operation, view: Signals) -> Trains | None:
        trains, post, given = world.trains, operation.post, operation.fields
        if self.slips and operation.op in ("train_arrives", "D"):
            trains = slipped(trains, operation, self.section.far_end(post))
        match operation.op:
            case "train_enters":
                return report_entry(trains, operation)
            case "close_block_signal" if just_left(trains, post):
                # The signaller saw the arm fall, and writes that down first.
                return None
            case "cancel" if given.get("at_danger") is False and view.at_danger(post):
                return None
            case "train_arrives":
                seen = seen_arriving(trains, operation, self.section.far_end(post))
                return trains if seen else None
            case "resume_traffic" if self.confirmed_at_once:
                if not may_confirm(trains, given.get("reset")):
                    return None
        wrong_line = self.section.far_end(post) in world.by_wrong_line
        return announced(self.section, trains, operation, wrong_line)

    def _offers_after(self, world: Ground, operation: Operation) -> frozenset[str]:
        match operation.op:
            case "A" if operation.fields.get("wrong_line"):
                return world.by_wrong_line | {operation.post}
            case "A" | "cancel":
                return world.by_wrong_line - {operation.post}
            case "B" | "X":
                return world.by_wrong_line - {self.section.far_end(operation.post)}
        return frozenset() if operation.fields.get("reset") else world.by_wrong_line

    def _papers_after(self, world: Ground, operation: Operation) -> Papers | None:
        paper, post = papers.handed(operation), operation.post
        if operation.op == "renumber":
            return papers.renumbered(world.papers, operation)
        if not (paper or operation.op in papers.HANDING_BACK):
            return world.papers
        if just_left(named(world.trains, operation.train, post), post):
            # That driver has gone, and can neither take a paper nor hand one back.
            return None
        if paper:
            return papers.holding(world.papers, paper)
        return papers.without(world.papers, post, operation.train)

    def _dry_run_after(self, world: Ground, operation: Operation, view: Signals) -> str:
        match operation.op:
            case "return_release":
                return operation.post
            case "no_release_sent":
                return self.section.far_end(operation.post)
            case "close_block_signal" | "block" | "B" if view.at_danger(world.dry_run):
                return ""
        return "" if operation.fields.get("reset") else world.dry_run

    def _is_of_use(self, paper: Paper, trains: Trains, view: Signals) -> bool:
        """An order for an end signal matters only to a train that must pass that signal."""
        coming = named(trains, paper.train, self.section.far_end(paper.post))
        return paper.signal == BLOCK or (view.in_use and any(t.stage < Stage.OUT for t in coming))

    def after(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        if not papers.concerns(self.section, operation):
            return world
        operation = self._as_a_step(operation, view)
        if operation.op == "train_enters" and operation.post == world.dry_run:
            # Only the book's refusal keeps a train from going on that opening.
            return replace(world, strayed=True)
        trains = self._trains_after(world, operation, view)
        held = self._papers_after(world, operation)
        if trains is None or held is None:
            return None
        # Only a signal at danger holds a cancelled train back.
        trains = tuple(t for t in trains if not t.cancelled or t.has_left or t.origin in view.block)
        held = tuple(paper for paper in held if self._is_of_use(paper, trains, view))
        entered = operation.op in ("C", "train_enters")
        served = world.served | {operation.post} if entered else world.served
        if not view.in_use:
            served = (served | {world.dry_run}) & view.by_lever
            offers = self._offers_after(world, operation)
            return Ground(told_to_go(trains), held, served, by_wrong_line=offers)
        return Ground(
            trains, held, served & view.by_lever, self._dry_run_after(world, operation, view)
        )

    def moves(self, world: Ground, view: Signals) -> Iterable[tuple[str, Ground]]:
        for train in (each for each in world.with_every_holder() if not each.failed):
            if self.failures and train.stage is Stage.INSIDE and not train.lost:
                stranded = changed(world.trains, train, replace(train, failed=True))
                yield f"train {train.number} fails", replace(world, trains=stranded)
            post = self.section.far_end(train.origin)
            # A lost train is brought out by hand signals, as the book has no step for it.
            way_out = not view.in_use or post in view.end or world.holds(train, post, END)
            if world.lets_in(train, view):
                words, post = f"train {train.number} leaves {train.origin}", train.origin
                moved = [replace(train, stage=Stage.INSIDE)]
            elif train.stage is Stage.INSIDE and (way_out or train.lost):
                words = f"train {train.number or '?'} from {train.origin} arrives complete"
                moved = [replace(train, stage=Stage.OUT, lost=Lost.NO)] if train.number else []
            else:
                continue
            before = world.trains if train in world.trains else (*world.trains, train)
            used = Paper(post, train.number, BLOCK if post == train.origin else END)
            left = tuple(paper for paper in world.papers if paper != used)
            yield words, replace(world, trains=changed(before, train, *moved), papers=left)

    def claimed(self, world: Ground, view: Signals) -> set[str]:
        trains = world.with_every_holder()
        running = (t for t in trains if t.stage is Stage.INSIDE or world.lets_in(t, view))
        beckoned = (Train("", post, Stage.WAITING) for post in view.block)
        return {train.track(self.section) for train in (*running, *beckoned)}

    def closed(self, world: Ground, view: Signals, track: str) -> tuple[Ground, list[str]] | None:
        if any(train.lost for train in world.trains):
            return None
        taken = [t for t in world.trains if t.entry_reported and t.track(self.section) == track]
        left = tuple(train for train in world.trains if train not in taken)
        inside = [train.number for train in taken if train.stage is Stage.INSIDE]
        return replace(world, trains=left, dry_run=""), inside

    def bridge_unlocked(self, view: Signals) -> bool:
        return False

    def breach(self, world: Ground, view: Signals) -> Phrase | None:
        if world.strayed or (world.dry_run in view.block and world.trains):
            return ON_A_DRY_RUN
        # The arm behind a train that has just left is down, though the book does not know it yet.
        expected = {train.origin for train in world.trains if not train.entry_reported}
        if not view.block <= {*expected, *world.served, world.dry_run}:
            return NOT_ACCEPTED
        if self.section.track == SINGLE and len(view.block) > 1:
            return BOTH_OPEN
        trains = world.with_every_holder()
        return conflict(self.section, trains, lambda train: world.lets_in(train, view))


def case(
    system: str,
    track: str = SINGLE,
    model: type[BetweenTwoPosts] = BetweenTwoPosts,
    options: Request | None = None,
) -> Case:
    layout = one_section(system, track, 2, options)
    return Case(layout, model(layout, layout.sections["s"]), samples={"part": ("bell",)})
