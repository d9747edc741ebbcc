"""Finds likely typos in a timetable, independently of the line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from blockbook.timetables.readers.parsed_trains import Run
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_BACKWARDS = _("Train {train} runs back in time at {station}: {time} follows {before}.")
_SLOW = _("Train {train} takes {minutes} minutes from {start} to {end}. Most take {usual}.")
_MISPLACED_STOPS = _(
    "Train {train} may carry the last stops of train {other}: its times from {station} on fit "
    "that train, which ends at {end}."
)
_VERY_SLOW = _("Train {train} takes {minutes} minutes from {start} to {end}. Is a time mistyped?")
_MINUTE = 60
_LONGEST_HOP = 4 * 3600


def backward_times(run: Run) -> Iterator[Phrase]:
    times = [(s.station.name, time) for s in run.stops for time in (s.arrival, s.departure)]
    for (_name, before), (station, time) in pairwise(times):
        if time < before:
            words = {"station": station, "time": format_time(time), "before": format_time(before)}
            yield say(_BACKWARDS, train=run.number, **words)


def unusual_running_times(runs: Sequence[Run]) -> Iterator[Phrase]:
    """Compares each train's running times with those of the other trains."""
    durations = defaultdict(list)
    for run in runs:
        for start, end in pairwise(run.stops):
            durations[start.station.key, end.station.key].append(end.arrival - start.departure)
    usual = {hop: round(median(times)) for hop, times in durations.items() if len(times) >= 3}
    # Predict where and when each train would call next if it ran on like the others.
    onward = defaultdict(list)
    for (start_key, end_key), time in usual.items():
        onward[start_key].append((end_key, time))
    due = {
        (station, (run.stops[-1].departure + time) // _MINUTE): run
        for run in runs
        for station, time in onward[run.stops[-1].station.key]
    }
    for run in runs:
        for start, end in pairwise(run.stops):
            hop, time = (start.station.key, end.station.key), end.arrival - start.departure
            other = due.get((end.station.key, end.arrival // _MINUTE))
            slow = hop in usual and time > 2 * usual[hop] + 15 * _MINUTE
            if other and other is not run and (slow or len(durations[hop]) == 1):
                words = {"station": end.station.name, "end": other.stops[-1].station.name}
                yield say(_MISPLACED_STOPS, train=run.number, other=other.number, **words)
            elif slow:
                words = {"start": start.station.name, "end": end.station.name}
                minutes = {"minutes": time // _MINUTE, "usual": usual[hop] // _MINUTE}
                yield say(_SLOW, train=run.number, **words, **minutes)
            elif hop not in usual and time > _LONGEST_HOP:
                words = {"start": start.station.name, "end": end.station.name}
                yield say(_VERY_SLOW, train=run.number, minutes=time // _MINUTE, **words)
