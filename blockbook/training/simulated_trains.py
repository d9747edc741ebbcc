"""Simulates train positions for the robots from the line's clock."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property

from blockbook.journal.state import snapshot_of
from blockbook.lines.models import Line
from blockbook.timetables.paths import Leg, distance
from blockbook.timetables.progress import Progress, progress
from blockbook.timetables.train_numbers import TrainNumbers, numbers_of
from blockbook.traffic.reports import Report, last_movement
from blockbook.traffic.runs import Outcome
from interlock import Section, describe_section
from interlock.model.rulebook import Meaning
from interlock.model.state import Movement

OFFER_AHEAD = timedelta(minutes=1)
ASK_AGAIN = timedelta(minutes=2)
NEVER_STARTED = timedelta(hours=1)
"""A train this late at its first post is not run: the clock has been set past it."""
LULL = timedelta(minutes=30)
"""If its section has had no such pause since, that train is only queueing, and does run."""
LONGEST_HOLD = timedelta(minutes=5)
"""A train that is earlier than this has been sent early on purpose, and is not held."""
WITHOUT_KM = timedelta(minutes=3)
PER_KM = timedelta(minutes=1)
SLOWER_ON_SIGHT = 3
"""A train on sight runs at 20 km/h, not at 60."""


def _planned_time(hops: list[Leg], start: str, end: str) -> timedelta | None:
    first = next((at for at, hop in enumerate(hops) if hop.start == start), len(hops))
    left = next((hop.departure for hop in hops[first:]), None)
    reaches = next((hop.arrival for hop in hops[first:] if hop.end == end), None)
    return reaches - left if left and reaches and left <= reaches else None


def _uses(train: Progress) -> Iterator[tuple[datetime, datetime, str]]:
    """Yield until and since when each report shows a section in use. A stop at a halt counts."""
    planned = {(hop.section, hop.start): hop.arrival - hop.departure for hop in train.hops}
    for report in train.reports:
        goes_on = report.post != report.towards
        stays = planned.get((report.section, report.post)) if goes_on else None
        yield report.time + (stays or timedelta()), report.time, report.section


class Trains:
    """Train positions at one moment. Create a new instance after a train has moved."""

    def __init__(self, line: Line, now: datetime) -> None:
        self.line, self.now = line, now

    @cached_property
    def planned(self) -> list[Progress]:
        return progress(self.line, self.now)

    @cached_property
    def _numbers(self) -> TrainNumbers:
        return numbers_of(tuple(each.train for each in self.planned))

    def within(self, since: datetime, time: timedelta) -> bool:
        # The moment lies ahead if the clock has been set back since.
        return timedelta() <= self.now - since < time

    def _within(self, report: Report | None, time: timedelta) -> bool:
        return report is not None and self.within(report.entered_at, time)

    def _is_still_to_run(self, train: Progress, first: Leg) -> bool:
        if self.now - first.departure < NEVER_STARTED or train.setback is Outcome.RETURNED:
            return True
        busy_since = self._busy_since.get(first.section)
        return busy_since is not None and busy_since - first.departure < LULL

    @cached_property
    def _busy_since(self) -> dict[str, datetime]:
        """Map each section to the time since when trains have used it without a lull."""
        found: dict[str, datetime] = {}
        uses = (use for each in self.planned for use in _uses(each))
        for until, since, section in sorted(uses, reverse=True):
            if (busy := found.get(section, self.now)) - until < LULL:
                found[section] = min(since, busy)
        return found

    @cached_property
    def _standing(self) -> dict[tuple[str, str], list[tuple[Progress, Leg]]]:
        """List the trains by the post at which they stand and the section that they need."""
        found = defaultdict(list)
        for each in self.planned:
            if each.is_standing and (leg := each.next_leg):
                found[leg.start, leg.section].append((each, leg))
        return found

    def _waiting(self, post: str, section: str) -> list[tuple[datetime, str]]:
        return sorted(
            (leg.departure, each.known_as)
            for each, leg in self._standing.get((post, section), ())
            if leg.departure - OFFER_AHEAD <= self.now
            and (each.entered or self._is_still_to_run(each, leg))
            and not self._within(each.set_back.ended_by if each.set_back else None, ASK_AGAIN)
        )

    def ready(self, post: str, section: str) -> str:
        """Return the next planned train waiting to enter the section from this post, if any."""
        return next((train for _due, train in self._waiting(post, section)), "")

    def waits_since(self, post: str, section: str) -> datetime:
        """Return when that train was due to leave. Without one, this is later than any."""
        return next((due for due, _train in self._waiting(post, section)), self.now + ASK_AGAIN)

    def _hops(self, section: str, train: str) -> list[Leg]:
        number = self._numbers.planned(train, self.now)
        runs = [each for each in self.planned if each.train.number == number]
        run = min(runs, key=lambda each: abs(each.train.calls[0].leaves - self.now), default=None)
        if not run:
            return []
        # A train may come through a section again, so leave out the passages that it has finished.
        done = run.legs[run.arrived - 1].arrival if 0 < run.arrived < len(run.legs) else None
        here = [hop for hop in run.hops if hop.section == section]
        return [hop for hop in here if done is None or hop.departure >= done] or here

    def planned_time(self, section: str, train: str, start: str, end: str) -> timedelta | None:
        return _planned_time(self._hops(section, train), start, end)

    def reaches(self, post: str, section: str, train: str) -> datetime | None:
        """Return when a train that is running in the section gets to this post."""
        last = last_movement(self.line, section, train)
        if not last or last.post == post or last.meaning not in (Meaning.ENTERS, Meaning.PASSES):
            return None
        hops = self._hops(section, train)
        return self._left_at(last, hops) + self._running_time(section, hops, last.post, post)

    def _is_still_coming(self, entry: Report) -> bool:
        layout, state = self.line.layout, snapshot_of(self.line).state
        places = (
            place
            for section in layout.sections_at(entry.post)
            for track in describe_section(layout, state, section.id)["tracks"].values()
            for place in track["places"]
        )
        coming = (p for p in places if p["standing"] in ("accepted", "inside"))
        return any((p["train"], p["to"]) == (entry.train, entry.post) for p in coming)

    def _left_at(self, last: Report, hops: list[Leg]) -> datetime:
        """A train whose departure is not reported leaves once it is there and its time has come."""
        if not last.presumed:
            return last.entered_at
        if self._is_still_coming(last):
            return self.now
        leaves = next((hop.departure for hop in hops if hop.start == last.post), last.entered_at)
        return leaves if timedelta() < leaves - last.entered_at <= LONGEST_HOLD else last.entered_at

    def _running_time(self, section: str, hops: list[Leg], start: str, end: str) -> timedelta:
        if (planned := _planned_time(hops, start, end)) is not None:
            return planned
        km = distance(self.line.layout, start, end, section)
        return PER_KM * km if km else WITHOUT_KM

    def end_to_end(self, section: Section) -> timedelta:
        return self._running_time(section.id, [], *section.ends)

    def on_sight(self, section: Section) -> timedelta:
        return SLOWER_ON_SIGHT * self.end_to_end(section)

    def runs_to(self, section: Section, movement: Movement) -> bool:
        """Tell whether the timetable takes a train in a closed track on to the far end."""
        return any(hop.end == movement.towards for hop in self._hops(section.id, movement.train))

    def is_at(self, post: str, section: str, train: str, *, inside: bool) -> bool:
        """Tell whether the train has reached this post and is due to go on."""
        hops = self._hops(section, train)
        # A train that comes back this way later has to arrive first, so that does not hold it.
        ends_here = inside and post in self.line.layout.sections[section].ends
        leaves = None if ends_here else next((h.departure for h in hops if h.start == post), None)
        if leaves and self.now < leaves <= self.now + LONGEST_HOLD:
            return False
        last = last_movement(self.line, section, train) if inside else None
        if last and last.meaning is Meaning.DIVIDES:
            # Its wagons are still out there, until the station master has resumed traffic.
            return snapshot_of(self.line).state.sections[section].stop is None
        if not last or last.post == post:
            return True
        held = self._left_at(last, hops) - last.entered_at
        return not self._within(last, held + self._running_time(section, hops, last.post, post))
