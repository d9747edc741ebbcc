"""Models a closed track, around the model of a section's ordinary trains.

When closing is agreed, the reported trains inside leave that model and become movements, which may
run either way. Any other train or authority stays there, and must never meet a movement.
"""

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol

from interlock.model.layout import DOUBLE, Section
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.proof import papers
from interlock.proof.case import Model, View, World

SHARED = say(_("A train on an ordinary authority shares a track with a movement."))
NOT_WARNED = say(_("A train is admitted towards a driver who has not been warned."))
TWO_IN_CHARGE = say(_("A post that is not in charge admits a train."))
ONE_END_ALONE = say(_("A track is closed or reopened on the word of one end alone."))
ONTO_THE_BRIDGE = say(_("A movement can reach a bridge that is unlocked."))
HARMS = {"unwarned": NOT_WARNED, "not in charge": TWO_IN_CHARGE, "alone": ONE_END_ALONE}


class Ordinary(Model[World, View], Protocol[World, View]):
    """Models ordinary trains. A track is named by `towards`, and a single track has no name."""

    @property
    def section(self) -> Section: ...

    @property
    def tracks(self) -> Collection[str]: ...

    def claimed(self, world: World, view: View) -> Collection[str]:
        """List the tracks that an ordinary train is in, or may enter."""

    def closed(self, world: World, view: View, track: str) -> tuple[World, list[str]] | None:
        """Give up the track's reported trains, and name those inside. None bars the closing."""

    def bridge_unlocked(self, view: View) -> bool: ...


@dataclass(frozen=True, order=True)
class Movement:
    track: str
    number: str
    inside: bool
    admitted: bool = False
    """Its driver holds an admission, and may go in and out until it is reported out."""
    minds_the_bridge: bool = False
    """The bridge has been unlocked since before the track was closed around this train."""


@dataclass(frozen=True, order=True)
class Agreement:
    """Holds what the two ends have said to each other about a track."""

    track: str
    in_charge: str
    proposer: str
    closed: bool = False


@dataclass(frozen=True)
class Ground:
    ordinary: Hashable
    movements: tuple[Movement, ...] = ()
    agreements: tuple[Agreement, ...] = ()
    harm: str = ""
    """This is a key of `HARMS`, once an operation has done harm."""

    def moving(self, movements: Iterable[Movement]) -> "Ground":
        return replace(self, movements=tuple(sorted(movements)))

    def agreed(self, track: str, *new: Agreement) -> "Ground":
        others = (each for each in self.agreements if each.track != track)
        return replace(self, agreements=tuple(sorted((*others, *new))))


def _admitted(world: Ground, operation: Operation, said: Agreement) -> Ground:
    if operation.post != said.in_charge:
        return replace(world, harm="not in charge")
    if not operation.fields.get("warned") and any(m.track == said.track for m in world.movements):
        return replace(world, harm="unwarned")
    new = Movement(said.track, operation.train, inside=False, admitted=True)
    return world.moving((*world.movements, new))


def _reported_out(world: Ground, operation: Operation, track: str) -> Ground | None:
    """An entry names one train. Only its tail signal shows that all of it is out."""
    named = [m for m in world.movements if (m.track, m.number) == (track, operation.train)]
    complete = operation.fields.get("complete")
    if complete is not None and complete == any(each.inside for each in named[:1]):
        return None
    rest = list(world.movements)
    if named and not named[0].inside:
        rest.remove(named[0])
    return world.moving(rest)


@dataclass(frozen=True)
class WithClosures:
    ordinary: Ordinary[Any, Any]
    bridge_minded: bool = True
    """A train that is inside when its track is closed keeps off a bridge that is unlocked then."""

    def start(self) -> Ground:
        return Ground(self.ordinary.start())

    def look(self, line: LineState) -> Hashable:
        view: Hashable = self.ordinary.look(line)
        return view

    def _closed(self, world: Ground, view: Hashable, said: Agreement) -> Ground | None:
        if (found := self.ordinary.closed(world.ordinary, view, said.track)) is None:
            return None
        minds = self.bridge_minded and self.ordinary.bridge_unlocked(view)
        new = (Movement(said.track, number, True, minds_the_bridge=minds) for number in found[1])
        world = replace(world, ordinary=found[0]).moving((*world.movements, *new))
        return world.agreed(said.track, replace(said, closed=True))

    def _on_a_track(self, world: Ground, operation: Operation, view: Hashable) -> Ground | None:
        post, double = operation.post, self.ordinary.section.track == DOUBLE
        track = operation.fields.get("towards", "") if double else ""
        said = next((a for a in world.agreements if a.track == track), Agreement(track, post, post))
        match operation.op if track in self.ordinary.tracks else "":
            case "agree_closing" | "agree_reopening" if post == said.proposer:
                return replace(world, harm="alone")
            case "agree_closing":
                return self._closed(world, view, said)
            case "reopen_track" if not said.closed:
                return world.agreed(track)
            case "close_track" | "reopen_track":
                return world.agreed(track, replace(said, proposer=post))
            case "agree_reopening":
                return world.agreed(track)
            case "admit":
                return _admitted(world, operation, said)
            case "report_out":
                return _reported_out(world, operation, track)
        return world

    def after(self, world: Ground, operation: Operation, view: Hashable) -> Ground | None:
        if (ordinary := self.ordinary.after(world.ordinary, operation, view)) is None:
            return None
        world, given = replace(world, ordinary=ordinary), operation.fields
        if not papers.concerns(self.ordinary.section, operation):
            return world
        if world.movements and (given.get("empty") or given.get("reset")):
            return None
        if operation.op == "renumber":
            return world.moving(
                replace(m, number=papers.renamed(m.number, operation)) for m in world.movements
            )
        if not self.ordinary.bridge_unlocked(view):
            world = world.moving(replace(m, minds_the_bridge=False) for m in world.movements)
        return self._on_a_track(world, operation, view)

    def moves(self, world: Ground, view: Hashable) -> Iterable[tuple[str, Ground]]:
        for words, moved in self.ordinary.moves(world.ordinary, view):
            yield words, replace(world, ordinary=moved)
        for each in world.movements:
            others = [other for other in world.movements if other is not each]
            after = [replace(each, inside=not each.inside)] if each.admitted else []
            # Which end it uses makes no difference, since either end may then report it.
            way = "comes out at either end" if each.inside else "enters on its admission"
            yield f"train {each.number} {way}", world.moving((*others, *after))

    def breach(self, world: Ground, view: Hashable) -> Phrase | None:
        claimed = self.ordinary.claimed(world.ordinary, view)
        if any(each.track in claimed for each in world.movements):
            return SHARED
        heedless = any(not each.minds_the_bridge for each in world.movements)
        if heedless and self.ordinary.bridge_unlocked(view):
            return ONTO_THE_BRIDGE
        return HARMS.get(world.harm) or self.ordinary.breach(world.ordinary, view)
