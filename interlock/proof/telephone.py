"""Models telephone block, where B is the authority and there are no signals."""

from collections.abc import Iterable
from dataclasses import dataclass

from interlock.model.layout import Section
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase
from interlock.proof.case import Case, one_section
from interlock.proof.trains import Stage, Train, Trains, announced, conflict, driven, told_to_go


def _may_enter(train: Train) -> bool:
    return train.stage is Stage.TOLD


@dataclass(frozen=True)
class ByWord:
    section: Section

    def start(self) -> Trains:
        return ()

    def look(self, line: LineState) -> None:
        return None

    def after(self, world: Trains, operation: Operation, view: None) -> Trains | None:
        trains = announced(self.section, world, operation)
        return None if trains is None else told_to_go(trains)

    def moves(self, world: Trains, view: None) -> Iterable[tuple[str, Trains]]:
        return driven(world, _may_enter, may_leave=lambda train: True)

    def breach(self, world: Trains, view: None) -> Phrase | None:
        return conflict(self.section, world, _may_enter)


def case(track: str) -> Case:
    layout = one_section("telephone", track)
    return Case(layout, ByWord(layout.sections["s"]), samples={"part": ("bell",)})
