"""The state of a block series: a chain of boxes for each direction, and one post's place in it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from interlock.model.articles import ours
from interlock.model.fields import Named
from interlock.model.layout import Section
from interlock.model.rulebook import Guard, Move
from interlock.model.state import Order, SectionState, including
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.systems.series.kinds import BLOCK, KINDS, NEXT, OWN, REAR, RED, Turning

SERIES = ours(_("Block series"))

TOWARDS = Named(
    "towards",
    _("Trains towards"),
    options=lambda layout, post, section: {
        end: layout.posts[end].name for end in layout.sections[section].ends
    },
)


@dataclass(frozen=True)
class Box:
    """Holds one post's state for one direction."""

    post: str
    red: tuple[str, ...] = ()
    clear: bool = False
    ahead: tuple[str, ...] = ()
    """These trains are between here and the next post in service."""
    owes_behind: bool = False
    owes_ahead: bool = False
    owed_for: str = ""
    """The post must block behind this train."""
    divided: str = ""
    """This train was seen here without its tail signal, so its front part is beyond the post."""
    pulled: bool = False
    """This is the first post's one-pull lock."""
    asked: datetime | None = None
    out: bool = False
    stays_clear: bool = False
    """The post has switched in, and no train has passed since."""
    agreed: tuple[str, ...] | None = None
    """These posts agree to its proposal to switch. None means no proposal."""

    @property
    def owes(self) -> bool:
        return self.owes_behind or self.owes_ahead

    @property
    def locked(self) -> bool:
        return BLOCK in self.red

    @property
    def proposes(self) -> bool:
        return self.agreed is not None


Chain = tuple[Box, ...]
"""The boxes are in running order."""


@dataclass(frozen=True)
class Notice:
    post: str
    text: str
    towards: str = ""
    """Empty means both directions."""


@dataclass(frozen=True)
class SeriesState(SectionState):
    chains: tuple[Chain, ...] = ()
    fog: bool = False
    unlocked: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()
    seal_broken: bool = False

    def towards(self, end: str) -> Chain:
        return self.chains[self.chains[0][-1].post != end]


InSeries = Move[SeriesState]


class Place:
    """A post on one track, between the nearest posts in service."""

    __slots__ = ("chain", "index", "next", "own", "rear", "state")

    def __init__(self, state: SeriesState, towards: str, post: str) -> None:
        self.state, self.chain = state, state.towards(towards)
        self.index = 0
        self.rear: Box | None = None
        self.next: Box | None = None
        while (box := self.chain[self.index]).post != post:
            self.rear = self.rear if box.out else box
            self.index += 1
        self.own = box
        for box in self.chain[self.index + 1 :]:
            if not box.out:
                self.next = box
                break

    @property
    def towards(self) -> str:
        return self.chain[-1].post

    @property
    def neighbours(self) -> tuple[str, ...]:
        return tuple(box.post for box in (self.rear, self.next) if box)

    @property
    def coming(self) -> tuple[str, ...]:
        """Return the trains in the block in rear."""
        return self.rear.ahead if self.rear else ()

    @property
    def order(self) -> Order | None:
        return self.state.order_at(self.own.post, self.towards)

    def _box(self, whose: str) -> Box:
        box = {REAR: self.rear, OWN: self.own, NEXT: self.next}[whose]
        assert box is not None
        return box

    def changed(self, whose: str = OWN, /, **changes: Any) -> "Place":
        old = self._box(whose)
        chain = tuple(replace(box, **changes) if box is old else box for box in self.chain)
        chains = tuple(chain if each is self.chain else each for each in self.state.chains)
        return Place(replace(self.state, chains=chains), self.towards, self.own.post)

    def turned(self, turnings: Iterable[Turning]) -> "Place":
        place = self
        for whose, window, colour in turnings:
            red = including(place._box(whose).red, window, colour == RED)
            place = place.changed(whose, red=red)
        return place


def here(move: InSeries) -> Place:
    operation = move.operation
    return Place(move.state, operation.fields["towards"], operation.post)


def places(state: SeriesState, chain: Chain) -> list[Place]:
    return [Place(state, chain[-1].post, box.post) for box in chain]


def windows_at(section: Section, post: str, towards: str) -> tuple[str, ...]:
    ahead = () if post == towards else (BLOCK,)
    return ahead + (
        () if post == section.far_end(towards) else KINDS[section.system].windows_behind
    )


def normal_box(section: Section, post: str, towards: str) -> Box:
    closed = KINDS[section.system].normal == RED
    return Box(post, tuple(sorted(windows_at(section, post, towards))) if closed else ())


def at_rest(section: Section) -> SeriesState:
    orders = (section.posts, section.posts[::-1])
    return SeriesState(
        chains=tuple(tuple(normal_box(section, p, posts[-1]) for p in posts) for posts in orders)
    )


def worded_here(move: InSeries, text: str, **words: Any) -> Phrase:
    """Call `Move.say`, also filling in {rear}, {next} and {end}."""
    place = here(move)
    boxes = {"rear": place.rear, "next": place.next, "end": place.chain[-1]}
    names = {word: move.name(box.post) for word, box in boxes.items() if box}
    return move.say(text, **names, **words)


def says(text: str) -> Callable[[InSeries], Phrase]:
    return lambda move: worded_here(move, text)


def course_text(heading: str) -> Phrase:
    """Cite by heading, as the two NS course texts have no articles."""
    return say(_("NS course text “{heading}”"), heading=heading)


def condition(
    code: str, rule: Phrase, needs: str, holds: Callable[[Place], object], text: str
) -> Guard[SeriesState]:
    """Build a guard that reads only the post's `Place`."""
    return Guard(code, rule, needs, lambda move: bool(holds(here(move))), says(text))


SYSTEMS_TEXT = course_text("Blokstelsel II / III")

IN_SERVICE = condition(
    "post_switched_out",
    SERIES,
    _("the post is in service"),
    lambda at: not at.own.out,
    _("{post} is switched out for trains towards {end}, and works no signal or window."),
)
NOT_THE_LAST = condition(
    "no_block_ahead",
    SERIES,
    _("this is not the last post"),
    lambda at: at.next,
    _("The series ends at {post}: it has no block ahead in this direction."),
)
AT_DANGER = condition(
    "signal_clear",
    SYSTEMS_TEXT,
    _("the signal is at danger"),
    lambda at: not at.own.clear,
    _("The signal at {post} stands clear."),
)
OWES_NOTHING = condition(
    "block_owed",
    SERIES,
    _("the post owes no block"),
    lambda at: not at.own.owes,
    _("{post} must first block behind the last train."),
)


NO_ORDER = Guard[SeriesState](
    "order_stands",
    ours(_("Written orders")),
    _("no E.S. 422 of this post stands for this track"),
    lambda m: here(m).order is None,
    _("A driver holds an E.S. 422 from {post}. It must first be used or withdrawn."),
)
