"""Maps a file's trains onto a line and a day, without storing anything."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from itertools import chain, groupby, islice
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext

from blockbook.people.rights import Rights
from blockbook.timetables import typo_checks
from blockbook.timetables.conflicts import conflicts
from blockbook.timetables.plan import Call, Train
from blockbook.timetables.readers import limits
from blockbook.timetables.readers.files import File, Upload, unpacked
from blockbook.timetables.readers.formats import read
from blockbook.timetables.readers.labels import Matcher
from blockbook.timetables.readers.parsed_trains import (
    Reading,
    Run,
    Station,
    Stop,
    Unused,
    folded,
    joined_up,
)
from blockbook.timetables.readers.service_days import NoService
from blockbook.timetables.readers.time_parsing import format_time
from interlock import Layout, Malformed, Phrase, Role
from interlock.model.fields import TRAIN, quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_WARNINGS = 200
FIRST_DAY, LAST_DAY = date(1900, 1, 1), date(2999, 12, 31)

_WEEKDAYS = (
    _("Monday"),
    _("Tuesday"),
    _("Wednesday"),
    _("Thursday"),
    _("Friday"),
    _("Saturday"),
    _("Sunday"),
)
_CLOCK_CHANGE = _(
    "Train {train} at {time} runs during the clock change for summer or winter time. "
    "Check its times."
)


@dataclass(frozen=True)
class Draft:
    day: date
    source: str
    trains: list[Train]
    unmatched: list[str]
    """These stations match no post of the line."""
    left_out: int
    """This counts the trains that call at fewer than two posts."""
    warnings: list[Phrase]
    unused: Sequence[Unused] = ()


def may_store(rights: Rights) -> bool:
    return bool(rights.roles & {Role.ADMINISTRATOR, Role.SUPERVISOR})


def require_planner(rights: Rights) -> None:
    if not may_store(rights):
        raise PermissionDenied(gettext("Only an administrator or a supervisor changes timetables."))


def check_day(day: date) -> date:
    if not FIRST_DAY <= day <= LAST_DAY:
        cause = _("This must lie between {least} and {most}.")
        raise Malformed("date", say(cause, least=str(FIRST_DAY), most=str(LAST_DAY)))
    return day


def _post_of(layout: Layout, station: Station) -> str | None:
    """Matches the station's name before its ids, and prefers an exact spelling to a loose one."""
    posts = layout.places.values()
    for text in (station.name, *station.ids):
        key = folded(text)
        alike = [post for post in posts if key and key in (folded(post.name), folded(post.id))]
        best = (
            [post for post in alike if post.id == text]
            or [post for post in alike if post.name == text]
            or alike
        )
        if len(best) > 1:
            cause = _("“{value}” could be any of these posts: {ids}. Write the post's id.")
            raise Malformed("", say(cause, value=quoted(text), ids=", ".join(p.id for p in best)))
        if best:
            return best[0].id
    return None


def _matcher(layout: Layout) -> Matcher:
    """Is asked about every cell of a sheet, so it rules most of them out by a look-up."""
    keys = {folded(text) for post in layout.places.values() for text in (post.name, post.id)}

    @cache
    def match(name: str, ids: tuple[str, ...]) -> str | None:
        if keys.isdisjoint(map(folded, (name, *ids))):
            return None
        try:
            return _post_of(layout, Station(name, ids))
        except Malformed:  # It is refused later, if a train calls there.
            return folded(name)

    return lambda station: match(station.name, station.ids)


def _clock_changes(run: Run, day: date, zone: tzinfo) -> bool:
    """Tells whether the train runs across the change, or in the hour that it skips or repeats."""
    midnight = datetime.combine(day, time(), zone)
    ends = (
        midnight + timedelta(seconds=s) for s in (run.stops[0].arrival, run.stops[-1].departure)
    )
    return len({end.replace(fold=fold).utcoffset() for end in ends for fold in (0, 1)}) > 1


def _instant(day: date, seconds: int, zone: tzinfo, is_feed: bool) -> datetime:
    """GTFS counts from 12 hours before noon, which is not midnight when the clocks change."""
    if is_feed:
        noon = datetime.combine(day, time(12), zone).astimezone(UTC)
        return noon + timedelta(hours=-12, seconds=seconds)
    return (datetime.combine(day, time(), zone) + timedelta(seconds=seconds)).astimezone(UTC)


def _calls(stops: list[tuple[str, Stop]], day: date, zone: tzinfo, feed: bool) -> Iterator[Call]:
    visits = [(post, [s for _post, s in same]) for post, same in groupby(stops, lambda s: s[0])]
    times = [s for _post, same in visits for s in (same[0].arrival, same[-1].departure)]
    instants = [_instant(day, seconds, zone, feed) for seconds in times]
    if times == sorted(times) and instants != sorted(instants):
        # The clocks skip one of its times, so the train keeps its running times from its start.
        instants = [instants[0] + timedelta(seconds=seconds - times[0]) for seconds in times]
    for at, (post, same) in enumerate(visits):
        arrival, departure = instants[2 * at : 2 * at + 2]
        waits = arrival != departure
        yield Call(
            post,
            arrival if waits or at > 0 else None,
            departure if waits or at < len(visits) - 1 else None,
            any(stop.stops for stop in same),
            same[-1].track,
            " ".join(dict.fromkeys(stop.remark for stop in same if stop.remark)),
        )


