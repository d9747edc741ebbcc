"""Finds the movements in a timetable that the line's layout does not allow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from blockbook.timetables.paths import Leg, hops, legs
from blockbook.timetables.plan import Train
from interlock import Layout, Phrase
from interlock.model.layout import SINGLE
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_FOLLOWS = _("Trains {first} and {second} are in the block {start} – {end} together at {time}.")
_MEETS = _("Trains {first} and {second} meet on the single track {start} – {end} at {time}.")
_TURNS = _("Train {train} turns back at {post}.")
_NO_WAY = _("Train {train} goes from {start} to {end}, which no sections join.")

Passage = tuple[str, Leg]


def _overlapping(passages: list[Passage]) -> Iterator[tuple[Passage, Passage]]:
    """A train that enters at the moment another leaves does not overlap with it."""
    inside: list[Passage] = []
    for entering in sorted(passages, key=lambda p: (p[1].departure, p[1].arrival)):
        inside = [passage for passage in inside if passage[1].arrival > entering[1].departure]
        yield from ((passage, entering) for passage in inside if passage[0] != entering[0])
        inside.append(entering)


def _conflict_warning(layout: Layout, text: str, first: Passage, second: Passage) -> Phrase:
    start, end = layout.posts[first[1].start].name, layout.posts[first[1].end].name
    time = f"{second[1].departure.astimezone(layout.zone):%H:%M}"
    return say(text, first=first[0], second=second[0], start=start, end=end, time=time)


def _runs_down(layout: Layout, leg: Leg) -> bool:
    place = layout.sections[leg.section].posts.index
    return place(leg.start) < place(leg.end)


def conflicts(layout: Layout, trains: Sequence[Train]) -> Iterator[Phrase]:
    """Trains follow each other block by block, but cannot cross anywhere in a section."""
    blocks, single = defaultdict(list), defaultdict(list)
    for train in trains:
        route = list(hops(layout, train))
        reached = {hop.end for hop in route}
        for before, after in pairwise(train.calls):
            if after.post not in reached:
                start, end = layout.posts[before.post].name, layout.posts[after.post].name
                yield say(_NO_WAY, train=train.number, start=start, end=end)
        for one, two in pairwise(route):
            if (one.start, one.end) == (two.end, two.start):
                yield say(_TURNS, train=train.number, post=layout.posts[one.end].name)
        for hop in route:
            blocks[hop.section, hop.start, hop.end].append((train.number, hop))
        for leg in legs(layout, train):
            if layout.sections[leg.section].track == SINGLE:
                single[leg.section].append((train.number, leg))
    for passages in blocks.values():
        yield from (_conflict_warning(layout, _FOLLOWS, *pair) for pair in _overlapping(passages))
    for passages in single.values():
        for first, second in _overlapping(passages):
            if _runs_down(layout, first[1]) != _runs_down(layout, second[1]):
                yield _conflict_warning(layout, _MEETS, first, second)
