"""Moves trains between days by the clock on the wall, so 10:00 stays 10:00 when clocks change."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from blockbook.timetables.plan import Call, Train


def instant(day: date, seconds: int, zone: tzinfo) -> datetime:
    return (datetime.combine(day, time(), zone) + timedelta(seconds=seconds)).astimezone(UTC)


def seconds_on(day: date, moment: datetime, zone: tzinfo) -> int:
    shown = moment.astimezone(zone).replace(tzinfo=None)
    return int((shown - datetime.combine(day, time())).total_seconds())


def noon(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time(12), zone).astimezone(UTC)


def clock_change(day: date, zone: tzinfo) -> timedelta:
    """Return how far the clocks go forward while this day's trains could be running."""
    before, after = day - timedelta(days=1), day + timedelta(days=4)
    return (after - before) - (noon(after, zone) - noon(before, zone))


def retimed(train: Train, change: Callable[[datetime], datetime]) -> Train:
    calls = (
        Call(
            call.post,
            call.arrival and change(call.arrival),
            call.departure and change(call.departure),
            call.stops,
            call.track,
            call.remark,
        )
        for call in train.calls
    )
    return replace(train, calls=tuple(calls))


def shifted(train: Train, by: timedelta) -> Train:
    return retimed(train, lambda moment: moment + by)


def instants(day: date, times: Sequence[int], zone: tzinfo) -> dict[int, datetime]:
    """Places one train's times. If the clocks skip one, it keeps its running times instead."""
    found = {seconds: instant(day, seconds, zone) for seconds in sorted(times)}
    if list(found.values()) == sorted(set(found.values())):
        return found
    first = min(times)
    return {seconds: found[first] + timedelta(seconds=seconds - first) for seconds in times}


def moved(train: Train, start: date, end: date, zone: tzinfo) -> Train:
    moments = [moment for call in train.calls for moment in (call.arrives, call.leaves)]
    times = [seconds_on(start, moment, zone) for moment in moments]
    if moments == sorted(moments) and times != sorted(times):
        # The clocks went back under way, so only its running times make sense on another day.
        return shifted(train, instant(end, times[0], zone) - moments[0])
    placed = instants(end, times, zone)
    return retimed(train, lambda moment: placed[seconds_on(start, moment, zone)])
