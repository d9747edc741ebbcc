"""Lays out a day's trains in a table per direction, with posts down and trains across."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from blockbook.timetables.paths import way
from blockbook.timetables.plan import Call, Train
from blockbook.timetables.readers.parsed_trains import DAY, HOUR
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Layout

TRAINS_PER_TABLE = 100


@dataclass(frozen=True)
class Table:
    start: str
    end: str
    trains: Sequence[Train]
    rows: list["TableRow"]


@dataclass(frozen=True)
class TableRow:
    name: str
    is_halt: bool
    cells: list[list[tuple[Call, list[str]]]]
    """A cell holds one train's calls at this place, each with its times."""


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


def _halts_between(layout: Layout, start: str, end: str) -> Sequence[str]:
    for section in layout.sections_at(start):
        if end in section.posts and abs(section.posts.index(start) - section.posts.index(end)) == 1:
            one, two = section.places.index(start), section.places.index(end)
            return (
                section.places[one + 1 : two] if one < two else section.places[two + 1 : one][::-1]
            )
    return ()


def with_halts(layout: Layout, posts: Sequence[str]) -> list[str]:
    """Puts each halt before the later listed of the two posts that it lies between."""
    places: list[str] = []
    for at, post in enumerate(posts):
        for earlier in posts[:at]:
            places += _halts_between(layout, earlier, post)
        places.append(post)
    return places


def place_name(layout: Layout, place: str) -> str:
    """A place may have been taken off the line since the day was stored."""
    return layout.places[place].name if place in layout.places else place


def longest_way(layout: Layout) -> list[str]:
    start, *others = running_order(layout)
    path = max((way(layout, start, end) for end in others), key=len, default=[])
    return [start, *(end for _section, _start, end in path)]


def _table(layout: Layout, day: date, places: list[str], trains: Sequence[Train]) -> Table:
    cells: dict[str, list[list[tuple[Call, list[str]]]]] = {}
    for column, train in enumerate(trains):
        for call in train.calls:
            if call.post not in cells:
                cells[call.post] = [[] for _train in trains]
            both = (reading_on(layout, day, moment) for moment in (call.arrives, call.leaves))
            cells[call.post][column].append((call, list(dict.fromkeys(both))))
    rows = [
        TableRow(place_name(layout, place), place not in layout.posts, cells[place])
        for place in places
        if place in cells
    ]
    return Table(rows[0].name, rows[-1].name, trains, rows)


def tables(layout: Layout, day: date, trains: Sequence[Train]) -> list[Table]:
    called_at = (call.post for train in trains for call in train.calls)
    posts = list(dict.fromkeys([*with_halts(layout, running_order(layout)), *called_at]))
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


def remarks(layout: Layout, trains: Sequence[Train]) -> list[tuple[str, str, str]]:
    """Lists the planner's remarks, each after its train and its place, if it has one."""
    found = []
    for train in trains:
        found.append((train.number, "", train.remark))
        found += ((train.number, place_name(layout, c.post), c.remark) for c in train.calls)
    return [each for each in found if each[2]]
