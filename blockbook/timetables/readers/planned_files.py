"""Holds what the readers of planners' files share: names, numbers, limits and the last checks."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import isfinite

from blockbook.timetables.readers import limits
from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.parsed_trains import (
    Network,
    Problems,
    Reading,
    Run,
    Station,
    Stop,
    Stretch,
    folded,
    past_midnight,
)
from blockbook.timetables.readers.sheet import tidy
from interlock import Malformed, Phrase
from interlock.model.fields import TRAIN
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_STATIONS = 2000
MOST_STRETCHES = 5000
MOST_PROBLEMS = 50
LONGEST_NAME, LONGEST_TRACK, LONGEST_REMARK = 70, 20, 500
TOO_MANY_STATIONS = _("There are more than {most} stations.")
NOT_A_TIME = _("“{value}” is not a time. Write it as 8:05.")


def words(text: str, longest: int = LONGEST_NAME) -> str:
    return "".join(filter(str.isprintable, " ".join(text[:longest].split()))).strip()


def name_in(text: str) -> str:
    return words(tidy(text))


def number_in(text: str) -> float | None:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return number if isfinite(number) else None


def distinct_names(names: Mapping[str, str]) -> dict[str, str]:
    """Adds its key to a name that repeats, since timetables and signallers go by names."""
    seen = Counter(map(folded, names.values()))
    return {
        key: name if seen[folded(name)] == 1 else f"{name} ({key[:20]})"
        for key, name in names.items()
    }


def _merged(stops: Iterable[Stop]) -> list[Stop]:
    """Makes one call of a change of track, whose two calls may overlap in time."""
    found: list[Stop] = []
    for stop in stops:
        if found and found[-1].station is stop.station:
            first = found.pop()
            tracks = dict.fromkeys(filter(None, (first.track.partition("→")[0], stop.track)))
            remarks = dict.fromkeys(filter(None, (first.remark, stop.remark)))
            stop = Stop(
                stop.station,
                min(first.arrival, stop.arrival),
                max(first.departure, stop.departure),
                track="→".join(tracks),
                remark=" ".join(remarks)[:LONGEST_REMARK],
            )
        found.append(stop)
    return found


class Findings:
    """Collects what a file holds, and all that is wrong with it, within the limits."""

    def __init__(self, file: File) -> None:
        self.file = file
        self.reading = Reading()
        self.stretches: dict[frozenset[Station], Stretch] = {}
        self.problems: list[Phrase] = []
        self.calls = 0

    def problem(self, cause: Phrase) -> None:
        self.problems.append(cause)
        if len(self.problems) >= MOST_PROBLEMS:
            raise Problems(self.problems)

    def warn(self, cause: Phrase) -> None:
        if len(self.reading.warnings) < limits.TRAINS:
            self.reading.warnings.append(cause)

    def stretch(
        self, start: Station, end: Station, kms: Sequence[float | None], tracks: str
    ) -> None:
        """A stretch that is listed twice counts once, with the most tracks that it is given."""
        if start.key == end.key:
            return
        km = None if kms[0] is None or kms[1] is None else abs(kms[1] - kms[0])
        new = Stretch(start, end, km, max(int(number_in(tracks) or 1), 1), kms[0])
        first = self.stretches.get(ends := frozenset((start, end)), new)
        self.stretches[ends] = first._replace(tracks=max(first.tracks, new.tracks))
        cause = _("There are more than {most} stretches between stations.")
        limits.at_most(len(self.stretches), MOST_STRETCHES, cause, self.file.name)

    def train(self, run: Run) -> None:
        """Its calls follow, through `call`."""
        self.reading.runs.append(run._replace(number=run.number.upper()[: TRAIN.longest].strip()))
        cause = _("A day may have at most {most} trains.")
        limits.at_most(len(self.reading.runs), limits.TRAINS, cause, self.file.name)

    def call(self, stop: Stop) -> None:
        self.calls += 1
        cause = _("A day may have at most {most} calls.")
        limits.at_most(self.calls, limits.CALLS, cause, self.file.name)
        self.reading.runs[-1].stops.append(stop)

    def finished(self, name: str, stations: Iterable[Station]) -> Reading:
        if self.problems:
            raise Problems(self.problems)
        runs = []
        for run in self.reading.runs:
            if stops := _merged(past_midnight(run.stops)):
                for end in (0, -1):
                    stops[end] = stops[end]._replace(stops=True)
                runs.append(run._replace(stops=stops))
            else:
                self.warn(say(_("Train {train} has no times, and is left out."), train=run.number))
        if not runs:
            raise Malformed("", say(_("No trains were found in {name}."), name=self.file.name))
        self.reading.runs = runs
        name = name or name_in(self.file.path.stem)
        self.reading.network = Network(name, list(stations), list(self.stretches.values()))
        return self.reading
