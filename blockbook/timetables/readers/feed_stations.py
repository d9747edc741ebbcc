"""Reads a feed's stations, with their platforms and their names in other languages."""

from collections import defaultdict
from typing import NamedTuple

from blockbook.timetables.readers.feed import Feed
from blockbook.timetables.readers.labels import Matcher
from blockbook.timetables.readers.parsed_trains import Station
from blockbook.timetables.readers.sheet import tidy
from interlock import Phrase
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_TWICE = _("stops.txt gives the id {id} to both {kept} and {other}. It is taken for {kept}.")
_MOST_NAMES = 20


class Platform(NamedTuple):
    station: Station
    track: str


def _position(latitude: str, longitude: str) -> tuple[float, float] | None:
    try:
        north, east = float(latitude), float(longitude)
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 else None


def _translations(feed: Feed) -> dict[tuple[str, str], list[str]]:
    """Maps ("id", a stop's id) and ("name", its name) to its other names.

    The older form of the table has only `trans_id`, which is the text to translate.
    """
    found = defaultdict(list)
    columns = "translation table_name field_name record_id field_value trans_id"
    for _row, (text, table, field, stop, name, old) in feed.rows("translations", "", columns):
        if old or (table, field) == ("stops", "stop_name"):
            found[("id", stop) if stop else ("name", name or old)].append(tidy(text))
    return found


def _stops(feed: Feed, matcher: Matcher | None, warnings: list[Phrase]) -> dict[str, list[str]]:
    """Of two stops with one id, keeps the one on the line, or else the first."""
    stops: dict[str, list[str]] = {}
    more = "stop_name stop_code parent_station stop_lat stop_lon platform_code"
    for _row, cells in feed.rows("stops", "stop_id", more):
        if (first := stops.setdefault(cells[0], cells))[1] == cells[1]:
            continue
        ours = [one for one in (first, cells) if not matcher or matcher(Station(one[1], (one[0],)))]
        if ours:
            kept = stops[cells[0]] = ours[0]
            other = quoted((cells if kept is first else first)[1])
            warnings.append(say(_TWICE, id=quoted(cells[0]), kept=quoted(kept[1]), other=other))
    return stops


def read(feed: Feed, matcher: Matcher | None, warnings: list[Phrase]) -> dict[str, Platform]:
    """Maps stop ids to stations. A platform maps to its parent, which also takes its id."""
    stops = _stops(feed, matcher, warnings)
    translations = _translations(feed) if matcher else {}
    platforms_of = defaultdict(list)
    for stop, cells in stops.items():
        platforms_of[cells[3] if cells[3] and cells[3] in stops else stop].append(stop)
    found: dict[str, Platform] = {}
    for parent, platforms in platforms_of.items():
        _id, name, code, _parent, north, east, _track = stops[parent]
        names = translations.get(("id", parent), []) + translations.get(("name", name), [])
        ids = tuple(filter(None, dict.fromkeys([parent, *platforms, code, *names[:_MOST_NAMES]])))
        station = Station(tidy(name or parent), ids, _position(north, east))
        found |= {stop: Platform(station, tidy(stops[stop][6], 20)) for stop in platforms}
    return found
