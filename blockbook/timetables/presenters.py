"""Lays out a day's trains in a table per direction, with posts down and trains across."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from blockbook.timetables.paths import way
from blockbook.timetables.plan import Train
from blockbook.timetables.readers.parsed_trains import DAY, HOUR
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Layout

TRAINS_PER_TABLE = 100


@dataclass(frozen=True)
class Table:
    start: str
    end: str
    numbers: list[str]
    rows: list[tuple[str, list[list[str]]]]
    """Each row holds a post's name and each train's times there."""


def reading_on(layout: Layout, day: date, moment: datetime) -> str:
    """Formats a time of `day`. Past midnight the hours count on, as in 24:05."""
    local = moment.astimezone(layout.zone)
    days = max((local.date() - day).days, 0)
    return format_time(days * DAY + local.hour * HOUR + local.minute * 60 + local.second)


def running_order(layout: Layout) -> list[str]:
    """Orders the posts from the end that is listed first, keeping each branch together."""
    order: dict[str, None] = {}
    stack = sorted(layout.posts, key=lambda post: len(layout.sections_at(post)) > 1)[::-1]
    while stack:
        if (post := stack.pop()) not in order:
            order[post] = None
            for section in reversed(layout.sections_at(post)):
                at = section.posts.index(post)
                stack += section.posts[max(at - 1, 0) : at + 2]
    return list(order)


def longest_way(layout: Layout) -> list[str]:
    start, *others = running_order(layout)
    path = max((way(layout, start, end) for end in others), key=len, default=[])
    return [start, *(end for _section, _start, end in path)]


def _table(layout: Layout, day: date, posts: list[str], trains: Sequence[Train]) -> Table:
    times: dict[str, list[list[str]]] = {}
    for column, train in enumerate(trains):
        for call in train.calls:
            if call.post not in times:
                times[call.post] = [[] for _train in trains]
            both = (reading_on(layout, day, moment) for moment in (call.arrives, call.leaves))
            times[call.post][column] += dict.fromkeys(both)
    # A post may have been taken off the line since the day was stored.
    names = {post.id: post.name for post in layout.posts.values()}
    rows = [(names.get(post, post), times[post]) for post in posts if post in times]
    return Table(rows[0][0], rows[-1][0], [train.number for train in trains], rows)


def tables(layout: Layout, day: date, trains: Sequence[Train]) -> list[Table]:
    called_at = (call.post for train in trains for call in train.calls)
    posts = list(dict.fromkeys([*running_order(layout), *called_at]))
    place = {post: at for at, post in enumerate(posts)}
    down: list[Train] = []
    up: list[Train] = []
    for train in trains:
        (down if place[train.calls[0].post] < place[train.calls[1].post] else up).append(train)
    return [
        _table(layout, day, order, part[first : first + TRAINS_PER_TABLE])
        for order, part in ((posts, down), (posts[::-1], up))
        for first in range(0, len(part), TRAINS_PER_TABLE)
    ]
