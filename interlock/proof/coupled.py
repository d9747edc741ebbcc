"""Models coupled instruments, where an open block signal is the authority.

Under telephone block B is the authority, even for a train accepted before the change.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from interlock.model.layout import SINGLE, Section
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.proof.case import Case, one_section
from interlock.proof.trains import (
    Stage,
    Train,
    Trains,
    announced,
    conflict,
    driven,
    report_entry,
    seen_arriving,
    told_to_go,
)
from interlock.systems.coupled.instruments import CoupledState

NOT_ACCEPTED = say(_("A block signal is open for a train that was not accepted."))
ON_A_DRY_RUN = say(_("An opening under art. 419 a, which is for no train, meets a train."))


@dataclass(frozen=True)
class Signals:
    """Lists the posts whose signals are open."""

    block: tuple[str, ...]
    end: tuple[str, ...]
    in_use: bool

    def at_danger(self, post: str) -> bool:
        """Return False under telephone block, where only the signaller knows."""
        return self.in_use and post not in self.block

    def lets_in(self, train: Train) -> bool:
        at_open_signal = train.stage is Stage.WAITING and train.origin in self.block
        return at_open_signal or train.stage is Stage.TOLD


@dataclass(frozen=True)
class Ground:
    trains: Trains = ()
    dry_run: str = ""
    """This post must open its signal once without a train (art. 419 a)."""
    strayed: bool = False
    """A train has gone on that opening."""


def _just_left(trains: Trains, post: str) -> bool:
    return any(t.origin == post and t.has_left and not t.entry_reported for t in trains)


@dataclass(frozen=True)
class BySignal:
    section: Section

    def start(self) -> Ground:
        return Ground()

    def look(self, line: LineState) -> Signals:
        state = line.sections[self.section.id]
        assert isinstance(state, CoupledState)
        posts = list(zip(self.section.posts, state.instruments, strict=True))
        return Signals(
            block=tuple(post for post, at in posts if at.block_signal_open),
            end=tuple(post for post, at in posts if at.end_signal_open),
            in_use=not state.by_telephone,
        )

    def _trains_after(self, world: Ground, operation: Operation, view: Signals) -> Trains | None:
        trains, post = world.trains, operation.post
        match operation.op:
            case "train_enters":
                return report_entry(trains, operation)
            case "close_block_signal" if _just_left(trains, post):
                # The signaller saw the arm fall, and writes that down first.
                return None
            case "cancel" if operation.fields.get("at_danger") is False and view.at_danger(post):
                return None
            case "train_arrives":
                seen = seen_arriving(trains, operation, self.section.far_end(post))
                return trains if seen else None
        return announced(self.section, trains, operation)

    def _dry_run_after(self, world: Ground, operation: Operation, view: Signals) -> str:
        match operation.op:
            case "return_release":
                return operation.post
            case "no_release_sent":
                return self.section.far_end(operation.post)
            case "close_block_signal" | "block" | "B" if view.at_danger(world.dry_run):
                return ""
        return "" if operation.fields.get("reset") else world.dry_run

    def after(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        if operation.op == "train_enters" and operation.post == world.dry_run:
            # Only the book's refusal keeps a train from going on that opening.
            return replace(world, strayed=True)
        trains = self._trains_after(world, operation, view)
        if trains is None:
            return None
        if not view.in_use:
            return Ground(told_to_go(trains))
        return Ground(trains, self._dry_run_after(world, operation, view))

    def moves(self, world: Ground, view: Signals) -> Iterable[tuple[str, Ground]]:
        def may_leave(train: Train) -> bool:
            return not view.in_use or self.section.far_end(train.origin) in view.end

        for words, trains in driven(world.trains, view.lets_in, may_leave):
            yield words, replace(world, trains=trains)

    def breach(self, world: Ground, view: Signals) -> Phrase | None:
        if world.strayed or (world.dry_run in view.block and world.trains):
            return ON_A_DRY_RUN
        # The arm behind a train that has just left is down, though the book does not know it yet.
        expected = {train.origin for train in world.trains if not train.entry_reported}
        if not {*view.block} <= {*expected, world.dry_run}:
            return NOT_ACCEPTED
        return conflict(self.section, world.trains, view.lets_in)


def case() -> Case:
    layout = one_section("coupled", SINGLE)
    return Case(layout, BySignal(layout.sections["s"]))
