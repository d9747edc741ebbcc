"""Finds a planned train's route, including the posts where it does not call.

Only posts keep a block. A train that starts, ends or turns back at a halt is therefore booked
through the whole block in which that halt lies, for the time that it moves there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from heapq import heappop, heappush
from itertools import accumulate, count, groupby, pairwise

from blockbook.timetables.plan import Train
from interlock import Layout

Hop = tuple[str, str, str]
"""A hop is a section and two adjacent posts on it, or two adjacent places where so stated."""


@dataclass(frozen=True)
class Leg:
    section: str
    start: str
    end: str
    departure: datetime
    arrival: datetime


def _beside(layout: Layout, place: str) -> Iterator[tuple[str, str]]:
    sections = layout.sections_at(place) if place in layout.posts else [layout.halt_sections[place]]
    for section in sections:
        places = section.places
        at = places.index(place)
        yield from ((section.id, p) for p in places[max(at - 1, 0) : at + 2] if p != place)


def _block(layout: Layout, section: str, start: str, end: str) -> Hop:
    """Widen a move between two adjacent places to the posts on either side."""
    places = layout.sections[section].places
    if places.index(start) > places.index(end):
        places = places[::-1]
    behind, ahead = places[places.index(start) :: -1], places[places.index(end) :]
    first, last = (next(p for p in side if p in layout.posts) for side in (behind, ahead))
    return section, first, last


def _way(layout: Layout, start: str, end: str, came: Hop | None = None) -> list[Hop]:
    """Find the moves, place by place, that pass the fewest posts, and then the fewest halts.

    Where there is a choice, a train that `came` by a move keeps on rather than turn back.
    """
    back = came and (came[0], start, came[1])
    if back and end in (back[2], _block(layout, *back)[2]):
        back = None
    order, seen = count(), set()
    queue: list[tuple[tuple[int, int, int, int], int, str, list[Hop]]] = []
    if start in layout.places:
        queue.append(((0, 0, 0, 0), next(order), start, []))
    while queue:
        (at_halt, posts, halts, at_post), _order, place, moves = heappop(queue)
        if place == end:
            return moves
        if place in seen:
            continue
        seen.add(place)
        for section, other in _beside(layout, place):
            if other not in seen:
                turns, is_post = (section, place, other) == back, other in layout.posts
                cost = (
                    at_halt + (turns and place not in layout.posts),
                    posts + is_post,
                    halts + (not is_post),
                    at_post + turns,
                )
                heappush(queue, (cost, next(order), other, [*moves, (section, place, other)]))
    return []


def way(layout: Layout, start: str, end: str) -> list[Hop]:
    """Find the route with the fewest posts. It is empty if there is none or a post was removed."""
    return [block for block, _ in groupby(_block(layout, *m) for m in _way(layout, start, end))]


def distance(layout: Layout, start: str, end: str, section: str = "") -> float | None:
    """Measure along `section`, or else along the shortest section that has both places."""
    along = [section] if section else [each for each, _other in _beside(layout, start)]
    found = []
    for kms in (layout.kms_along(each) for each in along if each in layout.sections):
        one, two = kms.get(start), kms.get(end)
        if one is not None and two is not None:
            found.append(abs(one - two))
    return min(found, default=None)


def moves(layout: Layout, train: Train) -> Iterator[Leg]:
    """Yield a leg from each post or halt to the next. Passing times go by distance."""
    came = None
    for before, after in pairwise(call for call in train.calls if call.post in layout.places):
        path = _way(layout, before.post, after.post, came)
        came = path[-1] if path else came if before.post == after.post else None
        run = list(accumulate((distance(layout, a, b, s) or 1 for s, a, b in path), initial=0.0))
        took = after.arrives - before.leaves
        times = [before.leaves + took * (km / (run[-1] or 1)) for km in run]
        for hop, (departure, arrival) in zip(path, pairwise(times), strict=True):
            yield Leg(*hop, departure.replace(microsecond=0), arrival.replace(microsecond=0))


def hops(layout: Layout, train: Train) -> Iterator[Leg]:
    """Yield a leg for each block, post to post."""
    blocks = groupby(moves(layout, train), lambda m: _block(layout, m.section, m.start, m.end))
    runs = [(block, list(run)) for block, run in blocks]
    for at, (block, run) in enumerate(runs):
        hop = Leg(*block, run[0].departure, run[-1].arrival)
        onward = runs[at + 1][1][0] if at + 1 < len(runs) else None
        # A train that turns back at a halt holds the block while it stands there.
        turns = onward and onward.start == run[-1].end != hop.end
        yield replace(hop, arrival=onward.departure) if onward and turns else hop


def legs(layout: Layout, train: Train) -> list[Leg]:
    """Return one leg for each run through a section."""

    def course(hop: Leg) -> tuple[str, bool]:
        place = layout.sections[hop.section].posts.index
        return hop.section, place(hop.start) < place(hop.end)

    runs = (list(run) for _course, run in groupby(hops(layout, train), course))
    return [Leg(r[0].section, r[0].start, r[-1].end, r[0].departure, r[-1].arrival) for r in runs]
