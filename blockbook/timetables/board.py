"""The next trains at one post, for templates/timetables/board.html."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from operator import attrgetter

from blockbook.timetables.paths import Leg
from blockbook.timetables.plan import Call
from blockbook.timetables.progress import Progress
from blockbook.timetables.train_numbers import EARLIEST
from blockbook.traffic.presenters import OUTCOMES
from blockbook.traffic.runs import Outcome
from interlock import Layout
from interlock.model.clock import time_of_day
from interlock.model.layout import Halt, Post

MOST_AHEAD = 6
"""The limit is per neighbour, so a busy one cannot crowd out a quiet one."""
MOST_SET_ASIDE = 20
SILENCE = timedelta(hours=1)
"""A train that is this late, and unreported for this long, may not be coming."""
MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Row:
    """One train's call at the post, or its passing."""

    layout: Layout
    now: datetime
    progress: Progress
    inward: Leg | None
    onward: Leg | None
    planned: datetime
    is_here: bool = False

    @property
    def number(self) -> str:
        return self.progress.train.number

    @property
    def known_as(self) -> str:
        return self.progress.known_as

    @cached_property
    def _calls(self) -> list[Call]:
        """A place may have been taken off the line since the day was stored."""
        return [call for call in self.progress.train.calls if call.post in self.layout.places]

    @cached_property
    def call(self) -> Call | None:
        """Without a call the train passes, and its time is an estimate."""
        post = self.onward.start if self.onward else self.inward and self.inward.end
        here = (call for call in self._calls if call.post == post)
        return next((call for call in here if self.planned in (call.arrives, call.leaves)), None)

    @property
    def stops(self) -> bool:
        return self.call is not None and self.call.stops

    @property
    def starts_at_a_halt(self) -> bool:
        """Such a train is booked from the post behind the halt, so it is on that post's list."""
        return not self.inward and isinstance(self.origin, Halt)

    @property
    def ends_at_a_halt(self) -> bool:
        return not self.onward and isinstance(self.destination, Halt)

    @property
    def turns_at_a_halt(self) -> bool:
        if self.call or not (self.inward and self.onward):
            return False
        return (self.inward.section, self.inward.start) == (self.onward.section, self.onward.end)

    @cached_property
    def deviation(self) -> timedelta:
        return self.progress.deviation(self.now)

    @cached_property
    def expected(self) -> datetime:
        if self.inward and self.deviation > timedelta() and not self.is_here:
            # The planned stop here will absorb some of the delay.
            return max(self.planned, self.inward.arrival + self.deviation)
        return self.planned + self.deviation

    @cached_property
    def expected_time(self) -> str:
        """This is empty for a train that is on time, or of which nothing is known."""
        known = self.progress.reports and not self.set_aside
        differs = abs(self.expected - self.planned) >= MINUTE
        return time_of_day(self.expected, self.layout.zone) if known and differs else ""

    @property
    def time(self) -> str:
        return time_of_day(self.planned, self.layout.zone)

    @property
    def other_day(self) -> datetime | None:
        local = self.planned.astimezone(self.layout.zone).replace(tzinfo=None)
        return None if local.date() == self.now.astimezone(self.layout.zone).date() else local

    @property
    def arrival(self) -> str:
        """Return the arrival time if the train waits here on its way."""
        if self.call and self.call.arrives < self.planned:
            return time_of_day(self.call.arrives, self.layout.zone)
        return ""

    @property
    def origin(self) -> Post | Halt:
        return self.layout.places[self._calls[0].post]

    @property
    def destination(self) -> Post | Halt:
        return self.layout.places[self._calls[-1].post]

    @cached_property
    def neighbours(self) -> list[str]:
        return [
            p for p in (self.inward and self.inward.start, self.onward and self.onward.end) if p
        ]

    @cached_property
    def minutes_late(self) -> int:
        return max(self.deviation // MINUTE, 0)

    @cached_property
    def minutes_early(self) -> int:
        return max(-self.deviation // MINUTE, 0)

    @cached_property
    def last_report(self) -> dict[str, object] | None:
        if not self.progress.reports:
            return None
        report = self.progress.reports[-1]
        return {
            "post": self.layout.posts[report.post].name,
            "time": time_of_day(report.time, self.layout.zone),
            "arrived": self.progress.is_standing,
            "presumed": report.presumed,
        }

    @property
    def setback(self) -> str:
        return str(OUTCOMES[self.progress.setback]) if self.progress.setback else ""

    @property
    def withdrawn(self) -> bool:
        return self.progress.setback in (Outcome.CANCELLED, Outcome.RESET)

    @cached_property
    def set_aside(self) -> bool:
        reports = self.progress.reports
        silent = not reports or self.now - reports[-1].time > SILENCE
        lost = silent and self.deviation > SILENCE
        return lost or self.withdrawn

    def leaves_by(self, section: str, track: str) -> bool:
        """A track is named after the end that its trains run to, unless it is single."""
        if not self.onward or self.onward.section != section:
            return False
        posts = self.layout.sections[section].posts
        forwards = posts.index(self.onward.start) < posts.index(self.onward.end)
        return track not in posts or track == posts[-1 if forwards else 0]


def _without_far_ones(rows: list[Row]) -> list[Row]:
    """Trains that have yet to start run to plan, so only the first few each way can be listed."""
    kept, ahead = [], Counter[object]()
    for row in sorted(rows, key=attrgetter("planned")):
        train, onward = row.progress, row.onward
        if not (train.reports or train.set_back) and train.hops[0].departure >= row.now:
            way = row.inward and row.inward.start, onward and (onward.section, onward.end)
            ahead[way] += 1
            if ahead[way] > MOST_AHEAD:
                continue
        kept.append(row)
    return kept


class Board:
    def __init__(
        self,
        layout: Layout,
        post: str,
        sections: Collection[str],
        trains: Sequence[Progress],
        now: datetime,
    ) -> None:
        self.layout, self.now = layout, now
        self._to_come: list[Row] = []
        self._gone: list[Leg] = []
        for train in trains:
            for index, inward, onward in train.ways_through.get(post, ()):
                if not any(hop and hop.section in sections for hop in (inward, onward)):
                    continue
                if onward and train.hops_entered > index:
                    self._gone.append(onward)
                elif onward:
                    is_here = train.hops_entered == index and train.is_standing
                    row = Row(layout, now, train, inward, onward, onward.departure, is_here)
                    self._to_come.append(row)
                elif inward and train.arrived < len(train.legs):
                    self._to_come.append(Row(layout, now, train, inward, None, inward.arrival))
        self._to_come = _without_far_ones(self._to_come)
        self._to_come.sort(key=lambda row: (row.expected, row.planned))
        aside = sorted((row for row in self._to_come if row.set_aside), key=lambda row: row.planned)
        self.rows = [*self._next_rows(), *aside[::-1][:MOST_SET_ASIDE]]
        listed = {neighbour for row in self.rows for neighbour in row.neighbours}
        self.neighbours = [place for place in layout.posts.values() if place.id in listed]

    def _next_rows(self) -> Iterator[Row]:
        """Trains that are late or early do not count towards the limit."""
        ahead: Counter[str] = Counter()
        for row in self._to_come:
            if row.set_aside:
                continue
            if row.minutes_late or row.minutes_early:
                yield row
            elif any(ahead[neighbour] < MOST_AHEAD for neighbour in row.neighbours):
                ahead.update(row.neighbours)
                yield row

    def _passed_over(self, row: Row) -> bool:
        """Tell whether the train is unreported and a later one has left in the same direction."""
        way = row.onward and (row.onward.section, row.onward.end)
        return not row.progress.reports and any(
            (hop.section, hop.end) == way and hop.departure > row.planned
            for hop in self._gone
            if row.minutes_late
        )

    def next_for(self, section: str, track: str) -> Row | None:
        """Return the train expected to leave first. Doubtful ones are left to the signaller."""
        ready = (
            row
            for row in self._to_come
            if row.leaves_by(section, track)
            and row.progress.train.calls[0].leaves - self.now < EARLIEST
            and not (row.set_aside or row.progress.setback or self._passed_over(row))
        )
        return next(ready, None)
