"""The next trains at one post, for templates/timetables/board.html."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from blockbook.timetables.paths import Leg
from blockbook.timetables.progress import EARLIEST, Progress
from blockbook.traffic.presenters import OUTCOMES
from blockbook.traffic.runs import Outcome
from interlock import Layout, Post
from interlock.model.clock import time_of_day

MOST_AHEAD = 6
"""The limit is per neighbour, so a busy one cannot crowd out a quiet one. Late trains are extra."""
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

    @property
    def number(self) -> str:
        return self.progress.train.number

    @property
    def time(self) -> str:
        return time_of_day(self.planned, self.layout.zone)

    @property
    def other_day(self) -> datetime | None:
        local = self.planned.astimezone(self.layout.zone).replace(tzinfo=None)
        return None if local.date() == self.now.astimezone(self.layout.zone).date() else local

    @property
    def arrival(self) -> str:
        """Return the arrival time if the train stops here on its way."""
        if self.inward and self.inward.arrival < self.planned:
            return time_of_day(self.inward.arrival, self.layout.zone)
        return ""

    @property
    def origin(self) -> Post:
        return self.layout.posts[self.progress.hops[0].start]

    @property
    def destination(self) -> Post:
        return self.layout.posts[self.progress.hops[-1].end]

    @property
    def neighbours(self) -> list[str]:
        return [
            p for p in (self.inward and self.inward.start, self.onward and self.onward.end) if p
        ]

    @property
    def minutes_late(self) -> int:
        return self.progress.delay(self.now) // MINUTE

    @property
    def last_report(self) -> dict[str, object] | None:
        if not self.progress.reports:
            return None
        report = self.progress.reports[-1]
        return {
            "post": self.layout.posts[report.post].name,
            "time": time_of_day(report.time, self.layout.zone),
            "arrived": self.progress.is_standing,
        }

    @property
    def setback(self) -> str:
        return str(OUTCOMES[self.progress.setback]) if self.progress.setback else ""

    @property
    def withdrawn(self) -> bool:
        return self.progress.setback in (Outcome.CANCELLED, Outcome.RESET)

    @property
    def set_aside(self) -> bool:
        reports = self.progress.reports
        silent = not reports or self.now - reports[-1].time > SILENCE
        lost = silent and self.progress.delay(self.now) > SILENCE
        return lost or self.withdrawn

    def leaves_by(self, section: str, track: str) -> bool:
        """A track is named after the end that its trains run to, unless it is single."""
        if not self.onward or self.onward.section != section:
            return False
        posts = self.layout.sections[section].posts
        forwards = posts.index(self.onward.start) < posts.index(self.onward.end)
        return track not in posts or track == posts[-1 if forwards else 0]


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
            ways = zip([None, *train.hops], [*train.hops, None], strict=True)
            for index, (inward, onward) in enumerate(ways):
                here = onward.start if onward else inward and inward.end
                if here != post or not any(h and h.section in sections for h in (inward, onward)):
                    continue
                if onward and train.hops_entered > index:
                    self._gone.append(onward)
                elif onward:
                    self._to_come.append(Row(layout, now, train, inward, onward, onward.departure))
                elif inward and train.arrived < len(train.legs):
                    self._to_come.append(Row(layout, now, train, inward, None, inward.arrival))
        self._to_come.sort(key=lambda row: row.planned)
        aside = [row for row in self._to_come if row.set_aside]
        self.rows = [*self._next_rows(), *aside[::-1][:MOST_SET_ASIDE]]
        listed = {neighbour for row in self.rows for neighbour in row.neighbours}
        self.neighbours = [place for place in layout.posts.values() if place.id in listed]

    def _next_rows(self) -> Iterator[Row]:
        ahead: Counter[str] = Counter()
        for row in self._to_come:
            if row.set_aside:
                continue
            if row.minutes_late:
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
        return min(ready, key=lambda row: row.planned + row.progress.delay(self.now), default=None)
