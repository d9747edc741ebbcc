"""Models a section under Zugmeldung, as telephone block with its messages under their letters.

Only double track needs more. No train is accepted there, so a driver also goes on a tied lever
alone, or by word once the book has taken the departure.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from interlock.model.layout import DOUBLE
from interlock.model.operation import Operation
from interlock.model.words import Phrase
from interlock.proof import papers
from interlock.proof.attempts import TRAINS
from interlock.proof.papers import BLOCK, Lost
from interlock.proof.trains import Stage, Train, named
from interlock.proof.two_posts import BetweenTwoPosts, Ground, Signals, just_left
from interlock.systems.zugmeldung.offers import COUNTS_AS


def _with(world: Ground, train: Train) -> Ground:
    return replace(world, trains=tuple(sorted((*world.trains, train))))


def _has_a_slip(world: Ground) -> bool:
    return any(train.lost is Lost.UNNOTICED for train in world.trains)


def _awaits_a_driver(world: Ground, post: str) -> bool:
    """Tell whether a train has leave to go from this post, or has gone and is not reported."""
    return any(t.origin == post and not t.entry_reported for t in world.with_every_holder())


@dataclass(frozen=True)
class ByTrainMessages(BetweenTwoPosts):
    def _is_out_of_turn(self, world: Ground, operation: Operation) -> bool:
        """The signaller writes an entry down first, and corrects a slip before giving leave."""
        post, given = operation.post, operation.fields
        lever = operation.op == "move_lever" and (post, given["lever"]) in self._levers(BLOCK)
        if not (lever or papers.handed(operation)):
            return False
        return just_left(world.trains, post) or (given.get("to") != "normal" and _has_a_slip(world))

    def _on_double_track(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        if self._is_out_of_turn(world, operation):
            return None
        post = operation.post
        if operation.op != "depart" or post in view.block or just_left(world.trains, post):
            return world
        if any(not t.has_left for t in named(world.with_every_holder(), operation.train, post)):
            return world
        return (
            None if _has_a_slip(world) else _with(world, Train(operation.train, post, Stage.INSIDE))
        )

    def _reported_back(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        """The report of an arrival also says that the train has left, if nobody said so before."""
        origin = self.section.far_end(operation.post)
        if just_left(named(world.trains, operation.train, origin), origin):
            entry = replace(operation, op="C", post=origin, fields={})
            world = super().after(world, entry, view) or world
        return super().after(world, replace(operation, op="D"), view)

    def after(self, world: Ground, operation: Operation, view: Signals) -> Ground | None:
        if not papers.concerns(self.section, operation):
            return world
        if self.section.track == DOUBLE:
            if (sent := self._on_double_track(world, operation, view)) is None:
                return None
            world = sent
        match operation.op:
            case "report_back":
                return self._reported_back(world, operation, view)
            case "refuse":
                # The offer waits, so it is still one for the wrong line if it was.
                return world
            case "agree_reopening":
                world = replace(world, by_wrong_line=frozenset())
        op = COUNTS_AS.get(operation.op, operation.op)
        return super().after(world, replace(operation, op=op), view)

    def moves(self, world: Ground, view: Signals) -> Iterable[tuple[str, Ground]]:
        yield from super().moves(world, view)
        for post in sorted(view.block - world.served) if self.section.track == DOUBLE else ():
            for number in () if _awaits_a_driver(world, post) else TRAINS:
                train = Train(number, post, Stage.INSIDE)
                yield f"train {number} leaves {post}", _with(world, train)

    def breach(self, world: Ground, view: Signals) -> Phrase | None:
        """On double track a signal needs no acceptance. `moves` sends a train in on it."""
        if self.section.track == DOUBLE:
            world = replace(world, served=view.block)
        return super().breach(world, view)
