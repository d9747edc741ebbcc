"""Finds the movements in a timetable that the line's layout does not allow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from blockbook.timetables.paths import Leg, hops, legs, moves
from blockbook.timetables.plan import Train
from interlock import Layout, Phrase
from interlock.model.layout import SINGLE
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_FOLLOWS = _("Trains {first} and {second} are in the block {start} – {end} together at {time}.")
_MEETS = _("Trains {first} and {second} meet on the single track {start} – {end} at {time}.")
_TURNS = _("Train {train} turns back at {post}.")
_NO_WAY = _("Train {train} goes from {start} to {end}, which no sections join.")
_AT_A_HALT = _(
    "{halt} has no desk, so trains that start, end or turn back there are booked through the "
    "whole of {section}: {trains}."
)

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
    at_halts: dict[str, dict[str, None]] = defaultdict(dict)
    for train in trains:
        route = list(moves(layout, train))
        reached = {move.end for move in route}
        for before, after in pairwise(c for c in train.calls if c.post in layout.places):
            if after.post not in reached:
                start, end = layout.places[before.post].name, layout.places[after.post].name
                yield say(_NO_WAY, train=train.number, start=start, end=end)
        turns = [a.end for a, b in pairwise(route) if (a.section, a.start) == (b.section, b.end)]
        for place in turns:
            yield say(_TURNS, train=train.number, post=layout.places[place].name)
        for place in (route[0].start, *turns, route[-1].end) if route else ():
            if place not in layout.posts:
                at_halts[place][train.number] = None
        for hop in hops(layout, train):
            blocks[hop.section, hop.start, hop.end].append((train.number, hop))
        for leg in legs(layout, train):
            if layout.sections[leg.section].track == SINGLE:
                single[leg.section].append((train.number, leg))
    for halt, numbers in at_halts.items():
        section = layout.section_name(layout.halt_sections[halt].id)
        listed = ", ".join(numbers)
        yield say(_AT_A_HALT, halt=layout.places[halt].name, section=section, trains=listed)
    for passages in blocks.values():
        yield from (_conflict_warning(layout, _FOLLOWS, *pair) for pair in _overlapping(passages))
    for passages in single.values():
        for first, second in _overlapping(passages):
            if _runs_down(layout, first[1]) != _runs_down(layout, second[1]):
                yield _conflict_warning(layout, _MEETS, first, second)