def _with_unique_numbers(trains: list[Train], warnings: list[Phrase]) -> Iterator[Train]:
    """Adds a suffix to repeated numbers, because reports identify a train by its number."""
    seen: Counter[str] = Counter()
    for train in dict.fromkeys(trains):
        seen[train.number] += 1
        if seen[train.number] == 1:
            yield train
            continue
        ending = f"/{seen[train.number]}"
        number = train.number[: TRAIN.longest - len(ending)] + ending
        cause = _("Train {train} runs more than once. Its next run is called {number}.")
        warnings.append(say(cause, train=train.number, number=number))
        yield replace(train, number=number)


def _zone_warning(reading: Reading, day: date, zone: tzinfo) -> Iterator[Phrase]:
    try:
        theirs = ZoneInfo(reading.zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return
    if theirs.utcoffset(noon := datetime.combine(day, time(12))) != zone.utcoffset(noon):
        cause = _("The feed's time zone is {theirs}. Its times are taken as they stand, in {ours}.")
        yield say(cause, theirs=reading.zone, ours=str(zone))


def _no_match_error(layout: Layout, unmatched: list[str]) -> Malformed:
    def some(names: list[str]) -> str:
        return ", ".join(names[:12]) + (", …" if names[12:] else "") or "–"

    cause = _(
        "No train calls at two posts of this line. Stations that match no post: {stations}. "
        "The posts are: {posts}."
    )
    posts = [post.name for post in layout.posts.values()]
    return Malformed("", say(cause, stations=some(unmatched), posts=some(posts)))


def draft(layout: Layout, uploads: Sequence[Upload], day: date) -> Draft:
    """Raises `Malformed`, which may be `Problems` or `NoService`."""
    return draft_of(layout, unpacked(uploads), day, [name for name, _raw in uploads])


def draft_of(layout: Layout, files: Sequence[File], day: date, names: Sequence[str]) -> Draft:
    return drafted(layout, reading_of(layout, files, day, day), day, names)


def reading_of(layout: Layout, files: Sequence[File], first: date, last: date) -> Reading:
    """Reads the files once, for all the days from `first` to `last`."""
    return read(files, check_day(first), _matcher(layout), last)


def _stations_of(runs: Sequence[Run]) -> dict[str, Station]:
    stations = {stop.station.key: stop.station for run in runs for stop in run.stops}
    limits.at_most(len(stations), limits.STATIONS, _("There are more than {most} stations."))
    return stations


def _finder(layout: Layout) -> Callable[[str, tuple[str, ...]], str | None]:
    return cache(lambda name, ids: _post_of(layout, Station(name, ids)))


def places_called_at(layout: Layout, runs: Sequence[Run]) -> list[set[str]]:
    _stations_of(runs)  # This refuses too many stations before any is looked up.
    post_of = _finder(layout)
    return [{p for s in r.stops if (p := post_of(s.station.name, s.station.ids))} for r in runs]


def drafted(layout: Layout, reading: Reading, day: date, names: Sequence[str]) -> Draft:
    """Leaves `reading` as it is, so that it can serve another day."""
    reading, matcher = replace(reading, warnings=list(reading.warnings)), _matcher(layout)
    stations, post_of = _stations_of(reading.runs), _finder(layout)
    today = (r for r in reading.runs if r.runs_on(day))
    runs, trains = list(joined_up(today)), []
    kept: list[Run] = []
    for run in runs:
        stops = [(p, s) for s in run.stops if (p := post_of(s.station.name, s.station.ids))]
        if len({post for post, _stop in stops}) > 1:
            kept.append(run)
            found_calls = tuple(_calls(stops, day, layout.zone, reading.is_feed))
            trains.append(Train(run.number, found_calls, run.name, run.remark))
            limits.at_most(len(trains), limits.TRAINS, _("A day may have at most {most} trains."))
    calls = sum(len(train.calls) for train in trains)
    limits.at_most(calls, limits.CALLS, _("A day may have at most {most} calls."))
    # A national feed has a thousand stations, so list only those on this line's trains.
    named = (stop.station for run in (reading.is_feed and kept) or runs for stop in run.stops)
    unmatched = list(dict.fromkeys(s.name for s in named if not post_of(s.name, s.ids)))
    if not trains:
        if any(len({matcher(s.station) for s in run.stops} - {None}) > 1 for run in reading.runs):
            cause = _("None of the file's trains runs on {day}, which is a {weekday}.")
            weekday = say(_WEEKDAYS[day.weekday()])
            raise NoService("date", say(cause, day=str(day), weekday=weekday))
        others = [station.name for station in stations.values() if not matcher(station)]
        raise _no_match_error(layout, list(dict.fromkeys(unmatched or others)))
    trains.sort(key=lambda train: (train.calls[0].leaves, train.number))
    trains = list(_with_unique_numbers(trains, reading.warnings))
    # Warnings use a post's name, even where the file gives its id.
    posts = {
        key: Station(layout.places[post].name, (post,))
        for key, station in stations.items()
        if (post := post_of(station.name, station.ids))
    }
    kept = [
        run._replace(
            stops=[s._replace(station=posts.get(s.station.key, s.station)) for s in run.stops]
        )
        for run in kept
    ]
    found = chain(
        _zone_warning(reading, day, layout.zone),
        reading.warnings,
        (
            say(_CLOCK_CHANGE, train=run.number, time=format_time(run.start))
            for run in kept
            if not reading.is_feed and _clock_changes(run, day, layout.zone)
        ),
        *map(typo_checks.backward_times, kept),
        typo_checks.unusual_running_times(kept),
        conflicts(layout, trains),
    )
    warnings = list(islice(found, MOST_WARNINGS))
    if next(found, None):
        warnings.append(say(_("There are more warnings than these {most}."), most=MOST_WARNINGS))
    source = "".join(filter(str.isprintable, ", ".join(names)))[:200]
    return Draft(day, source, trains, unmatched, len(runs) - len(kept), warnings, reading.unused)
