"""Turns a planned train into points of the graph, with its times at halts."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from blockbook.supervision.graph_points import Point, Trace
from blockbook.timetables.paths import Hop, Leg, hops
from blockbook.timetables.plan import Call, Train
from interlock import Layout

Beside = dict[str, list[tuple[str, str]]]
"""This maps each post and halt to the places next to it, each with its section."""


def _beside(layout: Layout) -> Beside:
    found: Beside = {place: [] for place in layout.places}
    for section in layout.sections.values():
        for one, two in pairwise(section.places):
            found[one].append((section.id, two))
            found[two].append((section.id, one))
    return found


def _by_halts(beside: Beside, before: Call, after: Call) -> Iterator[Leg]:
    """Take the way with the fewest places, and share the running time equally between them."""
    ways: dict[str, list[Hop]] = {before.post: []}
    queue = deque([before.post])
    while queue and after.post not in ways:
        for section, other in beside[place := queue.popleft()]:
            if other not in ways:
                ways[other] = [*ways[place], (section, place, other)]
                queue.append(other)
    way = ways.get(after.post, [])
    for done, hop in enumerate(way):
        each = (after.arrives - before.leaves) / len(way)
        yield Leg(*hop, before.leaves + each * done, before.leaves + each * (done + 1))


def as_planned(layout: Layout, train: Train) -> Trace:
    calls = [call for call in train.calls if call.post in layout.places]
    beside = _beside(layout) if any(call.post not in layout.posts for call in calls) else {}
    points = []
    for pair in pairwise(calls):
        at_posts = all(call.post in layout.posts for call in pair)
        legs = hops(layout, replace(train, calls=pair)) if at_posts else _by_halts(beside, *pair)
        for leg in legs:
            points += [
                Point(leg.departure, leg.section, leg.start),
                Point(leg.arrival, leg.section, leg.end),
            ]
    return Trace(train.number, points)
