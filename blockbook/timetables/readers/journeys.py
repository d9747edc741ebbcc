"""Turns the times of a table's trains into stops: their direction, clock and day."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from blockbook.timetables.readers.headings import ARRIVAL, DEPARTURE, PASS, meaning
from blockbook.timetables.readers.parsed_trains import DAY, HOUR, Run, Stop, past_midnight
from blockbook.timetables.readers.sheet import Cell, Sheet
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

NOON = 12 * HOUR
_NIGHT_ENDS, _DAWN, _AFTERNOON, _EVENING = 3 * HOUR, 5 * HOUR, 13 * HOUR, 20 * HOUR
_UPWARDS = _("Train {train} is read from the bottom up, because its times run that way.")
_LEFTWARDS = _("Train {train} is read from right to left, because its times run that way.")
_ZERO = say(_("It is taken for an empty cell, because the train does not run at midnight."))
_TWELVE_HOURS = _(
    "Train {train} at {time} looks as if it is on a 12-hour clock. "
    "Write afternoon times as 14:15, or add a row of a.m. and p.m."
)
_NEXT_DAY = _(
    "Train {train} at {time} follows an evening train, so it is taken to run after midnight."
)
_SAME_DAY = _(
    "Train {train} at {time} follows an evening train, but is taken to run that morning. "
    "For the next morning, write {later}."
)


class Timing(NamedTuple):
    """One time of a train. The timings of one call share their `stop`, which has no times yet."""

    stop: Stop
    cell: Cell
    time: int
    mark: str
    half: int | None
    letter: str


class Journey(NamedTuple):
    run: Run
    """This has no stops yet."""
    timings: list[Timing]


def timings(
    sheet: Sheet, stop: Stop, cells: Sequence[tuple[Cell, str, int | None]]
) -> list[Timing]:
    """Reads a call from its cells, each with its mark and the half of the day that heads it."""
    found = []
    # The word may stand in place of a time, as in “pass” above “10:10”.
    words = {cell for cell, _mark, _half in cells if meaning(sheet.text(*cell)) == PASS}
    for cell, mark, half in cells:
        if cell not in words and (read := sheet.time(*cell)):
            sheet.call_at(*cell, stop.station)
            half = half if read.half is None else read.half
            mark = PASS if read.passes or words else mark
            found += [Timing(stop, cell, time, mark, half, read.letter) for time in read.times]
    return sorted(found, key=lambda timing: {ARRIVAL: 0, DEPARTURE: 2}.get(timing.mark, 1))


def _calls(times: list[Timing]) -> list[list[Timing]]:
    return [list(call) for _stop, call in groupby(times, lambda timing: id(timing.stop))]


def _with_letters_read(times: list[Timing]) -> list[Timing]:
    """If every time has an “a” or a “p” they are a.m. and p.m. Otherwise “p” is a pass."""
    if all(timing.letter in ("a", "p") and timing.time < _AFTERNOON for timing in times):
        return [timing._replace(half=NOON * (timing.letter == "p")) for timing in times]
    return [timing._replace(mark=PASS) if timing.letter == "p" else timing for timing in times]


def _crosses_one_o_clock(times: list[Timing]) -> bool:
    steps = (sorted((one.time, two.time)) for one, two in pairwise(times))
    on_dial = all(HOUR <= timing.time < _AFTERNOON and timing.half is None for timing in times)
    return on_dial and any(late - early > 10 * HOUR for early, late in steps)


def _dial(times: list[Timing]) -> int:
    halved = any(timing.half is not None for timing in times) or _crosses_one_o_clock(times)
    return NOON if halved else DAY


def _runs_backwards(times: list[Timing]) -> bool:
    calls = _calls([timing for timing in times if timing.time])
    calls, dial = calls if calls[1:] else _calls(times), _dial(times)
    steps = [(two[0].time - one[0].time) % dial for one, two in pairwise(calls)]
    return sum(1 if step > dial / 2 else -1 for step in steps if step) > 0


def _reversed(times: list[Timing]) -> list[Timing]:
    dial = _dial(times)
    return [
        timing
        for call in reversed(_calls(times))
        for timing in (call[::-1] if (call[-1].time - call[0].time) % dial > dial / 2 else call)
    ]


def _blank_zeros(times: list[Timing], also_at_the_ends: bool = False) -> Iterator[Timing]:
    """Yields each 00:00 that does not lie between the times around it."""
    groups = [list(group) for _zero, group in groupby(times, lambda t: t.time == 0)]
    for at, group in enumerate(groups):
        if group[0].time:
            continue
        around = [(groups[at - 1][-1], -1)] if at else []
        around += [(after[0], 1) for after in groups[at + 1 : at + 2]]
        gaps = [
            sign * timing.time % (DAY if timing.half is None else NOON) for timing, sign in around
        ]
        # No train waits long before its first departure, or after its last arrival.
        waits = len(around) == 1 and any(zero.stop is around[0][0].stop for zero in group)
        is_far = max(gaps, default=DAY) > (HOUR / 4 if waits else _NIGHT_ENDS)
        if is_far or (also_at_the_ends and len(around) == 1):
            yield from group


def _on_24_hours(times: list[Timing]) -> Iterator[Timing]:
    """An a.m. or p.m. holds for the times after it, until the train runs past twelve."""
    if _dial(times) == DAY:
        yield from times
        return
    last = half = None
    for timing in times:
        time = timing.time
        if time < _AFTERNOON and timing.half not in (None, half):
            time = time % NOON + (timing.half or 0)
        elif time < _AFTERNOON and last is not None:
            time = last + (time - last + NOON // 4) % NOON - NOON // 4
        last, half = time, half if timing.half is None else timing.half
        yield timing._replace(time=time)


def _stop(call: list[Timing]) -> Stop:
    stops = call[0].stop.stops and any(timing.mark != PASS for timing in call)
    return call[0].stop._replace(arrival=call[0].time, departure=call[-1].time, stops=stops)


def _twelve_hour_clock(runs: list[Run], padded: bool) -> Iterator[Run]:
    """Yields trains that start hours before the one listed ahead, where no hour is over 12."""
    times = [stop.departure for run in runs for stop in run.stops]
    if all(HOUR <= time < _AFTERNOON for time in times):
        if min(times, default=DAY) < _DAWN and max(times) < 7 * HOUR and not padded:
            yield runs[0]  # A whole table of such trains is far more likely to be an afternoon's.
        before: dict[str, int] = {}
        for run in runs:
            if before.get(origin := run.stops[0].station.key, 0) - run.start >= 3 * HOUR:
                yield run
            before[origin] = run.start


def _early_after_midday(runs: list[Run]) -> Iterator[Run]:
    """Yields a train such as 2:00 after one at 12:00, also where others are on 24 hours."""
    before: dict[str, int] = {}
    for run in runs:
        last = before.get(origin := run.stops[0].station.key, 0)
        if HOUR <= run.start < 7 * HOUR and 10 * HOUR <= last < run.start + NOON:
            yield run
        else:
            before[origin] = run.start


def _night_trains(runs: list[Run], warnings: list[Phrase]) -> Iterator[Run]:
    """A train that starts at 00:05, listed after one at 23:35, starts at 24:05."""
    last_by_day = max((at for at, run in enumerate(runs) if _DAWN <= run.start < DAY), default=0)
    before = 0
    for at, run in enumerate(runs):
        words = {"train": run.number, "time": format_time(run.start)}
        if run.start < _NIGHT_ENDS and before >= _AFTERNOON:
            # It could also be the first train in the other direction.
            if at < last_by_day or before < _EVENING:
                warnings.append(say(_NEXT_DAY, **words))
            run = run.later(DAY)
        elif run.start < _DAWN and before >= _EVENING and at > last_by_day:
            warnings.append(say(_SAME_DAY, **words, later=format_time(run.start + DAY)))
        before = run.start
        yield run


def runs(sheet: Sheet, journeys: Sequence[Journey], either_way: bool = False) -> list[Run]:
    """Takes the trains of one table. In a grid they may run `either_way`."""
    ordered = []
    for run, times in journeys:
        times = _with_letters_read(times)
        if either_way and _runs_backwards(times):
            times = _reversed(times)
            if len(_calls(times)) == 2:  # With more stops, one typo cannot be the cause.
                cause = _LEFTWARDS if sheet.is_turned else _UPWARDS
                sheet.warnings.append(say(cause, train=run.number))
        ordered.append(Journey(run, times))
    writes_zeros = any(any(_blank_zeros(times)) for _run, times in ordered)
    found, suspects = [], []
    for run, times in ordered:
        blanks = {timing.cell for timing in _blank_zeros(times, writes_zeros)}
        for cell in blanks:
            sheet.pass_over(*cell, _ZERO)
        if times := [timing for timing in times if timing.cell not in blanks]:
            stops = past_midnight(map(_stop, _calls(list(_on_24_hours(times)))))
            found.append(run._replace(stops=stops))
            suspects += found[-1:] * _crosses_one_o_clock(times)
    if all(timing.half is None for _run, times in ordered for timing in times):
        texts = (sheet.text(*timing.cell) for _run, times in ordered for timing in times)
        suspects += _twelve_hour_clock(found, padded=any(text[0] == "0" for text in texts))
    # One warning is enough to have the whole table looked at.
    suspects = suspects or list(_early_after_midday(found))
    for run in suspects:
        sheet.warnings.append(say(_TWELVE_HOURS, train=run.number, time=format_time(run.start)))
    return list(_night_trains(found, sheet.warnings))
