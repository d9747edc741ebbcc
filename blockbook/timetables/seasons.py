"""Drafts many days from one reading of a file, or from a stored day, and stores them together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, tzinfo
from itertools import islice
from typing import NamedTuple

from blockbook.lines.models import Line
from blockbook.timetables import importer, plan, wall_clock
from blockbook.timetables.days import listed
from blockbook.timetables.plan import Train
from blockbook.timetables.readers import limits
from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.parsed_trains import Reading, Unused
from interlock import Layout, Malformed, Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_CALLS = 1_000_000
_TOO_LARGE = _("A season may have at most {most} calls on all its days together. Take fewer days.")


class Pattern(NamedTuple):
    """The trains of the first of `days`. The others have the same, at the same times from noon."""

    days: list[date]
    trains: list[Train]

    @property
    def calls(self) -> int:
        return len(self.days) * sum(len(train.calls) for train in self.trains)

    def on(self, day: date, zone: tzinfo) -> list[Train]:
        by = wall_clock.noon(day, zone) - wall_clock.noon(self.days[0], zone)
        return [wall_clock.shifted(train, by) for train in self.trains]


@dataclass(frozen=True)
class Season:
    source: str
    patterns: list[Pattern]
    """These are in the order of their first days."""
    skipped: list[date] = field(default_factory=list)
    """Nothing runs on these days, so they keep what they have."""
    unmatched: list[str] = field(default_factory=list)
    left_out: int = 0
    warnings: list[Phrase] = field(default_factory=list)
    unused: Sequence[Unused] = ()

    @property
    def days(self) -> list[date]:
        return sorted(day for pattern in self.patterns for day in pattern.days)


def _by_clock(days: Sequence[date], zone: tzinfo) -> Iterator[list[date]]:
    """A day near a clock change stands alone, as its times from noon may differ."""
    yield from ([day] for day in days if wall_clock.clock_change(day, zone))
    if steady := [day for day in days if not wall_clock.clock_change(day, zone)]:
        yield steady


def _alike(layout: Layout, reading: Reading, days: Sequence[date]) -> list[list[date]]:
    """Groups the days on which the same trains run on this line, leaving out those with none."""
    places = importer.places_called_at(layout, reading.runs)
    here = [(at, run) for at, run in enumerate(reading.runs) if places[at]]
    groups = defaultdict(list)
    for day in days:
        running = [(at, run) for at, run in here if run.runs_on(day)]
        reached: dict[str, set[str]] = defaultdict(set)
        for at, run in running:
            reached[run.number] |= places[at]
        if any(len(each) > 1 for each in reached.values()):
            groups[tuple(at for at, _run in running)].append(day)
    return sorted(part for group in groups.values() for part in _by_clock(group, layout.zone))


def _days_to_blame(reading: Reading, days: Sequence[date]) -> list[list[date]]:
    """Nothing runs on the line. Drafting a day that has trains elsewhere will say why."""
    if busy := next((day for day in days if any(run.runs_on(day) for run in reading.runs)), None):
        return [[busy]]
    cause = _("By the file's own days, none of its trains runs on {days}.")
    raise Malformed("date", say(cause, days=listed(days[:7]) + (", …" if days[7:] else "")))


def drafted(
    layout: Layout, files: Sequence[File], days: Sequence[date], names: Sequence[str]
) -> Season:
    """Raises `Malformed`."""
    reading = importer.reading_of(layout, files, days[0], days[-1])
    patterns, drafts, calls = [], [], 0
    for group in _alike(layout, reading, days) or _days_to_blame(reading, days):
        running = [run for run in reading.runs if run.runs_on(group[0])]
        drafts.append(importer.drafted(layout, replace(reading, runs=running), group[0], names))
        patterns.append(Pattern(group, drafts[-1].trains))
        calls += patterns[-1].calls
        limits.at_most(calls, MOST_CALLS, _TOO_LARGE, "until")
    warnings = {str(warning): warning for draft in drafts for warning in draft.warnings}
    shown = list(islice(warnings.values(), importer.MOST_WARNINGS))
    if len(warnings) > len(shown):
        shown.append(say(_("There are more warnings than these {most}."), most=len(shown)))
    return Season(
        source=drafts[0].source,
        patterns=patterns,
        skipped=sorted(set(days).difference(*(pattern.days for pattern in patterns))),
        unmatched=list(dict.fromkeys(name for draft in drafts for name in draft.unmatched)),
        left_out=max(draft.left_out for draft in drafts),
        warnings=shown,
        unused=drafts[0].unused,
    )


def copied(line: Line, original: date, days: Sequence[date], source: str) -> Season:
    """Raises `Malformed`."""
    zone, trains = line.layout.zone, plan.planned(line, original)
    if not (days := [day for day in days if day != original]):
        raise Malformed("date", say(_("Choose another day than the one that is copied.")))
    limits.at_most(Pattern(days, trains).calls, MOST_CALLS, _TOO_LARGE, "until")
    patterns = [
        Pattern(group, [wall_clock.moved(train, original, group[0], zone) for train in trains])
        for group in sorted(_by_clock(days, zone))
    ]
    return Season(source, patterns)


def store(line: Line, season: Season) -> list[date]:
    """Returns the days that were replaced. The slow part is done before the line is locked."""
    zone = line.layout.zone
    days: list[plan.Packed] = []
    for pattern in season.patterns:
        fingerprint = plan.fingerprint(pattern.trains, pattern.days[0], zone)
        days += (plan.packed(day, pattern.on(day, zone), fingerprint) for day in pattern.days)
    return plan.write(line, days, season.source)
