"""Finds a planned train's route, including the posts where it does not call."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, groupby, pairwise

from blockbook.timetables.plan import Train
from interlock import Layout

Hop = tuple[str, str, str]
"""A hop is a section and two adjacent posts on it."""


@dataclass(frozen=True)
class Leg:
    section: str
    start: str
    end: str
    departure: datetime
    arrival: datetime


def _beside(layout: Layout, post: str) -> Iterator[tuple[str, str]]:
    for section in layout.sections_at(post):
        at = section.posts.index(post)
        near = section.posts[max(at - 1, 0) : at + 2]
        yield from ((section.id, other) for other in near if other != post)


def way(layout: Layout, start: str, end: str) -> list[Hop]:
    """Find the route with the fewest posts. It is empty if there is none or a post was removed."""
    ways: dict[str, list[Hop]] = {start: []}
    queue = deque([start] if start in layout.posts else [])
    while queue and end not in ways:
        post = queue.popleft()
        for section, other in _beside(layout, post):
            if other not in ways:
                ways[other] = [*ways[post], (section, post, other)]
                queue.append(other)
    return ways.get(end, [])


def distance(layout: Layout, start: str, end: str) -> float | None:
    one, two = layout.posts[start].km, layout.posts[end].km
    return None if one is None or two is None else abs(one - two)


def hops(layout: Layout, train: Train) -> Iterator[Leg]:
    """Yield a leg for each block, post to post. Passing times are interpolated by distance."""
    for before, after in pairwise(call for call in train.calls if call.post in layout.posts):
        path = way(layout, before.post, after.post)
        run = list(
            accumulate((distance(layout, a, b) or 1 for _section, a, b in path), initial=0.0)
        )
        took = after.arrives - before.leaves
        times = [before.leaves + took * (km / (run[-1] or 1)) for km in run]
        for hop, (departure, arrival) in zip(path, pairwise(times), strict=True):
            yield Leg(*hop, departure.replace(microsecond=0), arrival.replace(microsecond=0))


def legs(layout: Layout, train: Train) -> list[Leg]:
    """Return one leg for each run through a section."""

    def course(hop: Leg) -> tuple[str, bool]:
        place = layout.sections[hop.section].posts.index
        return hop.section, place(hop.start) < place(hop.end)

    runs = (list(run) for _course, run in groupby(hops(layout, train), course))
    return [Leg(r[0].section, r[0].start, r[-1].end, r[0].departure, r[-1].arrival) for r in runs]
